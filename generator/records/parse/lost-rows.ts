// Works out the field that an erratum could add for a row that is left out.
import type { AddedField } from '../draft.js';
import { formatNamed } from '../formats.js';
import { isFieldName, isPlainlyName } from '../names.js';
import { UNUSED, type Row } from './columns.js';
import { GLUED_ROW } from './stray-rows.js';

const WORDS_OF_NAME = 4;
const MAX_WORD_LENGTH = 20;
const MAX_DESCRIPTION_LENGTH = 200;
const STANDARD_HEADER = /^standard (?:SMF )?(?:record )?header\b/i;
const SPARE = /^\W*(?:reserved|unused|spare|filler|padding|pad|alignment)\b/i;

/** Whether a row stands for the standard header as a whole, as the first of TCP/IP's tables does. */
export function isStandardHeader({ name, description }: Row, offset: number): boolean {
  return offset === 0 && name === '' && STANDARD_HEADER.test(description);
}

/** Whether a row has no name, although its bytes are in use. */
export function isNamelessData({ name, length, format, description }: Row): boolean {
  const hasBytes = length === undefined ? format !== undefined : length > 0;
  const isInUse = description !== '' && !UNUSED.test(description) && !SPARE.test(description);
  return name === '' && format !== 'structure' && hasBytes && isInUse;
}

/** A row with no name that can be used is named after its first words. One with no format is likeliest binary. */
export function fieldOfRow({ name, length, format, description }: Row, offset: number): AddedField | undefined {
  if (!length || format === 'structure') return undefined;
  const field = isPlainlyName(name) ? name : nameFrom(name || description, offset);
  const described = description !== '' && { description: description.slice(0, MAX_DESCRIPTION_LENGTH) };
  return { field, add: true, offset, length, format: format ?? 'binary', ...described };
}

function nameFrom(text: string, offset: number): string {
  const [phrase = ''] = text.toUpperCase().split(/[.,;:(]/);
  const words = (phrase.match(/[A-Z\d]+/g) ?? []).filter((word) => !/^(?:AN?|THE|OF|TO)$/.test(word));
  const shortened = words.slice(0, WORDS_OF_NAME).map((word) => word.slice(0, MAX_WORD_LENGTH));
  const name = shortened.join('_');
  return isFieldName(name) ? name : `FIELD_${offset}`;
}

/** Reads a row whose cells are glued together, as in "3220SMFTWO4binary", if its two offsets bear each other out. */
export function fieldOfGluedRow(text: string): AddedField | undefined {
  const { cells = '', length = '', format: word = '' } = GLUED_ROW.exec(text)?.groups ?? {};
  const format = formatNamed(word);
  // A name may end in digits, so a length that is glued to it is certain only if it has one.
  if (length.length > 1 && !text.startsWith(`${cells} `)) return undefined;
  const glued = cells.replace(/X'|[ ()']/g, '');
  for (const digits of [5, 4, 3, 2, 1]) {
    const offset = Number(glued.slice(0, digits));
    const offsets = `${offset}${offset.toString(16).toUpperCase()}`;
    const field = glued.slice(offsets.length);
    const isBorneOut = glued.startsWith(offsets) && isFieldName(field) && Number(length) > 0;
    if (format && isBorneOut) return { field, add: true, offset, length: Number(length), format };
  }
  return undefined;
}
