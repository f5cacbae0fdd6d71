// Collects the rows of one table.
import { quoted } from '../../../runtime/core/wording.js';
import type { Place } from '../../read/diagnostic.js';
import type { Doubt, DraftRow } from '../draft.js';
import { isFieldName } from '../names.js';
import type { PageLine } from './cells.js';
import type { Row } from './columns.js';
import { isFiller } from './row.js';
import { holdsRow, isStrayRow } from './stray-rows.js';

const ROW_REMEDY =
  'Give each row a line, with its offset, name, length and format apart. Or add the field in errata.json, and list the first words of this line under "ignore".';

/** RMF's way to say that the next rows are for one subtype. */
const EXTENSION = /^[\w ]{0,40}\bextension for sub-?types? \d[\w ,]{0,20}:?$/i;
const EXTENSION_WARNING =
  'The fields below are decoded for all subtypes. To limit them, put them under the headings "Subtype 1" and "Header section".';

function endOf({ length, elements = 1 }: Row, offset: number): number | undefined {
  return typeof length === 'number' && elements !== 'variable' ? offset + length * elements : undefined;
}

export class RowCollector {
  /** The offset of the row before. */
  lastOffset = -1;
  readonly #rows: DraftRow[];
  readonly #doubts: Doubt[];
  /** The field that further lines describe. */
  #current: DraftRow | undefined;
  /** Where the row before ends. */
  #end: number | undefined = 0;
  // The habits of the rows so far, by which a later one can be seen to have lost something.
  #hasBothOffsets = false;
  #hasFormatsInSmallLetters = false;

  constructor(rows: DraftRow[], doubts: Doubt[]) {
    this.#rows = rows;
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
    this.#current = undefined;
    if (holdsRow(row.description)) this.#doubt(line, 'A further row seems to be glued to this one, and is left out.');
    if (isLabel && row.elements !== undefined) {
      const problem = `${row.name} repeats a group of fields, and only the first group is decoded.`;
      const remedy = 'Give the group a section of its own, or list the first words of this line under "ignore".';
      this.#doubts.push({ text: line.text, at: line.at, message: `${problem} ${remedy}` });
    }
    if (isFiller(row) || row.format === 'structure') return;
    if (!isFieldName(row.name)) {
      this.#doubt(line, `This row is left out, since ${quoted(row.name)} is no name of a field.`);
      return;
    }
    const { name, length, format, formatText, description } = row;
    const at: Place = line.at;
    this.#current = { name, offset, otherOffset, length, format, formatText, description, overlay: false, at };
    if (row.elements !== undefined) this.#current.elements = row.elements;
    if (this.#mayLackFormat(row, line)) this.#current = { ...this.#current, format: undefined, formatText: '' };
    this.#rows.push(this.#current);
  }

  /** Adds lines that are no rows to the description of the row above. */
  addDescription(lines: readonly PageLine[]): void {
    for (const line of lines.filter(({ text }) => EXTENSION.test(text))) {
      this.#doubts.push({ text: line.text, at: line.at, message: EXTENSION_WARNING });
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
      `The line ${quoted(line.text)} looks like a row, but cannot be read for certain, and is left out.`,
    );
  }

  #doubt({ text, at }: PageLine, problem: string): void {
    this.#doubts.push({ text, at, message: `${problem} ${ROW_REMEDY}` });
  }

  /** Whether a row has one offset where the others have two, and does not follow on from the row before. */
  #mayHaveGluedOffsets({ decimal, hexadecimal }: Row): boolean {
    const isSingle = decimal === undefined || hexadecimal === undefined;
    return this.#hasBothOffsets && isSingle && (decimal ?? hexadecimal) !== this.#end;
  }

  /** Whether what was taken for the format is rather the first word of "Character count of the name". */
  #mayLackFormat({ formatText, description }: Row, { hasCells }: PageLine): boolean {
    const readsAsSentence = /^[A-Z][a-z]+(?: floating)?(?:[ -]point)?$/.test(formatText) && /^[a-z]/.test(description);
    return !hasCells && readsAsSentence && this.#hasFormatsInSmallLetters;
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
