// Decides what a SAVE or EXPORT takes, before anything is written.
import { accessSync, constants, type BigIntStats } from 'node:fs';
import { join } from 'node:path';
import { DAY, DEFAULTS, passwordsOpen, readAttributes, type Attributes } from '../../catalog/attributes.js';
import { fullText, isUserId, type FullName } from '../../catalog/file-name.js';
import { checkUser, filesOf, mayChange } from '../../catalog/pubset.js';
import { Fault } from '../../core/error.js';
import { codeOf } from '../../core/wording.js';
import { fingerprint } from '../../store/durable.js';
import { namesIn, pathInHome, statOf } from '../../store/home.js';
import type { Directory } from './books.js';
import { keyOf, memberOf, type Part, type SavedObject } from './label.js';
import { audit, report, skip, type Run } from './run.js';
import { rulesOf, select, type Rule } from './selection.js';
import { erasesUnchanged, ignoresPasswords } from './support.js';
import { membersOf, pathOfPart } from './volume.js';

export interface Source {
  file: FullName;
  path: string;
  /** As the label will have it. */
  object: SavedObject;
}

interface Refusal {
  code: number;
  why: string;
}

/** The utility's default, since the page gives none. */
export const DEFAULT_BACKUP_CLASS = 'D';

const PAM_PAGE = 2048;

/** What must be the same for a file to count as unchanged. */
export function stateOf(stats: BigIntStats | undefined, attributes: Attributes | undefined): string {
  return `${fingerprint(stats)} ${JSON.stringify(attributes ?? '')}`;
}

export async function gather(run: Run, directory: Directory | undefined): Promise<Source[]> {
  const { session, action } = run;
  const selected = select(await rulesOf(session, run.selections), candidatesOf(run), 'in the home');
  const isSaved = earlierCopies(run, directory);

  const sources: Source[] = [];
  for (const {
    object: { file },
    target,
    shelf,
    isNamed,
  } of selected) {
    const path = join(pathInHome(session, shelf, file.catid, file.user), file.name);
    const stats = statOf(path);
    const attributes = shelf === 'pubsets' ? await readAttributes(session, (table) => table.find(file)) : undefined;
    const refusal = refusalOf(run, file, stats, attributes ?? DEFAULTS) ?? unreadability(path);
    audit(run, file, attributes ?? DEFAULTS, 'save', !refusal);
    if (refusal && isNamed) throw new Fault(refusal.code, `${fullText(file)} cannot be saved: ${refusal.why}.`);
    if (refusal) skip(run, file, `was not saved: ${refusal.why}`);
    if (refusal || !stats) continue;

    const [name, state] = [fullText(target), stateOf(stats, attributes)];
    const holds = action.catOnly === 'YES' ? 'entry' : (await isSaved({ shelf, name }, state)) ? 'unchanged' : 'data';
    const exclusion = exclusionOf(run, stats, attributes ?? DEFAULTS);
    if (exclusion) report(run, `${fullText(file)} is left out: ${exclusion}.`);
    else
      sources.push({ file, path, object: { shelf, name, holds, attributes, ...(holds === 'unchanged' && { state }) } });
  }
  return sources;
}

/** Gives the test whether the directory has a copy of an object as it is now. Before an erasure, the copy is read. */
function earlierCopies(
  { session, action }: Run,
  directory: Directory | undefined,
): (object: Pick<SavedObject, 'shelf' | 'name'>, state: string) => Promise<boolean> {
  const isIncremental = action.function === 'SAVE' && action.changed !== 'NO';
  const parts = isIncremental ? (directory?.parts ?? []) : [];
  const newest = new Map(
    parts
      .filter((part) => part.kind === 'SAVE' && statOf(pathOfPart(session, part)))
      .flatMap((part) =>
        part.objects.filter(({ holds }) => holds === 'data').map((copy) => [keyOf(copy), { part, copy }]),
      ),
  );
  const members = new Map<Part, Set<string>>();
  return async (object, state) => {
    const { part, copy } = newest.get(keyOf(object)) ?? {};
    if (!part || copy?.state !== state) return false;
    if (!erasesUnchanged(action.erase)) return true;
    if (!members.has(part)) members.set(part, await membersOf(session, part).catch(() => new Set()));
    return members.get(part)?.has(memberOf(copy)) ?? false;
  };
}

function candidatesOf(run: Run): (rule: Rule) => { file: FullName }[] {
  const { session } = run;
  const folders = new Map<string, { file: FullName }[]>();
  return ({ shelf, catid, user }) =>
    (user === undefined ? namesIn(session, shelf, catid).filter(isUserId) : [user]).flatMap((owner) => {
      const folder = `${shelf}/${catid}/${owner}`;
      let files = folders.get(folder);
      if (!files) {
        if (user !== undefined) checkUser(session, { catid, user, name: '' });
        folders.set(folder, (files = filesOf(session, { catid, user: owner }, shelf).map((file) => ({ file }))));
        const others =
          namesIn(session, shelf, catid, owner).filter((name) => !name.startsWith('.')).length - files.length;
        if (others > 0)
          report(run, `${others} of the names in ${folder} are no BS2000 names in capitals, and are never selected.`);
      }
      return files;
    });
}

function refusalOf(
  { session, action }: Run,
  file: FullName,
  stats: BigIntStats | undefined,
  attributes: Attributes,
): Refusal | undefined {
  if (!stats?.isFile()) return { code: stats?.isSymbolicLink() ? 530 : 881, why: 'it is no plain file' };
  if (!mayChange(session, file) && attributes.share !== 'YES')
    return { code: 530, why: `${file.user} does not share it` };
  const isOpen = ignoresPasswords(action.erase) || passwordsOpen(attributes, 'read', action.passwordArray ?? []);
  return isOpen ? undefined : { code: 531, why: 'its password is not in PASSWORD-ARRAY' };
}

function unreadability(path: string): Refusal | undefined {
  try {
    accessSync(path, constants.R_OK);
    return undefined;
  } catch (error) {
    return { code: 881, why: `this process may not read it (${codeOf(error) ?? ''})` };
  }
}

function exclusionOf({ action }: Run, stats: BigIntStats, { backupType }: Attributes): string | undefined {
  const { daysUnused = 0, changed = '' } = action;
  if (action.function === 'SAVE' && backupType > (action.backupType ?? DEFAULT_BACKUP_CLASS))
    return `its backup class is ${backupType}`;
  if (daysUnused > 0 && Math.max(Number(stats.atimeMs), Number(stats.mtimeMs)) > Date.now() - daysUnused * DAY)
    return 'it was used too recently';
  const pages = Number(/^YES,(\d+)$/.exec(changed)?.[1] ?? 0);
  return Math.ceil(Number(stats.size) / PAM_PAGE) < pages ? `it has fewer than ${pages} PAM pages` : undefined;
}
