// Makes sure that no step or job is counted twice.
import { groupBy } from '../../core/maps.js';
import { counted } from '../../core/wording.js';
import { runOf, type Work, type WorkKind } from './work.js';

const NEWER_TYPE = 30;

/** Type 4 has one byte for the step's number. */
const STEP_NUMBER_MASK = 0xff;

export class DistinctWork {
  /** Overlapping dumps hold the very same record, so every fact of it is part of its key. */
  readonly #byKey = new Map<string, Work>();
  #added = 0;

  add(work: Work): void {
    const key = Object.values(work).join('\n');
    this.#added++;
    if (!this.#byKey.has(key)) this.#byKey.set(key, work);
  }

  /** The work in the order in which it was read, and a note if any was left out. */
  finish(kind: WorkKind): { rows: Work[]; notes: string[] } {
    const all = [...this.#byKey.values()];
    const replaced = findReplaced(all);
    const rows = all.filter((work) => !replaced.has(work));
    const duplicates = this.#added - rows.length;
    const types = kind === 'step' ? '4' : '5';
    const note = `Left out ${counted(duplicates, 'duplicate')}: the same ${kind} was there twice, or as both type ${types} and type 30.`;
    return { rows, notes: duplicates > 0 ? [note] : [] };
  }
}

/**
 * Finds the records of type 4 or 5 that have a twin of type 30, which says more. Each twin replaces one record, as a
 * step that was restarted has run twice.
 */
function findReplaced(all: readonly Work[]): Set<Work> {
  const newer = new Set(all.filter(({ type }) => type === NEWER_TYPE));
  const older = new Set(all.filter(({ type }) => type !== NEWER_TYPE));
  const replaced = new Set<Work>();
  if (newer.size === 0 || older.size === 0) return replaced;
  const stepOf = (work: Work): string =>
    [runOf(work), (work.stepNumber ?? 0) & STEP_NUMBER_MASK, work.stepName].join('\n');

  // Those that began at the same moment are paired first.
  for (const keyOf of [(work: Work) => `${stepOf(work)}\n${work.start ?? ''}`, stepOf]) {
    const unpaired = groupBy(older, keyOf);
    for (const work of newer) {
      const candidates = unpaired.get(keyOf(work)) ?? [];
      const index = candidates.findLastIndex((candidate) => overlapInTime(candidate, work));
      const [twin] = index < 0 ? [] : candidates.splice(index, 1);
      if (!twin) continue;
      replaced.add(twin);
      // The record of type 30 may lack a section.
      work.cpuSeconds ??= twin.cpuSeconds;
      work.completion ??= twin.completion;
      work.hasFailed ??= twin.hasFailed;
      work.jobClass ??= twin.jobClass;
      older.delete(twin);
      newer.delete(work);
    }
  }
  return replaced;
}

function overlapInTime(first: Work, second: Work): boolean {
  return first.start === second.start || ((first.start ?? '') <= second.end && (second.start ?? '') <= first.end);
}
