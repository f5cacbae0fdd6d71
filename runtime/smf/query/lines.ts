// Writes a row as one line of CSV or JSON, without its line end. Nearly all of an export's time is spent here.
import { printable } from '../../core/wording.js';
import type { Column, Value } from './column.js';
import type { TextBuffer } from './text-buffer.js';

export type WriteLine<Source> = (source: Source, out: TextBuffer) => void;

const COMMA = 0x2c;
const QUOTE = 0x22;
const CLOSING_BRACE = 0x7d;

/** The characters that start a formula in a spreadsheet. The last four are the full-width forms of the first four. */
const FORMULA = /^[=+\-@\t\r\uFF1D\uFF0B\uFF0D\uFF20]/;

/** The characters that need quotes. Some spreadsheets also split cells at a tab or a semicolon. */
const NEEDS_QUOTES = /[",\n\r\t;]/;

export function csvHead(columns: readonly { name: string }[]): string {
  return `${columns.map(({ name }) => csvCell(name)).join(',')}\n`;
}

/**
 * `isForTerminal` spells out control characters too. A file keeps them, as data. `emptyLine` stands for a row with no
 * text, since readers pass over an empty line.
 */
export function csvLine<Source>(
  columns: readonly Column<Source>[],
  isForTerminal = false,
  emptyLine = '""',
): WriteLine<Source> {
  const readers = columns.map(({ read }) => read);
  function addText(text: string, out: TextBuffer): void {
    const isAdded = !startsFormula(text) && out.addIfPlain(text);
    if (!isAdded) out.add(csvCell(isForTerminal ? printable(text) : text));
  }
  return (source, out) => {
    const start = out.length;
    for (let index = 0; index < readers.length; index++) {
      const value = readers[index]?.(source);
      if (index > 0) out.addCharacter(COMMA);
      if (typeof value === 'string') addText(value, out);
      else if (typeof value === 'object') addText(value.join(' '), out);
      else if (value !== undefined) out.addNumber(value);
    }
    if (out.length === start) out.add(emptyLine);
  };
}

/** A cell that a spreadsheet would run as a formula gets an apostrophe in front. */
function csvCell(cell: string): string {
  const text = startsFormula(cell) ? `'${cell}` : cell;
  return NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function startsFormula(cell: string): boolean {
  // Most cells of an SMF record are empty or begin with a capital or a digit, and are spared the pattern.
  const first = cell.charAt(0);
  const isHarmless = first === '' || (first >= 'A' && first <= 'Z') || (first >= '0' && first <= '9');
  return !isHarmless && FORMULA.test(cell);
}

export function jsonLine<Source>(columns: readonly Column<Source>[]): WriteLine<Source> {
  const members = columns.map(({ name, read }, index) => ({
    opening: Buffer.from(`${index > 0 ? ',' : '{'}${JSON.stringify(name)}:`),
    read,
  }));
  return (source, out) => {
    for (const { opening, read } of members) {
      out.addBytes(opening);
      addJson(read(source), out);
    }
    out.addCharacter(CLOSING_BRACE);
  };
}

/** A `bigint` keeps all its digits, and nothing in the result is obeyed by a terminal. */
function addJson(value: Value, out: TextBuffer): void {
  if (value === undefined) out.addIfPlain('null');
  else if (typeof value === 'object') out.add(printable(JSON.stringify(value)));
  else if (typeof value !== 'string') out.addNumber(value);
  else {
    out.addCharacter(QUOTE);
    if (!out.addIfPlain(value)) out.add(printable(JSON.stringify(value).slice(1, -1)));
    out.addCharacter(QUOTE);
  }
}
