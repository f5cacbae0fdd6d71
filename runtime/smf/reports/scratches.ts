// Finds the deletions of a data set that both a type 17 and a catalog's type 65 tell of.
import { rawSystemIdAt } from '../header.js';
import type { RecordCursor } from '../query/cursor.js';

/** The two records of one deletion are written in turn. This leaves room for a slow one. */
const MAX_MILLISECONDS_APART = 5 * 60_000;

const NUMBERS_A_SCRATCH = 4;
const NUMBERS_A_CHUNK = 4096 * NUMBERS_A_SCRATCH;

/** `dataset` and `job` are numbers that stand for the names. */
type Scratch = [dataset: number, job: number, system: number, time: number];

/** The deletions that one type tells of. They are kept in typed arrays, as an object for each slows the report. */
export class Scratches {
  readonly #chunks: Float64Array[] = [];
  #chunk = new Float64Array(0);
  #used = 0;

  add(dataset: number, job: number, time: number, { view, start }: RecordCursor): void {
    if (this.#used === this.#chunk.length) {
      this.#chunk = new Float64Array(NUMBERS_A_CHUNK);
      this.#chunks.push(this.#chunk);
      this.#used = 0;
    }
    this.#chunk[this.#used++] = dataset;
    this.#chunk[this.#used++] = job;
    this.#chunk[this.#used++] = rawSystemIdAt(view, start);
    this.#chunk[this.#used++] = time;
  }

  /** The data set of each deletion that the other type tells of too: by the same job, and close in time. */
  *sharedWith(other: Scratches): Generator<number> {
    if (this.#chunks.length === 0) return;
    const candidates = other.#sorted().values();
    let candidate = candidates.next().value;
    for (const [dataset, job, system, time] of this.#sorted()) {
      const earliest: Scratch = [dataset, job, system, time - MAX_MILLISECONDS_APART];
      const latest: Scratch = [dataset, job, system, time + MAX_MILLISECONDS_APART];
      while (candidate && compare(candidate, earliest) < 0) candidate = candidates.next().value;
      if (!candidate || compare(candidate, latest) > 0) continue;
      yield dataset;
      candidate = candidates.next().value;
    }
  }

  #sorted(): Scratch[] {
    const scratches: Scratch[] = [];
    for (const chunk of this.#chunks) {
      const end = chunk === this.#chunk ? this.#used : chunk.length;
      for (let at = 0; at < end; at += NUMBERS_A_SCRATCH) {
        scratches.push([...chunk.subarray(at, at + NUMBERS_A_SCRATCH)] as Scratch);
      }
    }
    return scratches.sort(compare);
  }
}

function compare(a: Scratch, b: Scratch): number {
  return a[0] - b[0] || a[1] - b[1] || a[2] - b[2] || a[3] - b[3];
}
