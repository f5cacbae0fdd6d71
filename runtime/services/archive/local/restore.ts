// RESTORE and IMPORT. A member's own path is never written to: it only picks the object that the label names.
import { dirname, join } from 'node:path';
import { DEFAULTS, readAttributes } from '../../catalog-update/attributes.js';
import { fullText } from '../../catalog-update/file-name.js';
import { checkOwner, checkUser, pathOf } from '../../catalog-update/pubset.js';
import { Fault } from '../../../core/error.js';
import { pathsWithAcl } from '../../../files/acl.js';
import { pathInHome, statOf } from '../../../files/home.js';
import { extractFile, type Delivery } from './extract.js';
import { memberOf, needsEarlierCopy, type Part } from './label.js';
import { checkAccess, restoreCandidates, type RestoreCandidate } from './restore-candidates.js';
import { isGroup, withAttributes } from './recatalog.js';
import { audit, did, obstacle, report, skip, type Run } from './run.js';
import { rulesOf, select } from './selection.js';
import { checkCompression, pathOfPart, readPart } from './volume.js';

export async function restore(run: Run): Promise<undefined> {
  const { session } = run;
  const all = await plan(run);
  const byPart = new Map<Part, Delivery[]>();
  for (const delivery of all.filter(({ object }) => !needsEarlierCopy(object)))
    if (!byPart.get(delivery.part)?.push(delivery)) byPart.set(delivery.part, [delivery]);
  for (const part of byPart.keys()) {
    checkAccess(run, part);
    if (!statOf(pathOfPart(session, part)))
      throw new Fault(881, `${pathOfPart(session, part)} is missing. Put the volume back.`);
    await checkCompression(session, part);
  }
  for (const delivery of all) if (needsEarlierCopy(delivery.object)) passOver(run, delivery, byPart.size === 0);
  for (const [part, deliveries] of byPart) {
    const wanted: Delivery[] = [];
    for (const delivery of deliveries) {
      const { object, target, path } = delivery;
      if (object.holds === 'entry' && !statOf(path))
        skip(run, target, 'was not restored: only its catalog entry was saved');
      else if (!(await mayWrite(run, delivery))) continue;
      else if (object.holds === 'data') wanted.push(delivery);
      else {
        await run.confirmLock();
        await withAttributes(session, delivery, () => Promise.resolve());
        did(run, `the attributes of ${fullText(target)} restored`);
      }
    }
    // An object that is wanted under two names takes a second pass.
    for (let left = wanted; left.length > 0;) left = await extract(run, part, left);
  }
}

/** Whoever asks for one incremental version gets the files that it holds, and is merely told of the others. */
function passOver(run: Run, { object, target, part, isNamed }: Delivery, isAllThereIs: boolean): void {
  if (object.holds === 'torn') {
    skip(run, target, `was not restored: its copy in ${part.id} is torn, and no earlier version within reach holds it`);
    return;
  }
  const { fromOption = 'LATEST' } = run.action;
  const why = `was not restored: ${part.id} has it as unchanged (CNS), and no version within reach holds its data`;
  if (isNamed || isAllThereIs || !/^(?:SVID,?)?(?:VSN-LIST)?$/.test(fromOption)) skip(run, target, why);
  else report(run, `${fullText(target)} ${why}.`);
}

/** All that can refuse the task comes here, before anything is written. */
async function plan(run: Run): Promise<Delivery[]> {
  const { session, action } = run;
  const rules = await rulesOf(session, run.selections);
  // What was exported becomes the importer's, unless the selection names its former owner.
  const isAdopted = ({ file, part }: RestoreCandidate): boolean =>
    action.function === 'IMPORT' && file.user === part.owner && !rules.some(({ user }) => user === file.user);
  const offers = (await restoreCandidates(run)).map((offer) =>
    isAdopted(offer) ? { ...offer, file: { ...offer.file, user: session.user } } : offer,
  );
  const selected = select(
    rules,
    ({ shelf }) => offers.filter(({ object }) => object.shelf === shelf),
    'in that save version',
  );
  return selected.map(({ object: offer, target, shelf, isNamed }) => {
    checkOwner(session, target);
    if (target.user !== offer.file.user && target.user !== session.user) checkUser(session, target);
    const path = isNamed
      ? pathOf(session, target, shelf)
      : join(pathInHome(session, shelf, target.catid, target.user), target.name);
    return { ...offer, target, path, isNamed };
  });
}

async function mayWrite(run: Run, { object, target, path }: Delivery): Promise<boolean> {
  const { replace = 'NO' } = run.action;
  const stats = statOf(path);
  if (!stats && !(object.shelf === 'pubsets' && (await isGroup(run.session, target, object.attributes)))) return true;
  const attributes =
    object.shelf === 'pubsets' ? await readAttributes(run.session, (table) => table.get(target)) : DEFAULTS;
  const why =
    replace === 'NO'
      ? 'it exists, and REPLACE is NO'
      : stats?.isFile()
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
  const paths = new Set(deliveries.flatMap(({ path }) => (statOf(path) ? [path, dirname(path)] : [])));
  const withAcl = await pathsWithAcl([...paths], run.session.log);
  for await (const { entry, data } of readPart(run.session, part)) {
    const delivery = byMember.get(entry.path);
    if (!delivery) continue;
    byMember.delete(entry.path);
    run.signal.throwIfAborted();
    await extractFile(run, delivery, { entry, data }, withAcl);
    if (byMember.size === 0) break;
  }
  for (const { target } of byMember.values())
    skip(run, target, `was not restored: ${part.file} on ${part.volume} lacks it`);
  return later;
}
