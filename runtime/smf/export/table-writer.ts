import type { RecordCursor } from '../query/cursor.js';
import type { RecordColumn } from '../query/tables.js';
import type { Write } from './staged-files.js';

/** Writes the rows of one table to its file. */
export interface TableWriter {
  add: (cursor: RecordCursor) => void;
  end: () => void;
}

export type OpenWriter = (columns: readonly RecordColumn[], write: Write) => TableWriter;
