// Writes tables as Parquet, a row group at a time.
import { ByteWriter, ParquetWriter } from 'hyparquet-writer';
import type { RecordColumn } from '../query/tables.js';
import { PARQUET_TYPES } from './parquet-types.js';
import { RowGroup } from './row-group.js';
import type { Write } from './staged-files.js';
import type { OpenWriter, TableWriter } from './table-writer.js';

/** The most cells that all tables together hold in memory. Then the table with the most writes a row group. */
const MAX_HELD_CELLS = 2_000_000;

/** Gives the function that opens each table of one export. The tables share one limit on memory. */
export function parquetWriters(): OpenWriter {
  const files: ParquetFile[] = [];
  let heldCells = 0;
  function writeLargest(): void {
    const largest = files.reduce((most, file) => (file.rows.cellCount > most.rows.cellCount ? file : most));
    heldCells -= largest.rows.cellCount;
    largest.writeRowGroup();
  }
  return (columns, write): TableWriter => {
    const file = new ParquetFile(columns, write);
    files.push(file);
    return {
      add(cursor) {
        file.rows.add(cursor);
        heldCells += columns.length;
        if (heldCells > MAX_HELD_CELLS) writeLargest();
      },
      end: () => file.end(),
    };
  };
}

class ParquetFile {
  readonly rows: RowGroup;
  readonly #bytes = new ByteWriter();
  readonly #writer: ParquetWriter;
  readonly #write: Write;

  constructor(columns: readonly RecordColumn[], write: Write) {
    this.rows = new RowGroup(columns);
    this.#write = write;
    const elements = columns.map(({ name, type }) => ({
      ...PARQUET_TYPES[type].element,
      name,
      repetition_type: 'OPTIONAL' as const,
    }));
    const schema = [{ name: 'root', num_children: columns.length }, ...elements];
    this.#writer = new ParquetWriter({ writer: this.#bytes, schema });
  }

  writeRowGroup(): void {
    const rowGroupSize = this.rows.rowCount;
    if (rowGroupSize === 0) return;
    const columnData = this.rows.take();
    // A writer in memory makes the library's calls synchronous.
    void this.#writer.write({ columnData, rowGroupSize });
    this.#drain();
  }

  end(): void {
    this.writeRowGroup();
    void this.#writer.finish();
    this.#drain();
  }

  /** Moves the bytes to the file. The library keeps counting its `offset` in the file. */
  #drain(): void {
    this.#write(this.#bytes.getBytes());
    this.#bytes.index = 0;
  }
}
