// Finds the deletions of a data set that both a type 17 and a catalog's type 65 tell of.
import { rawSystemIdAt } from '../header.js';
import type { RecordCursor } from '../query/cursor.js';

/** The two records of one deletion are written in turn. This leaves room for a slow one. */
const MAX_MILLISECONDS_APART = 5 * 60_000;

interface Scratch {
  rawSystemId: number;
  job: string;
  time: number;
}

/** The deletions that one type tells of. They are kept in columns, as an object for each slows the report. */
export class Scratches {
  readonly #dsnames: string[] = [];
  readonly #rawSystemIds: number[] = [];
  readonly #jobs: string[] = [];
  readonly #times: number[] = [];

  add(dsname: string, job: string, time: number, { view, start }: RecordCursor): void {
    this.#dsnames.push(dsname);
    this.#rawSystemIds.push(rawSystemIdAt(view, start));
    this.#jobs.push(job);
    this.#times.push(time);
  }

  /** For each data set, how many of its deletions the other type tells of too. */
  *sharedWith(other: Scratches): Generator<[dsname: string, count: number]> {
    if (this.#dsnames.length === 0) return;
    const others = other.#byDataset();
    for (const [dsname, own] of this.#byDataset()) yield [dsname, countPairs(others.get(dsname) ?? [], own)];
  }

  #byDataset(): Map<string, Scratch[]> {
    const byDataset = new Map<string, Scratch[]>();
    for (const [index, dsname] of this.#dsnames.entries()) {
      const scratches = byDataset.get(dsname) ?? [];
      scratches.push({
        rawSystemId: this.#rawSystemIds[index] ?? 0,
        job: this.#jobs[index] ?? '',
        time: this.#times[index] ?? 0,
      });
      byDataset.set(dsname, scratches);
    }
    return byDataset;
  }
}

/** Pairs the records of one job that lie close in time. Each is in at most one pair. */
function countPairs(first: readonly Scratch[], second: readonly Scratch[]): number {
  const candidates = first.toSorted(compare).values();
  let candidate = candidates.next().value;
  let pairs = 0;
  for (const scratch of second.toSorted(compare)) {
    const earliest = { ...scratch, time: scratch.time - MAX_MILLISECONDS_APART };
    const latest = { ...scratch, time: scratch.time + MAX_MILLISECONDS_APART };
    while (candidate && compare(candidate, earliest) < 0) candidate = candidates.next().value;
    if (!candidate || compare(candidate, latest) > 0) continue;
    pairs++;
    candidate = candidates.next().value;
  }
  return pairs;
}

function compare(a: Scratch, b: Scratch): number {
  if (a.job !== b.job) return a.job < b.job ? -1 : 1;
  return a.rawSystemId - b.rawSystemId || a.time - b.time;
}
