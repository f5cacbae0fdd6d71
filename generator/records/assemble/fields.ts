// Turns the rows of tables into fields, and reports those that cannot be trusted.
import { quoted } from '../../../runtime/core/wording.js';
import { columnsOf } from '../arrays.js';
import type { DraftRow } from '../draft.js';
import { suggestFormat } from '../format-hints.js';
import { allowsLength, describeLengths, FORMATS } from '../formats.js';
import type { FieldFormat, RecordField } from '../model.js';
import { isTaken } from '../names.js';
import { elementLength } from './arrays.js';
import { likeliestFormat } from './likeliest-format.js';
import type { Reporter } from './reporter.js';
import { toVariableField } from './variable.js';

/** The greatest length that an RDW can state. */
const MAX_RECORD_LENGTH = 0xffff;
/** The description of a packed time may mention its date too, but after its own form. */
const DATE_FORM = /(?<!hhmmss.*)0cyyddd/i;

/** A field, and the row that it was made from. The row has the name by which the page refers to it. */
export interface PlacedField {
  field: RecordField;
  row: DraftRow;
}

export function toFields(rows: readonly DraftRow[], subtypes: number[] | undefined, reporter: Reporter): PlacedField[] {
  return rows.flatMap((row) => {
    const neighbours = row.subtypes ? rows.filter((other) => shareSubtype(other.subtypes, row.subtypes)) : rows;
    const field = toField(row, neighbours, reporter);
    return field ? [{ field: subtypes ? { ...field, subtypes } : field, row }] : [];
  });
}

function toField(row: DraftRow, rows: readonly DraftRow[], reporter: Reporter): RecordField | undefined {
  const { name, offset, otherOffset, length, description, at } = row;
  const warn = (problem: string, change: object): void => reporter.warn(at, problem, { field: name, ...change });
  if (otherOffset !== undefined) {
    warn(`The two offsets of ${name} disagree: they are ${offset} and ${otherOffset}; using ${offset}.`, { offset });
  }
  if (length === undefined && row.isVariable) return toVariableField(row, rows, reporter);
  if (length === undefined) {
    warn(`${name} is left out, since its length is missing, or is no fixed number.`, { length: 'BYTES' });
    return undefined;
  }
  const size = elementLength(row, length, rows, reporter);
  if (size === undefined) return undefined;
  const format = formatOf({ ...row, length: size });
  if (format === undefined) {
    const found = row.formatText === '' ? 'it has no format' : `${quoted(row.formatText)} is no known format`;
    const likeliest = likeliestFormat(row);
    const advice = `The formats are ${FORMATS.join(', ')}. The likeliest is ${likeliest}.`;
    warn(`${name} is left out, since ${found}. ${advice}`, { format: likeliest });
    return undefined;
  }
  if (!allowsLength(format, size)) {
    const allowed = describeLengths(format);
    warn(`${name} is left out, since it has ${size} bytes, and ${format} has ${allowed}.`, { remove: true });
    return undefined;
  }
  const elements = typeof row.elements === 'number' ? row.elements : 1;
  if (offset + size * elements > MAX_RECORD_LENGTH) {
    warn(`${name} is left out, since no record is longer than ${MAX_RECORD_LENGTH} bytes.`, { remove: true });
    return undefined;
  }
  noteOtherFormat({ ...row, format, length: size }, reporter);
  return { name, offset, length: size * elements, format, ...(elements > 1 && { elements }), description };
}

function noteOtherFormat(row: DraftRow, reporter: Reporter): void {
  const suggested = row.isFormatSettled ? undefined : suggestFormat(row);
  if (!suggested) {
    if (row.isFormatInDoubt && !row.isFormatSettled) noteDoubtfulFormat(row, reporter);
    return;
  }
  const { format, words } = suggested;
  const doubt = `${row.name} is read as ${row.format ?? ''}, but its description says ${quoted(words)}.`;
  reporter.note(row.at, `${doubt} To read it as ${format}`, { field: row.name, format });
}

function noteDoubtfulFormat({ name, format, formatText, at }: DraftRow, reporter: Reporter): void {
  const doubt = `${name} is read as ${format ?? ''}, but ${quoted(formatText)} may be the first word of its description.`;
  reporter.note(at, `${doubt} To confirm the format`, { field: name, format });
}

function formatOf({ format, length, description }: DraftRow): FieldFormat | undefined {
  return format === 'packed' && length === 4 && DATE_FORM.test(description) ? 'packed-date' : format;
}

/** Whether two things can be in one record. One with no subtypes is in every record. */
export function shareSubtype(first: readonly number[] | undefined, second: readonly number[] | undefined): boolean {
  return !first || !second || first.some((subtype) => second.includes(subtype));
}

export function reportOverlaps(fields: readonly PlacedField[], reporter: Reporter): void {
  const inOrder = fields.filter(({ row }) => !row.overlay).toSorted((a, b) => a.field.offset - b.field.offset);
  let open: RecordField[] = [];
  for (const { field, row } of inOrder) {
    open = open.filter(({ offset, length }) => offset + length > field.offset);
    const other = open.find(({ subtypes }) => shareSubtype(subtypes, field.subtypes));
    open.push(field);
    if (!other) continue;
    const problem = `${describeBytes(field)} overlaps ${describeBytes(other)}; both are decoded.`;
    reporter.warn(row.at, problem, { field: row.name, overlay: true });
  }
}

function describeBytes({ name, offset, length, variable }: RecordField): string {
  if (variable) return `${name} (from byte ${offset})`;
  return length === 1 ? `${name} (byte ${offset})` : `${name} (bytes ${offset} to ${offset + length - 1})`;
}

/**
 * Numbers each field whose name an earlier field has, or that no property of a record may have. An array gives way too
 * if the column of an element would have the name of a field.
 */
export function withDistinctNames(fields: readonly PlacedField[], reporter: Reporter): PlacedField[] {
  const written = new Set(fields.map(({ field }) => field.name));
  const uses = new Map<string, number>();
  const columns = new Set<string>();
  return fields.map(({ field, row }) => {
    const nameFor = (number: number): string => (number === 1 ? field.name : `${field.name}_${number}`);
    const columnsFor = (number: number): string[] =>
      columnsOf({ ...field, name: nameFor(number) }).map((it) => it.name);
    const clashOf = (number: number): string | undefined => {
      const made = number === 1 && !field.elements ? [] : columnsFor(number);
      if (number > 1) made.unshift(nameFor(number));
      return made.find((name) => written.has(name) || columns.has(name));
    };
    let number = (uses.get(field.name) ?? (isTaken(field.name) ? 1 : 0)) + 1;
    const taken = number === 1 ? clashOf(1) : field.name;
    while (clashOf(number) !== undefined) number++;
    for (const column of [nameFor(number), ...columnsFor(number)]) columns.add(column);
    uses.set(field.name, number);
    if (taken === undefined) return { field, row };
    const name = nameFor(number);
    const subject = taken === field.name ? taken : `${taken}, for an element of ${field.name},`;
    reporter.warn(row.at, `The name ${subject} is taken; using ${name}.`, { field: field.name, rename: name });
    return { field: { ...field, name }, row };
  });
}
