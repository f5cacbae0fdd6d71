// RESTORE and IMPORT. A member's own path is never written to: it only picks the object that the label names.
import { changeAttributes, DEFAULTS, readAttributes } from '../../catalog/attributes.js';
import { fullText, splitGeneration, type FullName } from '../../catalog/file-name.js';
import { checkOwner, checkUser, pathOf } from '../../catalog/pubset.js';
import { Fault } from '../../core/error.js';
import { replaceFile, writeAll } from '../../store/durable.js';
import { statOf } from '../../store/home.js';
import { memberOf, type Part } from './label.js';
import { checkAccess, offersFor, type Offer } from './offers.js';
import { audit, did, obstacle, skip, type Run } from './run.js';
import { rulesOf, select } from './selection.js';
import { pathOfPart, readPart } from './volume.js';

interface Delivery extends Offer {
  target: FullName;
  path: string;
}

export async function restore(run: Run): Promise<undefined> {
  const byPart = new Map<Part, Delivery[]>();
  for (const delivery of await plan(run))
    if (!byPart.get(delivery.part)?.push(delivery)) byPart.set(delivery.part, [delivery]);
  for (const part of byPart.keys()) {
    checkAccess(run, part);
    if (!statOf(pathOfPart(run.session, part)))
      throw new Fault(881, `${pathOfPart(run.session, part)} is missing. Put the volume back.`);
  }
  for (const [part, deliveries] of byPart) {
    const wanted: Delivery[] = [];
    for (const delivery of deliveries) {
      const { object, target, path } = delivery;
      if (object.holds === 'unchanged')
        skip(run, target, 'was not restored: no save version within reach holds its data');
      else if (object.holds === 'entry' && !statOf(path))
        skip(run, target, 'was not restored: only its catalog entry was saved');
      else if (!(await mayWrite(run, delivery))) continue;
      else if (object.holds === 'data') wanted.push(delivery);
      else
        await restoreAttributes(run, delivery).then(() => did(run, `the attributes of ${fullText(target)} restored`));
    }
    // An object that is wanted under two names takes a second pass.
    for (let left = wanted; left.length > 0;) left = await extract(run, part, left);
  }
}

/** All that can refuse the task comes here, before anything is written. */
async function plan(run: Run): Promise<Delivery[]> {
  const { session, action } = run;
  const rules = await rulesOf(session, run.selections);
  // What was exported becomes the importer's, unless the selection names its former owner.
  const isAdopted = ({ file, part }: Offer): boolean =>
    action.function === 'IMPORT' && file.user === part.owner && !rules.some(({ user }) => user === file.user);
  const offers = (await offersFor(run)).map((offer) =>
    isAdopted(offer) ? { ...offer, file: { ...offer.file, user: session.user } } : offer,
  );
  const selected = select(
    rules,
    ({ shelf }) => offers.filter(({ object }) => object.shelf === shelf),
    'in that save version',
  );
  return selected.map(({ object: offer, target, shelf }) => {
    checkOwner(session, target);
    if (target.user !== offer.file.user && target.user !== session.user) checkUser(session, target);
    return { ...offer, target, path: pathOf(session, target, shelf) };
  });
}

async function mayWrite(run: Run, { object, target, path }: Delivery): Promise<boolean> {
  const { replace = 'NO' } = run.action;
  const stats = statOf(path);
  if (!stats) return true;
  const attributes =
    object.shelf === 'pubsets' ? await readAttributes(run.session, (table) => table.get(target)) : DEFAULTS;
  const why =
    replace === 'NO'
      ? 'it exists, and REPLACE is NO'
      : stats.isFile()
        ? obstacle(run, replace, target, attributes)
        : 'what has its name is no file';
  if (replace !== 'NO') audit(run, target, attributes, 'replace', !why);
  if (why) skip(run, target, `was not restored: ${why}`);
  return !why;
}

/** Gives the deliveries that need another pass. */
async function extract(run: Run, part: Part, deliveries: readonly Delivery[]): Promise<Delivery[]> {
  const byMember = new Map(deliveries.map((delivery) => [memberOf(delivery.object), delivery]));
  const later = deliveries.filter((delivery) => byMember.get(memberOf(delivery.object)) !== delivery);
  for await (const { entry, data } of readPart(run.session, part)) {
    const delivery = byMember.get(entry.path);
    if (!delivery) continue;
    byMember.delete(entry.path);
    run.signal.throwIfAborted();
    // The file may have appeared while earlier ones were being restored.
    if ((run.action.replace ?? 'NO') === 'NO' && !(await mayWrite(run, delivery))) continue;
    await replaceFile(delivery.path, async (file) => {
      await writeAll(file, data);
      await file.chmod((entry.mode ?? 0o600) & 0o777);
      await file.utimes(new Date(), entry.mtime ?? new Date());
      // Before the rename: a crash must not leave a protected file's data with no protection.
      await restoreAttributes(run, delivery);
    });
    did(run, `${fullText(delivery.target)} restored from ${part.id}`);
    // Only at its end does gzip tell whether what it gave was right.
    if (byMember.size === 0 && !part.file.endsWith('.gz')) break;
  }
  for (const { target } of byMember.values())
    skip(run, target, `was not restored: ${part.file} on ${part.volume} lacks it`);
  return later;
}

/** A generation does not change the attributes of a group that is there already. */
async function restoreAttributes({ session }: Run, { object, target }: Delivery): Promise<void> {
  if (object.shelf !== 'pubsets') return;
  await changeAttributes(session, async (table) => {
    if (splitGeneration(target.name).number === undefined || !(await table.find(target)))
      await table.put(target, object.attributes);
  });
}
