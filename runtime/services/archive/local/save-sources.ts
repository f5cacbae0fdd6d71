// Decides what a SAVE or EXPORT takes, before anything is written.
import { accessSync, constants, type BigIntStats } from 'node:fs';
import { join } from 'node:path';
import { DAY, DEFAULTS, passwordsOpen, readAttributes, type Attributes } from '../../catalog-update/attributes.js';
import { fullText, isUserId, type FullName } from '../../catalog-update/file-name.js';
import { actsAs, checkUser, filesOf, mayList } from '../../catalog-update/pubset.js';
import { Fault } from '../../../core/error.js';
import { codeOf } from '../../../core/wording.js';
import { namesIn, pathInHome, statOf } from '../../../files/home.js';
import type { Snapshot } from '../../../files/snapshot.js';
import type { Directory } from './directory.js';
import { stateOf, unchangedTest } from './incremental.js';
import type { SavedObject } from './label.js';
import { audit, report, skip, type Run } from './run.js';
import { covers, rulesOf, select, type Candidate, type Rule } from './selection.js';
import { ignoresPasswords } from './support.js';
import { inTurns } from './turns.js';

export interface Source {
  file: FullName;
  path: string;
  /** As the label will have it. */
  object: SavedObject;
  /** It was asked for by its own name, and not through a prefix or range. */
  isNamed: boolean;
  /** The file as it was when it was copied or found unchanged. Absent: there is no whole copy of it. */
  snapshot?: Snapshot;
}

interface Refusal {
  code: number;
  why: string;
}

/** The highest backup class that a SAVE takes by default. It is the utility's, since the page gives none. */
export const DEFAULT_BACKUP_CLASS = 'D';

/** BS2000 counts the size of a file in pages of this many bytes. */
const PAM_PAGE = 2048;

export async function sourcesToSave(run: Run, directory: Directory | undefined): Promise<Source[]> {
  const { session, action } = run;
  const selected = await select(session, await rulesOf(session, run.selections), candidatesOf(run), 'in the home');
  const snapshotIfUnchanged = unchangedTest(run, directory);

  const sources: Source[] = [];
  for await (const { object, target, shelf, isNamed } of inTurns(selected)) {
    const { file } = object;
    checkRename(run, file, target);
    const path = join(pathInHome(session, shelf, file.catid, file.user), file.name);
    const stats = statOf(path);
    const attributes = shelf === 'pubsets' ? await readAttributes(session, (table) => table.find(file)) : undefined;
    const refusal = refusalOf(run, file, stats, attributes ?? DEFAULTS) ?? refusalToRead(path);
    audit(run, file, attributes ?? DEFAULTS, 'save', !refusal);
    if (refusal && isNamed) throw new Fault(refusal.code, `${fullText(file)} cannot be saved: ${refusal.why}.`);
    if (refusal) skip(run, file, `was not saved: ${refusal.why}`);
    if (refusal || !stats) continue;

    const exclusion = exclusionOf(run, stats, attributes ?? DEFAULTS);
    if (exclusion) {
      report(run, `${fullText(file)} is left out: ${exclusion}.`);
      continue;
    }
    const holds = action.catOnly === 'YES' ? 'entry' : 'data';
    const source: Source = { file, path, isNamed, object: { shelf, name: fullText(target), holds, attributes } };
    const state = stateOf(stats, attributes);
    const snapshot = holds === 'data' ? await snapshotIfUnchanged(source.object, path, state) : undefined;
    if (snapshot) {
      source.snapshot = snapshot;
      source.object = { ...source.object, holds: 'unchanged', state, digest: snapshot.digest };
    }
    sources.push(source);
  }
  return sources;
}

/** A copy under another user's name would pass for that user's own, and their next RESTORE would bring it in. */
function checkRename({ session }: Run, file: FullName, target: FullName): void {
  if (fullText(target) === fullText(file) || actsAs(session, target.user)) return;
  const problem = `RENAME would save ${fullText(file)} as ${fullText(target)}, and you are ${session.user}.`;
  throw new Fault(530, `${problem} EXPORT it with SHARE=YES, and let ${target.user} import it.`);
}

/** Gives the function that lists the files which a rule may cover, and the caller may list. It reads each folder once. */
function candidatesOf(run: Run): (rule: Rule) => Promise<Candidate[]> {
  const { session } = run;
  const byFolder = new Map<string, Candidate[]>();

  function candidatesIn({ shelf, catid, user: namedUser }: Rule, user: string): Candidate[] {
    const folder = `${shelf}/${catid}/${user}`;
    const known = byFolder.get(folder);
    if (known) return known;
    if (namedUser !== undefined) checkUser(session, { catid, user, name: '' });
    const candidates = filesOf(session, { catid, user }, shelf).map((file) => ({ file }));
    byFolder.set(folder, candidates);

    const visibleNames = namesIn(session, shelf, catid, user).filter((name) => !name.startsWith('.'));
    const invalid = visibleNames.length - candidates.length;
    if (invalid > 0 && actsAs(session, user))
      report(run, `${invalid} of the names in ${folder} are no BS2000 names in capitals, and are never selected.`);
    return candidates;
  }

  async function isShared({ shelf }: Rule, file: FullName): Promise<boolean> {
    const attributes = shelf === 'pubsets' ? await readAttributes(session, (table) => table.get(file)) : DEFAULTS;
    return mayList(session, file, attributes);
  }

  return async (rule) => {
    const users = rule.user === undefined ? namesIn(session, rule.shelf, rule.catid).filter(isUserId) : [rule.user];
    const listable: Candidate[] = [];
    for (const candidate of users.flatMap((user) => candidatesIn(rule, user))) {
      const { file } = candidate;
      if (covers(rule, file) && (actsAs(session, file.user) || (await isShared(rule, file)))) listable.push(candidate);
    }
    return listable;
  };
}

/** Why a file cannot be saved, if it cannot. */
function refusalOf(
  { session, action }: Run,
  file: FullName,
  stats: BigIntStats | undefined,
  attributes: Attributes,
): Refusal | undefined {
  if (!stats) return { code: 881, why: 'it has been deleted' };
  if (!stats.isFile()) return { code: stats.isSymbolicLink() ? 530 : 881, why: 'it is no plain file' };
  if (!mayList(session, file, attributes)) return { code: 530, why: `${file.user} does not share it` };
  const isOpen = ignoresPasswords(action.erase) || passwordsOpen(attributes, 'read', action.passwordArray ?? []);
  return isOpen ? undefined : { code: 531, why: 'its password is not in PASSWORD-ARRAY' };
}

function refusalToRead(path: string): Refusal | undefined {
  try {
    accessSync(path, constants.R_OK);
    return undefined;
  } catch (error) {
    return { code: 881, why: `this process may not read it (${codeOf(error) ?? ''})` };
  }
}

/** Why the action's own operands leave a file out, if they do. That is no failure. */
function exclusionOf({ action }: Run, stats: BigIntStats, { backupType }: Attributes): string | undefined {
  const { daysUnused = 0, changed = '' } = action;
  if (action.function === 'SAVE' && backupType > (action.backupType ?? DEFAULT_BACKUP_CLASS))
    return `its backup class is ${backupType}`;
  const lastUse = Math.max(Number(stats.atimeMs), Number(stats.mtimeMs));
  if (daysUnused > 0 && lastUse > Date.now() - daysUnused * DAY) return 'it was used too recently';
  const pages = Number(/^YES,(\d+)$/.exec(changed)?.[1] ?? 0);
  return Math.ceil(Number(stats.size) / PAM_PAGE) < pages ? `it has fewer than ${pages} PAM pages` : undefined;
}
