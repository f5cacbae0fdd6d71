// Takes a row's name, length and format from its cells or words, in the order of the table's head.
import type { DraftRow } from '../draft.js';
import { formatNamed } from '../formats.js';
import type { FieldFormat } from '../model.js';
import { isFieldName, isPlainlyName } from '../names.js';
import { takeDimension } from './dimension.js';
import type { Head } from './head.js';
import { readOffsets, type Offsets } from './offsets.js';

export interface Row extends Omit<Offsets, 'rest'>, Pick<DraftRow, 'elements' | 'isVariable'> {
  /** Empty if it is missing. It need not be a valid name. */
  name: string;
  length: number | undefined;
  format: FieldFormat | 'structure' | undefined;
  /** What stands where the format should. */
  formatText: string;
  description: string;
}

const MAX_BIT_NAMES = 32;

export const WHOLE_NUMBER = /^\d{1,9}$/;
export const UNUSED =
  /^\(?(?:reserved|unused|not used|(?:for )?(?:IBM )?internal use)(?:$|[^\w ]| \W| (?:for|by|field|bytes?|space|only)\b)/i;
const VARIABLE = /^(?:var\.?|variable|varies|varying)$/i;
const NO_NAME = /^(?:[*–—-]+|\(?(?:reserved|unused|filler|padding|n\/a)\)?\.?)$/i;
/** Stands in place of a name, over the fields that it is made of. */
const LABEL = /^(?:[A-Za-z-]+ ){1,4}(?:header|section)(?: |$)|^Standard (?:SMF )?Header(?: |$)/;

/** Words that change the meaning of a format word before them, as in "binary (signed)". */
const SECOND_FORMAT_WORD = /^(?:\(\w+\)|(?:un)?signed|binary|packed|decimal|integer|string|float\w*|hex\w*)$/;

/** Gives a row for each way in which the offsets can be read. */
export function readRow(tokens: readonly string[], areCells: boolean, head: Head): Row[] {
  return readOffsets(tokens, head).map(({ decimal, hexadecimal, rest }) => {
    const row: Row = {
      decimal,
      hexadecimal,
      name: '',
      length: undefined,
      format: undefined,
      formatText: '',
      description: '',
    };
    for (const column of head.columns) {
      if (column === 'length' && VARIABLE.test(rest[0] ?? '')) row.isVariable = true;
      if (column === 'name') Object.assign(row, takeDimension(rest));
      if (column === 'name') row.name = takeName(rest, areCells, head);
      else if (column === 'length') row.length = takeLength(rest);
      else Object.assign(row, takeFormat(rest, areCells, head));
    }
    return { ...row, description: rest.join(' ').replaceAll('\n', ' ') };
  });
}

function takeLength(tokens: string[]): number | undefined {
  const token = tokens[0] ?? '';
  if (WHOLE_NUMBER.test(token)) return Number(tokens.shift());
  // A word such as "variable" stands in its place, or the cell is empty.
  const isOneFormat = formatNamed(tokens.slice(0, 2).join(' ')) === 'float';
  if (formatNamed(tokens[1] ?? '') && !isOneFormat) tokens.shift();
  return undefined;
}

function takeFormat(tokens: string[], areCells: boolean, { columns }: Head): Pick<Row, 'format' | 'formatText'> {
  if (!areCells) joinFloatWords(tokens);
  const hasTwoWords = !areCells && formatNamed(tokens[0] ?? '') && SECOND_FORMAT_WORD.test(tokens[1] ?? '');
  if (hasTwoWords) tokens.unshift(tokens.splice(0, 2).join(' '));
  const formatText = tokens[0] ?? '';
  const format = /^structure$/i.test(formatText) ? 'structure' : formatNamed(formatText);
  const isUnknownFormat = columns.at(-1) !== 'format' && !WHOLE_NUMBER.test(formatText);
  if (format !== undefined || isUnknownFormat || hasTwoWords) tokens.shift();
  return { format, formatText };
}

/** Makes one token of "long floating point" and its like. */
function joinFloatWords(tokens: string[]): void {
  const count = [3, 2].find((words) => formatNamed(tokens.slice(0, words).join(' ')) === 'float');
  if (count !== undefined) tokens.unshift(tokens.splice(0, count).join(' '));
}

function takeName(tokens: string[], areCells: boolean, { columns }: Head): string {
  const first = tokens[0];
  if (first === undefined || WHOLE_NUMBER.test(first)) return '';
  const isLast = columns.at(-1) === 'name';
  const text = areCells ? first : tokens.join(' ');
  if (isLast && UNUSED.test(text)) return '';
  if (!isPlainlyName(tokens[0] ?? '') && LABEL.test(text)) return '';
  // Before the description, a word of prose means that the name is missing or in doubt. It is refused as a name later.
  const isDoubtful = isLast && !isPlainlyName(firstName(first)) && !(areCells && tokens.length > 1);
  if (isDoubtful && !NO_NAME.test(first)) return tokens.length > 1 ? tokens.join(' ') : `${first}?`;
  const name = tokens.splice(0, isLast ? 1 : countNames(tokens)).join('\n');
  return NO_NAME.test(name) ? '' : firstName(name);
}

/** Counts the tokens up to the length: the field's name, and those of its bits. */
function countNames(tokens: readonly string[]): number {
  const end = tokens
    .slice(0, MAX_BIT_NAMES + 2)
    .findIndex((token, index) => index > 0 && (!isPlainlyName(token) || formatNamed(token) !== undefined));
  return WHOLE_NUMBER.test(tokens[end] ?? '') ? end : 1;
}

/** The field's own name in a cell that may list the names of its bits too. A long name may be broken at an underscore. */
function firstName(cell: string): string {
  const joined = cell.replace(/(?<=_)\s|\s(?=_)/g, '');
  const [first = '', ...others] = joined.split(/\s+/);
  return isFieldName(first) && others.every(isPlainlyName) ? first : joined.replaceAll('\n', ' ');
}
