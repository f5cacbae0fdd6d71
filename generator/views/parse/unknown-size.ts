import { printFormat } from '../../../runtime/core/format.js';
import { ASSUMED_OCCURRENCES, dynamicLengthMessage, unknownCountMessage } from '../assumed-size.js';
import type { Description } from './descriptions.js';
import type { ScopedRow } from './field-table.js';
import type { Reporter } from './reporter.js';

/** Gives a field's occurrences. Where the page leaves its count or its length open, this says what is assumed. */
export function resolveUnknownSize(
  rows: readonly [ScopedRow, ...ScopedRow[]],
  descriptions: readonly Description[],
  reporter: Reporter,
): number {
  const [{ name, at, format, isDynamic, occurrences }] = rows;
  if (isDynamic && format) {
    reporter.warnUnlessCorrected(at, name, 'format', dynamicLengthMessage(name), { format: printFormat(format) });
  }
  if (occurrences !== undefined) return occurrences;
  const stated = [...rows, ...descriptions].find((it) => (it.occurrences ?? 1) > 1)?.occurrences;
  if (stated !== undefined) return stated;
  reporter.warnUnlessCorrected(at, name, 'occurrences', unknownCountMessage(name), {
    occurrences: ASSUMED_OCCURRENCES,
  });
  return ASSUMED_OCCURRENCES;
}
