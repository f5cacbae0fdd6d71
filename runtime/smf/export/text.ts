// Writes tables as CSV or JSON Lines.
import type { RecordCursor } from '../query/cursor.js';
import { csvHead, csvLine, jsonLine, type WriteLine } from '../query/lines.js';
import { TextBuffer } from '../query/text-buffer.js';
import type { Write } from './staged-files.js';
import type { OpenWriter, TableWriter } from './table-writer.js';

const BYTES_A_WRITE = 2 ** 16;
const LINE_FEED = 0x0a;

export const openCsv: OpenWriter = (columns, write) => lineWriter(csvHead(columns), csvLine(columns), write);

export const openJsonLines: OpenWriter = (columns, write) => lineWriter('', jsonLine(columns), write);

function lineWriter(head: string, writeLine: WriteLine<RecordCursor>, write: Write): TableWriter {
  const out = new TextBuffer();
  out.add(head);
  return {
    add(cursor) {
      writeLine(cursor, out);
      out.addCharacter(LINE_FEED);
      if (out.length >= BYTES_A_WRITE) write(out.take());
    },
    end: () => write(out.take()),
  };
}
