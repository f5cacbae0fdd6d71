// Finds the deletions of a data set that both a type 17 and a catalog's type 65 tell of.

/** The two records of one deletion are written in turn. This leaves room for a slow one. */
const MAX_MILLISECONDS_APART = 5 * 60_000;

/** `dataset` and `job` are numbers that stand for the names. */
type Scratch = [dataset: number, job: number, system: number, time: number];
const NUMBERS_A_SCRATCH = 4;

/** The numbers of one `Scratch` after another. An object for each would slow the report. */
export type Scratches = number[];

/** The data set of each deletion that both lists tell of: by the same job, and close in time. */
export function* scratchedInBoth(first: Scratches, second: Scratches): Generator<number> {
  if (first.length === 0) return;
  const candidates = sorted(second).values();
  let candidate = candidates.next().value;
  for (const [dataset, job, system, time] of sorted(first)) {
    const earliest: Scratch = [dataset, job, system, time - MAX_MILLISECONDS_APART];
    const latest: Scratch = [dataset, job, system, time + MAX_MILLISECONDS_APART];
    while (candidate && compare(candidate, earliest) < 0) candidate = candidates.next().value;
    if (!candidate || compare(candidate, latest) > 0) continue;
    yield dataset;
    candidate = candidates.next().value;
  }
}

function sorted(numbers: Scratches): Scratch[] {
  const scratches: Scratch[] = [];
  for (let at = 0; at < numbers.length; at += NUMBERS_A_SCRATCH)
    scratches.push(numbers.slice(at, at + NUMBERS_A_SCRATCH) as Scratch);
  return scratches.sort(compare);
}

function compare(a: Scratch, b: Scratch): number {
  return a[0] - b[0] || a[1] - b[1] || a[2] - b[2] || a[3] - b[3];
}
