// Collects the rows of one table.
import { quoted } from '../../../runtime/core/wording.js';
import type { Place } from '../../read/diagnostic.js';
import type { AddedField, Doubt, DraftRow, DraftTable } from '../draft.js';
import { isFieldName } from '../names.js';
import type { PageLine } from './cells.js';
import type { Row } from './columns.js';
import { extensionSubtypes, isUnclearExtension } from './extensions.js';
import { fieldOfGluedRow, fieldOfRow, isNamelessData, isStandardHeader } from './lost-rows.js';
import { isFiller } from './row.js';
import { holdsRow, isStrayRow } from './stray-rows.js';

const UNCLEAR_EXTENSION =
  'The subtypes of this line cannot be read, so it changes nothing. Write "Header extension for subtype 1:".';
const NO_NAME_COLUMN =
  'This table has no Name column, so its rows are left out. Add the column, or add each field with an erratum.';

function endOf({ length, elements = 1 }: Row, offset: number): number | undefined {
  return typeof length === 'number' && elements !== 'variable' ? offset + length * elements : undefined;
}

/** Whether what was taken for the format may be the first word of "Character count of the name". */
function readsAsSentence({ formatText, description }: Row, { hasCells }: PageLine): boolean {
  return !hasCells && /^[A-Z][a-z]+(?: floating)?(?:[ -]point)?$/.test(formatText) && /^[a-z]/.test(description);
}

export class RowCollector {
  /** The offset of the row before. */
  lastOffset = -1;
  readonly #table: DraftTable;
  readonly #doubts: Doubt[];
  /** The names that messages have offered for rows that have none. */
  readonly #offered = new Set<string>();
  /** The subtypes of the extension that the rows are in. */
  #subtypes: number[] | undefined;
  /** The field that further lines describe. */
  #current: DraftRow | undefined;
  /** Where the row before ends. */
  #end: number | undefined = 0;
  // The habits of the rows so far, by which a later one can be seen to have lost something.
  #hasBothOffsets = false;
  #hasFormatsInSmallLetters = false;

  constructor(table: DraftTable, doubts: Doubt[]) {
    this.#table = table;
    this.#doubts = doubts;
  }

  addRow(row: Row, line: PageLine): void {
    if (this.#mayHaveGluedOffsets(row)) {
      this.doubtRow(line);
      this.#current = undefined;
      return;
    }
    const { offset, otherOffset } = this.#chooseOffset(row);
    this.lastOffset = offset;
    this.#hasBothOffsets ||= row.decimal === row.hexadecimal;
    this.#hasFormatsInSmallLetters ||= row.format !== undefined && /^[a-z]/.test(row.formatText);
    const isLabel = row.format === 'structure';
    if (isLabel) this.#end = offset;
    else this.#end = endOf(row, offset);
    this.#table.end = this.#end;
    this.#current = undefined;
    if (holdsRow(row.description)) this.#doubt(line, 'A further row seems to be glued to this one, and is left out.');
    if (isStandardHeader(row, offset)) {
      this.#table.opensRecord = true;
      this.#allowIgnoring(line);
    } else if (isNamelessData(row)) {
      this.#noteNameless(row, offset, line);
    }
    if (isLabel && row.elements !== undefined) {
      const problem = `${row.name} repeats a group of fields, and only the first group is decoded.`;
      this.#doubt(line, `${problem} The group needs a section of its own.`);
    }
    if (isFiller(row) || row.format === 'structure') return;
    if (!isFieldName(row.name)) {
      this.#doubt(
        line,
        `This row is left out, since ${quoted(row.name)} is no name of a field.`,
        this.#offer(row, offset),
      );
      return;
    }
    const { name, length, format, formatText, description } = row;
    const at: Place = line.at;
    this.#current = { name, offset, otherOffset, length, format, formatText, description, overlay: false, at };
    if (row.isVariable) this.#current.isVariable = true;
    if (row.elements !== undefined) this.#current.elements = row.elements;
    if (format !== undefined && readsAsSentence(row, line)) this.#current.isFormatInDoubt = true;
    if (this.#hasFormatsInSmallLetters && readsAsSentence(row, line)) {
      this.#current = { ...this.#current, format: undefined, formatText: '' };
    }
    if (this.#subtypes) this.#current.subtypes = this.#subtypes;
    this.#table.rows.push(this.#current);
  }

  /** Limits the next rows to the subtypes that a line names. */
  beginExtension(line: PageLine): void {
    this.#subtypes = extensionSubtypes(line);
    this.#allowIgnoring(line);
    this.#current = undefined;
  }

  noteMissingNames({ text, at }: PageLine): void {
    this.#doubts.push({ text, at, message: NO_NAME_COLUMN, severity: 'note', isHead: true, table: this.#table.at });
  }

  /** Adds lines that are no rows to the description of the row above. */
  addDescription(lines: readonly PageLine[]): void {
    for (const line of lines.filter(isUnclearExtension)) {
      this.#doubts.push({ text: line.text, at: line.at, message: UNCLEAR_EXTENSION });
    }
    const texts: string[] = [];
    for (const line of lines) {
      if (isStrayRow(line)) {
        this.doubtRow(line);
        break;
      }
      texts.push(line.text);
    }
    for (const line of lines.slice(texts.length + 1)) if (isStrayRow(line)) this.doubtRow(line);
    if (this.#current) this.#current.description = [this.#current.description, ...texts].join(' ').trim();
  }

  doubtRow(line: PageLine): void {
    this.#doubt(
      line,
      `The line ${quoted(line.text)} looks like a row, but cannot be read for certain, and is left out. Give each row a line, with its cells apart.`,
      fieldOfGluedRow(line.text),
    );
  }

  #doubt({ text, at }: PageLine, message: string, field?: AddedField): void {
    this.#doubts.push({ text, at, message, table: this.#table.at, field });
  }

  #allowIgnoring({ text, at }: PageLine): void {
    this.#doubts.push({ text, at, message: '', severity: 'silent' });
  }

  #noteNameless(row: Row, offset: number, { text, at }: PageLine): void {
    const field = this.#offer(row, offset);
    const message = `The row at offset ${offset} is left out, since it has no name${row.format ? '' : ' and no known format'}.`;
    this.#doubts.push({ text, at, message, severity: 'note', table: this.#table.at, field });
  }

  /** An erratum cannot add a field to an extension alone, so none is offered there. */
  #offer(row: Row, offset: number): AddedField | undefined {
    const added = this.#subtypes ? undefined : fieldOfRow(row, offset);
    if (!added) return undefined;
    const field = this.#offered.has(added.field) ? `${added.field}_${offset}` : added.field;
    this.#offered.add(field);
    return { ...added, field };
  }

  /** Whether a row has one offset where the others have two, and does not follow on from the row before. */
  #mayHaveGluedOffsets({ decimal, hexadecimal }: Row): boolean {
    const isSingle = decimal === undefined || hexadecimal === undefined;
    return this.#hasBothOffsets && isSingle && (decimal ?? hexadecimal) !== this.#end;
  }

  /** Of two offsets that disagree, it takes the decimal one, unless only the other follows on from the row before. */
  #chooseOffset({ decimal, hexadecimal }: Row): Pick<DraftRow, 'offset' | 'otherOffset'> {
    if (decimal === undefined || hexadecimal === undefined || decimal === hexadecimal) {
      return { offset: decimal ?? hexadecimal ?? 0, otherOffset: undefined };
    }
    if (hexadecimal === this.#end) return { offset: hexadecimal, otherOffset: decimal };
    return { offset: decimal, otherOffset: hexadecimal };
  }
}
