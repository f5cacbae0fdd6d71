import type { Value } from '../query/column.js';
import type { RecordCursor } from '../query/cursor.js';
import type { RecordColumn } from '../query/tables.js';
import { PARQUET_TYPES, type ParquetType } from './parquet-types.js';

/** A block fits in the processor's cache, and holds a row of even the widest layout. */
const CELLS_A_BLOCK = 2 ** 14;

/** Blocks are used again, since fresh memory costs more than filling it. */
const spareBlocks: Float64Array[] = [];

interface HeldColumn extends Pick<RecordColumn, 'name' | 'read'> {
  convert: ParquetType['convert'];
  /** The column's values if they are no numbers. One that repeats from row to row stands once. */
  objects: NonNullable<Value>[];
}

/**
 * The rows of a table that are not yet written. They wait in typed arrays, which the garbage collector need not look
 * into. A cell holds a number, an index into its column's `objects`, or `NaN` if the value is absent.
 */
export class RowGroup {
  rowCount = 0;
  readonly #columns: HeldColumn[];
  readonly #rowsABlock: number;
  readonly #blocks: Float64Array[] = [];
  #lastBlock: Float64Array = new Float64Array(0);

  constructor(columns: readonly RecordColumn[]) {
    this.#rowsABlock = Math.floor(CELLS_A_BLOCK / columns.length);
    this.#columns = columns.map(({ name, type, read }) => ({
      name,
      read: type === 'timestamp' ? (cursor) => cursor.milliseconds() : read,
      convert: PARQUET_TYPES[type].convert,
      objects: [],
    }));
  }

  get cellCount(): number {
    return this.rowCount * this.#columns.length;
  }

  add(cursor: RecordCursor): void {
    let at = (this.rowCount % this.#rowsABlock) * this.#columns.length;
    if (at === 0) {
      this.#lastBlock = spareBlocks.pop() ?? new Float64Array(CELLS_A_BLOCK);
      this.#blocks.push(this.#lastBlock);
    }
    const cells = this.#lastBlock;
    for (const { read, objects } of this.#columns) {
      const value = read(cursor);
      if (typeof value === 'number') cells[at++] = value;
      else if (value === undefined) cells[at++] = NaN;
      else {
        if (objects.length === 0 || value !== objects[objects.length - 1]) objects.push(value);
        cells[at++] = objects.length - 1;
      }
    }
    this.rowCount++;
  }

  /** Empties the group, and gives the values of each column as Parquet stores them. */
  take(): { name: string; data: unknown[] }[] {
    const columns = this.#columns.map((column) => ({ column, data: new Array<unknown>(this.rowCount) }));
    for (const [blockIndex, block] of this.#blocks.splice(0).entries()) {
      const firstRow = blockIndex * this.#rowsABlock;
      for (const [index, { column, data }] of columns.entries()) this.#copy(block, index, column, data, firstRow);
      spareBlocks.push(block);
    }
    for (const column of this.#columns) column.objects = [];
    this.rowCount = 0;
    return columns.map(({ column, data }) => ({ name: column.name, data }));
  }

  #copy(block: Float64Array, index: number, { convert, objects }: HeldColumn, data: unknown[], firstRow: number): void {
    const width = this.#columns.length;
    const endRow = Math.min(firstRow + this.#rowsABlock, this.rowCount);
    let lastCell = NaN;
    let lastValue: unknown;
    for (let row = firstRow, at = index; row < endRow; row++, at += width) {
      const cell = block[at] ?? NaN;
      if (cell === lastCell) data[row] = lastValue;
      else if (Number.isNaN(cell)) data[row] = null;
      else {
        const value = objects.length > 0 ? (objects[cell] ?? '') : cell;
        lastValue = convert ? convert(value) : value;
        lastCell = cell;
        data[row] = lastValue;
      }
    }
  }
}
