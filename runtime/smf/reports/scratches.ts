// Finds the deletions of a data set that both a type 17 and a catalog's type 65 tell of.

/** The two records of one deletion are written in turn. This leaves room for a slow one. */
const MAX_MILLISECONDS_APART = 5 * 60_000;

export interface Scratch {
  rawSystemId: number;
  job: string;
  time: number;
}

/** Pairs the records of one job that lie close in time. Each is in at most one pair. */
export function countPairs(onVolume: readonly Scratch[], inCatalog: readonly Scratch[]): number {
  if (inCatalog.length === 0) return 0;
  const candidates = onVolume.toSorted(compare).values();
  let candidate = candidates.next().value;
  let pairs = 0;
  for (const scratch of inCatalog.toSorted(compare)) {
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
