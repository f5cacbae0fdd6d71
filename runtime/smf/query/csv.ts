import { printable } from '../../core/wording.js';

/** The characters that start a formula in a spreadsheet. The last four are the full-width forms of the first four. */
const FORMULA = /^[=+\-@\t\r\uFF1D\uFF0B\uFF0D\uFF20]/;

/** The characters that need quotes. Some spreadsheets also split cells at a tab or a semicolon. */
const NEEDS_QUOTES = /[",\n\r\t;]/;

/** Formats rows as CSV. A cell that a spreadsheet would run as a formula gets an apostrophe in front. */
export function formatCsv(rows: readonly (readonly string[])[]): string {
  const cells = process.stdout.isTTY ? rows.map((row) => row.map(printable)) : rows;
  return cells.map((row) => `${row.map(csvCell).join(',')}\n`).join('');
}

/** One cell of text. */
export function csvCell(cell: string): string {
  const text = startsFormula(cell) ? `'${cell}` : cell;
  return NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function startsFormula(cell: string): boolean {
  // Most cells of an SMF record are empty or begin with a capital or a digit, and are spared the pattern.
  const first = cell.charAt(0);
  const isHarmless = first === '' || (first >= 'A' && first <= 'Z') || (first >= '0' && first <= '9');
  return !isHarmless && FORMULA.test(cell);
}
