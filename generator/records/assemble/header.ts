// Joins the tables that describe a record's own fields, whose offsets count from the RDW.
import { HEADER_LENGTH, TYPE_OFFSET } from '../../../runtime/core/records/header.js';
import type { DraftRow, DraftTable } from '../draft.js';
import type { RecordField } from '../model.js';
import { reportOverlaps, toFields, withDistinctNames, type PlacedField } from './fields.js';
import type { Reporter } from './reporter.js';

const HEADER_NAME = /(?:^|-)(?:header|self-defining)(?:-|$)|^subtype-\d/;

/** Where the fields that every record has begin and end. */
const STANDARD_BOUNDARIES = [0, 2, 4, 5, 6, 10, 14, HEADER_LENGTH];
const SYSTEM_ID_OFFSET = 14;

/** Whether a table has the record's own fields. Only those need nothing to locate them. */
export function isHeaderTable({ name, locators, rows, opensRecord }: DraftTable, index: number): boolean {
  const isLocated = locators.some(({ offset, triplet, number, among }) => offset ?? triplet ?? number ?? among);
  if (isLocated) return false;
  if (name === 'header' || (index === 0 && (name === '' || HEADER_NAME.test(name)))) return true;
  // A table that begins within the standard header must be that header, or else it counts from a section's start.
  const isPastStart = rows.every(({ offset }) => offset >= HEADER_LENGTH);
  const hasType = rows.some(({ offset, length }) => offset === TYPE_OFFSET && length === 1);
  const mayBeStart = (hasType || opensRecord === true) && rows.every(fitsStandardHeader);
  return (index === 0 || opensRecord === true || HEADER_NAME.test(name)) && (isPastStart || mayBeStart);
}

function fitsStandardHeader({ offset, length = 0, format }: DraftRow): boolean {
  if (offset >= HEADER_LENGTH) return true;
  const isMisplacedText = format === 'ebcdic' && length > 1 && offset !== SYSTEM_ID_OFFSET;
  const isStandard = STANDARD_BOUNDARIES.includes(offset) && STANDARD_BOUNDARIES.includes(offset + length);
  // The RDW may be one field. Any other that is longer than the standard's is part of something else.
  const isTooLong = offset > 0 && STANDARD_BOUNDARIES.some((at) => at > offset && at < offset + length);
  return isStandard && !isTooLong && !isMisplacedText && length <= 4;
}

export function assembleHeader(tables: readonly DraftTable[], reporter: Reporter): PlacedField[] {
  // A header that stands only once serves all subtypes, even under the heading of the first.
  const restatesStart = (table: DraftTable): boolean => table.rows.some(({ offset }) => offset < HEADER_LENGTH);
  const isFirstForAll = !tables.slice(1).some(restatesStart);
  const byPlace = new Map<string, PlacedField>();
  for (const [index, table] of tables.entries()) {
    reportShiftedOffsets(table, reporter);
    // What comes before a table's extensions serves their subtypes too.
    const extended = table.rows.flatMap((row) => row.subtypes ?? []);
    const subtypes = table.subtypes && [...new Set([...table.subtypes, ...extended])];
    for (const placed of toFields(table.rows, subtypes, reporter)) {
      const { field, row } = placed;
      const isSharedStart = field.offset < HEADER_LENGTH || !tables.slice(1).some(({ subtypes }) => subtypes);
      if (index === 0 && isFirstForAll && isSharedStart) delete field.subtypes;
      if (row.subtypes) field.subtypes = row.subtypes;
      const key = [field.name, field.offset, field.length, field.format, field.elements].join();
      const same = byPlace.get(key);
      if (same) addSubtypes(same.field, field.subtypes);
      else byPlace.set(key, placed);
    }
  }
  const fields = [...byPlace.values()];
  reportOverlaps(fields, reporter);
  return withDistinctNames(fields, reporter);
}

function addSubtypes(field: RecordField, subtypes: readonly number[] | undefined): void {
  if (field.subtypes && subtypes) field.subtypes = [...new Set([...field.subtypes, ...subtypes])];
  else delete field.subtypes;
}

/** Some pages count offsets without the RDW, which would shift every field by four bytes. */
function reportShiftedOffsets({ rows }: DraftTable, reporter: Reporter): void {
  const misfit = rows.find((row) => !row.overlay && !fitsStandardHeader(row));
  if (!misfit) return;
  const problem = `${misfit.name} does not fit the standard header, which has the type at 5 and the system at 14. Offsets must count the RDW's 4 bytes.`;
  reporter.warn(misfit.at, problem, { field: misfit.name, overlay: true });
}
