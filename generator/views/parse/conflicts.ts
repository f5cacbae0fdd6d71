// Warns where a page states the same fact about a field twice, and differently. The field's first row wins.
import { SYSTEMS } from '../../../runtime/core/system.js';
import { listed } from '../../../runtime/core/wording.js';
import type { Place } from '../../read/diagnostic.js';
import { printFormat, type Field, type System } from '../model.js';
import type { Description } from './descriptions.js';
import type { ScopedRow } from './field-table.js';
import type { Reporter } from './reporter.js';
import { sameSystems, union } from './systems.js';

/** `inTables` are the systems of the field's rows. Its description may have left it fewer. */
export function reportConflicts(
  rows: readonly [ScopedRow, ...ScopedRow[]],
  { format, occurrences, systems }: Pick<Field, 'format' | 'occurrences' | 'systems'>,
  inTables: readonly System[],
  descriptions: readonly Description[],
  reporter: Reporter,
): void {
  const [first, ...others] = rows;
  const { name } = first;
  // Each erratum confirms what is used.
  const used = {
    format: printFormat(format),
    occurrences,
    descriptor: first.descriptor,
    systems: systems.length > 0 ? systems : SYSTEMS,
  };
  const compare = (at: Place, aspect: keyof typeof used, here: string, inTable: string): void => {
    if (here === inTable) return;
    const message = `${name} is ${here} here but ${inTable} in the field table (line ${first.at.line}); using ${inTable}.`;
    reporter.warnUnlessCorrected(at, name, aspect, message, { [aspect]: used[aspect] });
  };
  for (const row of others) {
    compare(row.at, 'format', printFormat(row.format ?? format), printFormat(format));
    compare(row.at, 'occurrences', printOccurrences(row.occurrences ?? occurrences), printOccurrences(occurrences));
    compare(row.at, 'descriptor', printDescriptor(row), printDescriptor(first));
    const isDuplicate = sameSystems(row.systems, first.systems) && remarksOf(row) === remarksOf(first);
    if (isDuplicate) {
      const message = `${name} is listed a second time for the same systems (line ${first.at.line}); a heading may be lost.`;
      reporter.warnUnlessCorrected(row.at, name, 'systems', message, { systems: used.systems });
    }
  }
  for (const entry of descriptions) {
    compare(entry.formatAt, 'format', printFormat(entry.format ?? format), printFormat(format));
    compare(
      entry.formatAt,
      'occurrences',
      printOccurrences(entry.occurrences ?? occurrences),
      printOccurrences(occurrences),
    );
  }
  const [firstEntry] = descriptions;
  if (!firstEntry) return;
  const described = descriptions.map((entry) => entry.systems).reduce(union);
  if (described.length > 0 && inTables.length > 0) {
    compare(firstEntry.at, 'systems', `on ${listed(described)}`, `on ${listed(inTables)}`);
  }
}

function remarksOf({ remarks }: ScopedRow): string {
  return remarks.map(({ text }) => text).join(' ');
}

function printOccurrences(count: number): string {
  return count > 1 ? `M/${count}` : 'a single field';
}

function printDescriptor(row: ScopedRow): string {
  return row.descriptor ? 'a descriptor' : 'no descriptor';
}
