// Writes tables as CSV or JSON Lines.
import { writeFileSync } from 'node:fs';
import type { RecordCursor } from '../query/cursor.js';
import { csvHead, csvLine, jsonLine } from '../query/lines.js';
import type { RecordColumn } from '../query/tables.js';
import { TextBuffer } from '../query/text-buffer.js';
import type { StagedFile } from './staged-files.js';

const BYTES_A_WRITE = 2 ** 16;
const LINE_FEED = 0x0a;

/** Writes the rows of one table to its file. */
export interface TableWriter {
  add: (cursor: RecordCursor) => void;
  end: () => void;
}

export type OpenWriter = (columns: readonly RecordColumn[], file: StagedFile) => TableWriter;

export function textWriters(format: 'csv' | 'jsonl'): OpenWriter {
  return (columns, { descriptor }) => {
    const writeLine = format === 'csv' ? csvLine(columns) : jsonLine(columns);
    const out = new TextBuffer();
    if (format === 'csv') out.add(csvHead(columns));
    return {
      add(cursor) {
        writeLine(cursor, out);
        out.addCharacter(LINE_FEED);
        if (out.length >= BYTES_A_WRITE) writeFileSync(descriptor, out.take());
      },
      end: () => writeFileSync(descriptor, out.take()),
    };
  };
}
