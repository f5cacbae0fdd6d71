// A field of variable length, which runs to the end of its occurrence.
import type { DraftRow, DraftTable } from '../draft.js';
import { holderOf, referencesOf } from '../locator.js';
import type { RecordField, Section } from '../model.js';
import { targetOf, type Reporter } from './reporter.js';

/** `rows` are those of its table. */
export function toVariableField(row: DraftRow, rows: readonly DraftRow[], reporter: Reporter): RecordField | undefined {
  const { name, offset, format, description, at } = row;
  const leftOut = `${name} is left out, since its length is variable`;
  const later = rows.slice(rows.indexOf(row) + 1).find((it) => it.offset >= offset && !it.overlay);
  const follower = later ?? rows.find((it) => it.offset > offset && !it.overlay);
  if (follower && !row.overlay) {
    reporter.warn(at, `${leftOut} and ${follower.name} follows it.`, { field: name, length: 'BYTES' });
    return undefined;
  }
  if (row.elements !== undefined && row.elements !== 1) {
    reporter.warn(at, `${leftOut} and it is an array.`, { field: name, length: 'BYTES' });
    return undefined;
  }
  if (format !== 'ebcdic' && format !== 'hex') {
    reporter.warn(at, `${leftOut}, which only EBCDIC and hex allow.`, { field: name, format: 'hex' });
    return undefined;
  }
  return { name, offset, length: 0, variable: true, format, description };
}

/** IBM's triplet for texts that each have a length field may give the size of them all. */
export function noteEqualLengths(table: DraftTable, { name, locators, fields }: Section, reporter: Reporter): void {
  const [before, text] = fields.slice(-2);
  const isLength = before?.format === 'binary' && /\b(?:length|size)\b/i.test(before.description);
  if (!text?.variable || !isLength) return;
  const hasOwnLength = locators.flatMap(referencesOf).some(({ section }) => section === name);
  if (hasOwnLength || locators.some(holderOf)) return;
  const lead = `All ${name} sections of a record are taken to have one length. If each ends with its ${before.name} bytes of ${text.name}`;
  reporter.note(table.at, lead, { ...targetOf(table), locate: { length: `${text.offset} + ${before.name}` } });
}
