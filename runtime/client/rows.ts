// The result of a search, and the ways to read it.
import { unlessAborted } from '../core/wait.js';
import type { Rows } from './types.js';

/** Wraps a search as `Rows`. Each call of `search` starts it anew; its argument caps the caller's own limit. */
export function rowsOf<Row>(search: (maxRows: number) => AsyncIterable<Row[]>, signal?: AbortSignal): Rows<Row> {
  return {
    batches: () => search(Infinity),
    async *[Symbol.asyncIterator]() {
      for await (const batch of search(Infinity)) {
        for (const row of batch) {
          signal?.throwIfAborted();
          yield row;
        }
      }
    },
    async toArray() {
      const rows: Row[] = [];
      for await (const batch of search(Infinity)) for (const row of batch) rows.push(row);
      return rows;
    },
    async first() {
      for await (const [row] of search(1)) return row;
      return undefined;
    },
  };
}

/** An abort does not wait for a service that is still looking for its next rows. That search ends when it has them. */
export async function* untilAborted<Batch>(batches: AsyncGenerator<Batch>, signal: AbortSignal): AsyncGenerator<Batch> {
  try {
    for (;;) {
      const step = await unlessAborted(batches.next(), signal);
      if (step.done) return;
      yield step.value;
    }
  } finally {
    await unlessAborted(batches.return(undefined), signal);
  }
}
