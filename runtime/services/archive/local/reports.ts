// INQUIRE reads a directory, and LIST reads volumes.
import type { SelectionStep } from '../plan.js';
import { mayRead, visibleIn } from './access.js';
import { freeVolumes, openDirectory, type Directory } from './directory.js';
import { nameIn, withId, type Part, type SavedObject } from './label.js';
import { restoreCandidates, partsFor } from './restore-candidates.js';
import { report, type Run } from './run.js';
import { isSelected, rulesOf } from './selection.js';
import { versionsMeant } from './versions.js';

const HOLDS: Record<SavedObject['holds'], string> = {
  data: '',
  entry: ' (catalog entry only)',
  unchanged: ' (CNS)',
  torn: ' (torn, not restorable)',
};

export async function inquire(run: Run): Promise<undefined> {
  const { session, action } = run;
  const directory = await openDirectory(session, action);
  const { inquirePoolOption, svOption, fileArray, jobVariableArray } = action;
  const selections: SelectionStep[] = [];
  if (fileArray) selections.push({ function: 'FILES', groups: [{ names: fileArray, except: [] }] });
  if (jobVariableArray) selections.push({ function: 'JOBVAR', groups: [{ names: jobVariableArray, except: [] }] });

  if (inquirePoolOption !== undefined) reportPool(run, directory);
  const asksOnlyForPool = inquirePoolOption !== undefined && svOption === undefined && selections.length === 0;
  if (asksOnlyForPool) return;
  const visible = directory.parts.filter((part) => mayRead(session, part)).map((part) => visibleIn(session, part));
  await reportParts(run, versionsMeant(visible, svOption ?? 'ALL'), selections);
}

function reportPool(run: Run, directory: Directory): void {
  const free = freeVolumes(directory);
  const shown = run.action.inquirePoolOption === 'POOL' ? directory.pool : free;
  for (const volume of shown) report(run, `Volume ${volume} is ${free.includes(volume) ? 'free' : 'in use'}.`);
}

export async function list(run: Run): Promise<undefined> {
  const parts = await partsToList(run);
  const readable = parts.filter((part) => mayRead(run.session, part));
  await reportParts(run, readable, run.selections);
}

/** With LATEST, STATE or a date, LIST shows the parts that a restore would read. Otherwise it shows those that are named. */
async function partsToList(run: Run): Promise<Part[]> {
  const { fromOption = 'VSN-LIST', saveId } = run.action;
  if (!/STATE|LATEST|\d/.test(fromOption)) return withId(await partsFor(run), saveId);
  const candidates = await restoreCandidates(run);
  return [...new Set(candidates.flatMap(({ part, entry }) => (entry ? [part, entry.part] : part)))];
}

async function reportParts(run: Run, parts: readonly Part[], selections: readonly SelectionStep[]): Promise<void> {
  const rules = selections.length > 0 ? await rulesOf(run.session, selections) : undefined;
  const isShown = (object: SavedObject): boolean => !rules || isSelected(rules, object.shelf, nameIn(object));
  for (const { id, kind, owner, volume, retainedUntil, objects } of parts) {
    const retention = retainedUntil > 0 ? `, retained until ${new Date(retainedUntil).toISOString().slice(0, 10)}` : '';
    report(run, `${kind} ${id} by ${owner} on volume ${volume}${retention}:`);
    for (const { shelf, name, holds } of objects.filter(isShown))
      report(run, `  ${shelf === 'pubsets' ? '' : 'job variable '}${name}${HOLDS[holds]}`);
  }
  if (parts.length === 0) report(run, 'There is no such save version.');
}
