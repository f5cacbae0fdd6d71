// Writes tables as Parquet, a row group at a time. With a `fileWriter`, the library's calls are synchronous.
import { fileWriter, ParquetWriter, type SchemaElement } from 'hyparquet-writer';
import type { RecordColumn } from '../query/tables.js';
import { PARQUET_TYPES } from './parquet-types.js';
import { RowGroup } from './row-group.js';
import type { OpenWriter } from './text.js';

/** The most cells that all tables together hold in memory. Then the table with the most writes a row group. */
const MAX_HELD_CELLS = 2_000_000;

interface ParquetFile {
  rows: RowGroup;
  writer: ParquetWriter;
}

/** Gives the function that opens each table of one export. The tables share one limit on memory. */
export function parquetWriters(): OpenWriter {
  const files: ParquetFile[] = [];
  let heldCells = 0;
  function writeRowGroup({ rows, writer }: ParquetFile): void {
    const rowGroupSize = rows.rowCount;
    heldCells -= rows.cellCount;
    if (rowGroupSize > 0) void writer.write({ columnData: rows.take(), rowGroupSize });
  }
  const larger = (a: ParquetFile, b: ParquetFile): ParquetFile => (b.rows.cellCount > a.rows.cellCount ? b : a);
  return (columns, { temporary }) => {
    const writer = new ParquetWriter({ writer: fileWriter(temporary), schema: schemaOf(columns) });
    const file = { rows: new RowGroup(columns), writer };
    files.push(file);
    return {
      add(cursor) {
        file.rows.add(cursor);
        heldCells += columns.length;
        if (heldCells > MAX_HELD_CELLS) writeRowGroup(files.reduce(larger));
      },
      end() {
        writeRowGroup(file);
        void writer.finish();
      },
    };
  };
}

function schemaOf(columns: readonly RecordColumn[]): SchemaElement[] {
  const elements = columns.map(({ name, type }): SchemaElement => ({
    ...PARQUET_TYPES[type].element,
    name,
    repetition_type: 'OPTIONAL',
  }));
  return [{ name: 'root', num_children: columns.length }, ...elements];
}
