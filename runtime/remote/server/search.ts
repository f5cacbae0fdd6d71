import type { Row } from '../../core/row.js';
import { waitAtMost } from '../../core/wait.js';
import { INVALID_REQUEST, Refusal } from '../protocol.js';

// A batch goes out when it has this many rows or about this many bytes, or when its first row has waited this long.
const MAX_ROWS = 1024;
const MAX_BYTES = 2 ** 19;
const MAX_MILLISECONDS = 10;

/** How many milliseconds `end` waits for a service that is in the middle of finding a row. */
const MAX_END_WAIT = 1000;

type Step = IteratorResult<readonly Row[], unknown>;

/** A search that finds rows only when the client asks for them. */
export class ServedSearch {
  readonly ended: Promise<void>;
  readonly #batches: AsyncIterator<readonly Row[]>;
  readonly #toWire: (row: Row) => unknown;
  #noteEnd = (): void => undefined;
  /** The service's batch, which may be far larger than ours, and how much of it has gone out. */
  #rows: readonly Row[] = [];
  #taken = 0;
  /** How many more rows the client wants at most. */
  #wanted: number;
  #coming: Promise<Step> | undefined;
  #isBusy = false;

  constructor(batches: AsyncIterable<readonly Row[]>, toWire: (row: Row) => unknown, limit = Infinity) {
    this.#wanted = limit;
    this.#toWire = toWire;
    this.#batches = batches[Symbol.asyncIterator]();
    this.ended = new Promise((resolve) => (this.#noteEnd = resolve));
  }

  async next(): Promise<{ rows: unknown[]; done: boolean }> {
    if (this.#isBusy) throw new Refusal(INVALID_REQUEST, 'The last batch of this search has not been answered yet.');
    this.#isBusy = true;
    let done = true;
    try {
      const rows: unknown[] = [];
      done = await this.#fill(rows);
      return { rows, done };
    } finally {
      this.#isBusy = false;
      if (done) this.#noteEnd();
    }
  }

  async end(): Promise<void> {
    this.#rows = [];
    const ending = Promise.resolve(this.#batches.return?.()).finally(this.#noteEnd);
    if (await waitAtMost(ending, MAX_END_WAIT)) await ending;
  }

  /** It gives true if there are no more rows. A failure waits for the next batch if this one has rows. */
  async #fill(rows: unknown[]): Promise<boolean> {
    let bytes = 0;
    let deadline: number | undefined;
    while (rows.length < MAX_ROWS && bytes < MAX_BYTES) {
      const row = this.#rows[this.#taken];
      if (row) {
        this.#taken++;
        this.#wanted--;
        const wire = this.#toWire(row);
        rows.push(wire);
        bytes += sizeOf(wire);
        continue;
      }
      this.#coming ??= this.#batches.next();
      // After the last row that is wanted, the service only tidies up.
      if (rows.length > 0 && this.#wanted > 0) {
        deadline ??= performance.now() + MAX_MILLISECONDS;
        if (!(await succeedsBy(this.#coming, deadline))) return false;
      }
      const step = await this.#coming;
      if (step.done) return true;
      this.#coming = undefined;
      this.#rows = step.value;
      this.#taken = 0;
    }
    return false;
  }
}

async function succeedsBy(step: Promise<unknown>, deadline: number): Promise<boolean> {
  const outcome = step.then(
    () => true,
    () => false,
  );
  const hasSettled = await waitAtMost(outcome, deadline - performance.now());
  return hasSettled && (await outcome) && performance.now() < deadline;
}

/** A rough size, from the lengths of a row's texts. */
function sizeOf(value: unknown): number {
  if (typeof value === 'string') return value.length;
  if (typeof value !== 'object' || value === null) return 0;
  let size = 0;
  for (const item of Array.isArray(value) ? value : Object.values(value)) size += sizeOf(item);
  return size;
}
