// INQUIRE reads a directory, and LIST reads volumes.
import type { SelectionStep } from '../plan.js';
import { DEFAULT_DIRECTORY } from '../statements.js';
import { freeVolumes, openDirectory } from './directory.js';
import { nameIn, type Part, type SavedObject } from './label.js';
import { checkAccess, mayRead, restoreCandidates, partsFor } from './restore-candidates.js';
import { report, type Run } from './run.js';
import { isSelected, rulesOf } from './selection.js';
import { versionsMeant } from './purge.js';

const HOLDS: Record<SavedObject['holds'], string> = {
  data: '',
  entry: ' (catalog entry only)',
  unchanged: ' (CNS)',
  torn: ' (torn, not restorable)',
};

export async function inquire(run: Run): Promise<undefined> {
  const { session, action } = run;
  const directory = await openDirectory(session, action, DEFAULT_DIRECTORY);
  if (action.inquirePoolOption !== undefined) {
    const free = freeVolumes(directory);
    for (const volume of action.inquirePoolOption === 'POOL' ? directory.pool : free)
      report(run, `Volume ${volume} is ${free.includes(volume) ? 'free' : 'in use'}.`);
    if ((action.svOption ?? action.fileArray ?? action.jobVariableArray) === undefined) return;
  }
  const named = [
    ['FILES', action.fileArray],
    ['JOBVAR', action.jobVariableArray],
  ] as const;
  const selections = named.flatMap(([verb, names]) =>
    names ? [{ function: verb, groups: [{ names, except: [] }] }] : [],
  );
  const visible = directory.parts.filter((part) => mayRead(session, part));
  await describe(run, versionsMeant(visible, action.svOption ?? 'ALL'), selections);
}

export async function list(run: Run): Promise<undefined> {
  const { fromOption = 'VSN-LIST', saveId } = run.action;
  const parts = /STATE|LATEST|\d/.test(fromOption)
    ? [...new Set((await restoreCandidates(run)).map(({ part }) => part))]
    : (await partsFor(run)).filter(({ id }) => id === (saveId ?? id));
  for (const part of parts) checkAccess(run, part);
  await describe(run, parts, run.selections);
}

async function describe(run: Run, parts: readonly Part[], selections: readonly SelectionStep[]): Promise<void> {
  const rules = selections.length > 0 ? await rulesOf(run.session, selections) : undefined;
  for (const { id, kind, owner, volume, retainedUntil, objects } of parts) {
    const retention = retainedUntil > 0 ? `, retained until ${new Date(retainedUntil).toISOString().slice(0, 10)}` : '';
    report(run, `${kind} ${id} by ${owner} on volume ${volume}${retention}:`);
    for (const object of objects.filter((it) => !rules || isSelected(rules, it.shelf, nameIn(it)))) {
      report(run, `  ${object.shelf === 'pubsets' ? '' : 'job variable '}${object.name}${HOLDS[object.holds]}`);
    }
  }
  if (parts.length === 0) report(run, 'There is no such save version.');
}
