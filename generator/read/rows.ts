import type { TableCell, TableRow } from 'mdast';
import { plainText } from './inline.js';

declare module 'mdast' {
  interface TableRowData {
    /** Its cells are separated by tabs, so an editor may have trimmed empty ones from its end. */
    tabbed?: boolean;
  }
}

/** The line of dashes under the head of a pipe table. */
export function isDelimiterRow(line: string): boolean {
  return line.includes('|') && line.includes('-') && /^[\s|:-]+$/.test(line);
}

export function tabRow(line: string, number: number): TableRow {
  return { ...row(line, number, line.split('\t')), data: { tabbed: true } };
}

/** Unlike a GFM parser, this keeps cells beyond those of the head, so that they can be reported. */
export function pipeRow(line: string, number: number): TableRow {
  const pipes = row(line, number, line.split(/(?<!\\)\|/));
  if (line.trimStart().startsWith('|')) pipes.children.shift();
  if (/(?<!\\)\|$/.test(line.trimEnd())) pipes.children.pop();
  return pipes;
}

function row(line: string, number: number, pieces: readonly string[]): TableRow {
  const span = (column: number, length: number): TableRow['position'] => ({
    start: { line: number, column },
    end: { line: number, column: column + length },
  });
  let column = 1;
  const children = pieces.map((piece): TableCell => {
    const text = piece.trim();
    const position = span(column + piece.indexOf(text), text.length);
    column += piece.length + 1;
    return { type: 'tableCell', children: [{ type: 'text', value: plainText(text).replaceAll('\\|', '|') }], position };
  });
  return { type: 'tableRow', children, position: span(1, line.length) };
}
