// RESTORE and IMPORT. A member's own path is never written to: it only picks the object that the label names.
import { join } from 'node:path';
import { Fault } from '../../../core/error.js';
import { groupBy } from '../../../core/maps.js';
import { pathsWithAcl } from '../../../files/acl.js';
import { pathInHome, statOf } from '../../../files/home.js';
import { DEFAULTS, passwordsOpen, readAttributes, type Attributes } from '../../catalog-update/attributes.js';
import { fullText } from '../../catalog-update/file-name.js';
import { actsAs, checkOwner, checkUser, pathOf } from '../../catalog-update/pubset.js';
import { checkAccess, isForeign } from './access.js';
import { extractFile, foldersAbove } from './extract.js';
import { memberOf, nameIn, needsEarlierCopy, type Part } from './label.js';
import { isGroup, withAttributes } from './recatalog.js';
import { restoreCandidates, type RestoreCandidate, type RestoreItem } from './restore-candidates.js';
import { audit, report, reportDone, skip, whyProtected, type Run } from './run.js';
import { rulesOf, select, type Rule } from './selection.js';
import { inTurns } from './turns.js';
import { checkCompression, pathOfPart, readPart } from './volume.js';

/** The values of FROM-OPTION that ask for what one version or some volumes hold, and for no earlier state. */
const FROM_THESE_ALONE = /^(?:SVID,?)?(?:VSN-LIST)?$/;

export async function restore(run: Run): Promise<undefined> {
  const items = (await selectItems(run)).filter((item) => mayOpen(run, item));
  const withCopy = items.filter(({ object }) => !needsEarlierCopy(object));
  const byPart = groupBy(withCopy, ({ part }) => part);
  for (const part of byPart.keys()) await checkPart(run, part);
  for (const item of items.filter(({ object }) => needsEarlierCopy(object))) reportNoCopy(run, item, byPart.size === 0);
  for (const [part, ofPart] of byPart) await restoreFromPart(run, part, ofPart);
}

/** Decides what is restored, and where to. All that can refuse the action comes here or in `checkPart`. */
async function selectItems(run: Run): Promise<RestoreItem[]> {
  const { session, action } = run;
  const rules = await rulesOf(session, run.selections);
  // What was exported becomes the importer's, unless the selection names its former owner.
  const isAdopted = ({ file, part }: RestoreCandidate): boolean =>
    action.function === 'IMPORT' && file.user === part.owner && !rules.some(({ user }) => user === file.user);
  const candidates = (await restoreCandidates(run)).map((candidate) =>
    isAdopted(candidate) ? { ...candidate, file: { ...candidate.file, user: session.user } } : candidate,
  );

  // The owner's own copy keeps out all others that would have its name.
  const isOwn = ({ file, object, part }: RestoreCandidate): boolean =>
    nameIn(object).user === file.user && !isForeign(session, file, part);
  const placeOf = ({ file, object }: RestoreCandidate): string => object.shelf + fullText(file);
  const owned = new Set(candidates.filter(isOwn).map(placeOf));
  const chosen = candidates.filter((candidate) => isOwn(candidate) || !owned.has(placeOf(candidate)));

  const onShelf = ({ shelf }: Rule): RestoreCandidate[] => chosen.filter(({ object }) => object.shelf === shelf);
  const selected = await select(session, rules, onShelf, 'in that save version');
  const items: RestoreItem[] = [];
  for await (const { object: candidate, target, shelf, isNamed } of inTurns(selected)) {
    checkOwner(session, target);
    if (candidate.entry) checkAccess(run, candidate.entry.part);
    if (target.user !== candidate.file.user && target.user !== session.user) checkUser(session, target);
    // A symbolic link in a file's place refuses the action only if the file was named. Otherwise it is skipped later.
    const folder = pathInHome(session, shelf, target.catid, target.user);
    const path = isNamed ? pathOf(session, target, shelf) : join(folder, target.name);
    items.push({ ...candidate, target, path, isNamed, isForeign: isForeign(session, candidate.file, candidate.part) });
  }
  return items;
}

/** A copy of another user's file needs the password that the file needed. Without it, the item is skipped or refused. */
function mayOpen(run: Run, { object, entry, isNamed }: RestoreItem): boolean {
  const file = nameIn(object);
  const opens = (attributes = DEFAULTS): boolean => passwordsOpen(attributes, 'read', run.action.passwordArray ?? []);
  if (actsAs(run.session, file.user) || (opens(object.attributes) && opens(entry?.object.attributes))) return true;
  const why = 'its password is not in PASSWORD-ARRAY';
  if (isNamed) throw new Fault(531, `${fullText(file)} cannot be restored: ${why}.`);
  skip(run, file, `was not restored: ${why}`);
  return false;
}

async function checkPart(run: Run, part: Part): Promise<void> {
  checkAccess(run, part);
  const path = pathOfPart(run.session, part);
  if (!statOf(path)) throw new Fault(881, `${path} is missing. Put the volume back.`);
  await checkCompression(run.session, part);
}

/** Whoever asks for one incremental version gets the files that it holds, and is merely told of its unchanged ones. */
function reportNoCopy(run: Run, { object, target, part, isNamed }: RestoreItem, hasNothingElse: boolean): void {
  if (object.holds === 'torn') {
    skip(run, target, `was not restored: its copy in ${part.id} is torn, and no earlier version within reach holds it`);
    return;
  }
  const { fromOption = 'LATEST' } = run.action;
  const why = `was not restored: ${part.id} has it as unchanged (CNS), and no version within reach holds its data`;
  const wasExpected = isNamed || hasNothingElse || !FROM_THESE_ALONE.test(fromOption);
  if (wasExpected) skip(run, target, why);
  else report(run, `${fullText(target)} ${why}.`);
}

async function restoreFromPart(run: Run, part: Part, items: readonly RestoreItem[]): Promise<void> {
  let toExtract: RestoreItem[] = [];
  for await (const item of inTurns(items)) {
    if (item.object.holds === 'entry') await restoreAttributes(run, item);
    else if (await mayWrite(run, item)) toExtract.push(item);
  }
  // An object that is wanted under two names takes a second pass.
  while (toExtract.length > 0) toExtract = await extractOnce(run, part, toExtract);
}

async function restoreAttributes(run: Run, item: RestoreItem): Promise<void> {
  if (item.isForeign || !statOf(item.path)) {
    skip(run, item.target, `was not restored: only its catalog entry was saved, by ${item.part.owner}`);
    return;
  }
  if (!(await mayWrite(run, item))) return;
  await run.confirmLock();
  await withAttributes(run.session, item, () => Promise.resolve());
  reportDone(run, `the attributes of ${fullText(item.target)} restored from ${item.part.id}`);
}

/** Whether the name is free, or REPLACE allows overwriting what has it. If not, the item is reported as skipped. */
async function mayWrite(run: Run, item: RestoreItem): Promise<boolean> {
  const { session, action } = run;
  const { object, entry, target, path } = item;
  const isFile = object.shelf === 'pubsets';
  const isTaken =
    statOf(path) !== undefined || (isFile && (await isGroup(session, target, (entry ?? item).object.attributes)));
  if (!isTaken) return true;
  if ((action.replace ?? 'NO') === 'NO') {
    skip(run, target, 'was not restored: it exists, and REPLACE is NO');
    return false;
  }

  const attributes: Attributes = isFile ? await readAttributes(session, (table) => table.get(target)) : DEFAULTS;
  const why = statOf(path)?.isFile()
    ? whyProtected(run, action.replace, target, attributes)
    : 'what has its name is no file';
  audit(run, target, attributes, 'replace', why === undefined);
  if (why !== undefined) skip(run, target, `was not restored: ${why}`);
  return why === undefined;
}

/** Reads a part once, and gives the items that need another pass. */
async function extractOnce(run: Run, part: Part, items: readonly RestoreItem[]): Promise<RestoreItem[]> {
  const byMember = new Map(items.map((item) => [memberOf(item.object), item]));
  const forNextPass = items.filter((item) => byMember.get(memberOf(item.object)) !== item);
  const paths = new Set(items.flatMap(({ path }) => [path, ...foldersAbove(path)]));
  const withAcl = await pathsWithAcl(
    [...paths].filter((path) => statOf(path)),
    run.session.log,
  );

  for await (const member of readPart(run.session, part)) {
    const item = byMember.get(member.entry.path);
    if (!item) continue;
    byMember.delete(member.entry.path);
    run.signal.throwIfAborted();
    await extractFile(run, item, member, withAcl);
    if (byMember.size === 0) break;
  }
  for (const { target } of byMember.values())
    skip(run, target, `was not restored: ${part.file} on ${part.volume} lacks it`);
  return forNextPass;
}
