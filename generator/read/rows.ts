import type { TableCell, TableRow } from 'mdast';
import { plainText, type Stars } from './inline.js';

declare module 'mdast' {
  interface TableRowData {
    /** Its cells are separated by tabs, so an editor may have trimmed empty ones from its end. */
    tabSeparated?: boolean;
  }
}

/** Whether a line is the row of dashes under the head of a pipe table. */
export function isDelimiterRow(line: string): boolean {
  return line.includes('|') && line.includes('-') && /^[\s|:-]+$/.test(line);
}

export function tabRow(line: string, lineNumber: number, stars: Stars): TableRow {
  return { ...makeRow(line, lineNumber, line.split('\t'), stars), data: { tabSeparated: true } };
}

/**
 * Splits a line at each unescaped `|`. Unlike a GFM parser, it keeps cells beyond those of the head, so that
 * they can be reported.
 */
export function pipeRow(line: string, lineNumber: number): TableRow {
  const row = makeRow(line, lineNumber, line.split(/(?<!\\)\|/), 'emphasis');
  if (line.trimStart().startsWith('|')) row.children.shift();
  if (/(?<!\\)\|$/.test(line.trimEnd())) row.children.pop();
  return row;
}

function makeRow(line: string, lineNumber: number, pieces: readonly string[], stars: Stars): TableRow {
  const span = (column: number, length: number): TableRow['position'] => ({
    start: { line: lineNumber, column },
    end: { line: lineNumber, column: column + length },
  });
  let column = 1;
  const children = pieces.map((piece): TableCell => {
    const text = piece.trim();
    const position = span(column + piece.indexOf(text), text.length);
    column += piece.length + 1;
    return {
      type: 'tableCell',
      children: [{ type: 'text', value: plainText(text, stars).replaceAll('\\|', '|') }],
      position,
    };
  });
  return { type: 'tableRow', children, position: span(1, line.length) };
}
