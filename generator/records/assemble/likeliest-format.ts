// Guesses the format that an erratum should give a row whose own is missing or unknown.
import type { DraftRow } from '../draft.js';
import { formatNamed } from '../formats.js';
import type { FieldFormat } from '../model.js';

const MAX_NUMBER_LENGTH = 8;

/** The assembler's letters, which vendors use, and other words that tell. */
const SIGNS: [RegExp, FieldFormat][] = [
  [/^(?:C|CL\d+|A|text|string|alpha\w*|name)$/i, 'ebcdic'],
  [/^(?:P|PL\d+|PD|decimal)$/i, 'packed'],
  [/^(?:[BFHX]|[BFX]L\d+)$/i, 'binary'],
];

export function likeliestFormat({ formatText, length = 0 }: DraftRow): FieldFormat {
  const [word = ''] = formatText.split(/[ (]/);
  const told = formatNamed(word) ?? SIGNS.find(([pattern]) => pattern.test(word))?.[1];
  return told ?? (length > MAX_NUMBER_LENGTH ? 'ebcdic' : 'binary');
}
