// Notes the sections that are arrays, although their page suggests that they occur only once.
import type { DraftTable } from '../draft.js';
import { suggestsOnce } from '../parse/once.js';
import { shareSubtype } from './fields.js';
import { targetOf, type Reporter } from './reporter.js';

export function noteIfOnce(table: DraftTable, tables: readonly DraftTable[], reporter: Reporter): void {
  const numbers = table.locators.map(({ number }) => number?.text.toUpperCase());
  if (table.once || table.repeats || numbers.every((number) => number === '1')) return;
  const counts = tables
    .flatMap(({ rows, subtypes }) => rows.filter((row) => shareSubtype(row.subtypes ?? subtypes, table.subtypes)))
    .filter(({ name }) => numbers.includes(name.toUpperCase()));
  if (![table, ...counts].some(({ description }) => suggestsOnce(description))) return;
  const problem = `The section ${table.name} is an array, but the page suggests that it occurs only once. If so`;
  reporter.note(table.at, problem, { ...targetOf(table), once: true });
}
