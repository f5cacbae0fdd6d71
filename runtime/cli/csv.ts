import { stringify } from 'csv-stringify/sync';
import { printable } from '../core/wording.js';

/** Formats rows as CSV. A cell that a spreadsheet would run as a formula gets an apostrophe in front. */
export function formatCsv(rows: readonly (readonly string[])[]): string {
  const cells = process.stdout.isTTY ? rows.map((row) => row.map(printable)) : rows;
  return stringify(cells as string[][], { escape_formulas: true, quoted_match: /[\r\t;]/ });
}
