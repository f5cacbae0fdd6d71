// Reports the lines of a page that are in doubt, unless errata have settled them.
import { isDeepStrictEqual } from 'node:util';
import type { Doubt, Draft, DraftTable } from '../draft.js';
import { targetOf, type Reporter } from './reporter.js';

const WORDS_TO_IGNORE = 6;
const MAX_IGNORED_LENGTH = 80;

export function reportDoubts({ doubts, tables }: Draft, reporter: Reporter): void {
  for (const doubt of doubts) {
    const table = tables.find(({ at }) => isDeepStrictEqual(at, doubt.table));
    if (doubt.severity === 'silent' || isSettled(doubt, table)) continue;
    const { at, message, field, severity } = doubt;
    const isUnnamedHeader = table === tables[0] && table?.name === '';
    const erratum =
      table && field
        ? { ...targetOf(table), ...(isUnnamedHeader && { section: 'header' }), ...field }
        : { ignore: [firstWords(doubt.text)] };
    if (severity === 'note') reporter.note(at, `${message} ${field ? 'To decode it' : 'To leave it so'}`, erratum);
    else reporter.warn(at, message, erratum);
  }
}

/** A row is no loss if its table has been removed, or has a field in its place. */
function isSettled({ table: place, field, isHead }: Doubt, table: DraftTable | undefined): boolean {
  if (!place) return false;
  if (!table) return true;
  const wasAdded = ({ name, offset, at }: DraftTable['rows'][number]): boolean =>
    at.file !== place.file && (isHead === true || offset === field?.offset || name === field?.field);
  return table.rows.some(wasAdded);
}

function firstWords(text: string): string {
  return text.split(' ').slice(0, WORDS_TO_IGNORE).join(' ').slice(0, MAX_IGNORED_LENGTH);
}
