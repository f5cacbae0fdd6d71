import type { Rows } from './types.js';

/** Wraps a search as `Rows`. Each call of `search` starts it anew; its argument caps the caller's own limit. */
export function rowsOf<Row>(search: (maxRows: number) => AsyncIterable<Row[]>): Rows<Row> {
  return {
    batches: () => search(Infinity),
    async *[Symbol.asyncIterator]() {
      for await (const batch of search(Infinity)) for (const row of batch) yield row;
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
