// Notices rows that could not be read, as when an offset is no number or the cells are glued together.
import { formatNamed } from '../formats.js';
import type { PageLine } from './cells.js';

const FORMAT_WORDS = ['binary', 'unsigned', 'signed', 'bitstring', 'ebcdic', 'character', 'packed'];
const inEachCase = (word: string): string[] => [word, word.toUpperCase(), word.charAt(0).toUpperCase() + word.slice(1)];

const FORMAT = `(?:${FORMAT_WORDS.flatMap(inEachCase).join('|')})`;
const NAME = '[A-Z][A-Z0-9_$#@]{0,40}';
const LENGTH = String.raw` ?\d{1,5} ?`;
/** What may stand for an offset. Without it, "the RACF 8 character id" would be a row. */
const OFFSET = String.raw`(?:\b\d[\dA-F]{0,9} ?|(?:\b10 A|\b(?!A )[A-F][\dA-F]{0,3}|\bvar[a-z]{0,6}|\bn|\.\.\.|[*)']) )`;

const NAME_FIRST = new RegExp(`(?:^(?!A )|${OFFSET})${NAME}${LENGTH}${FORMAT}`);
const NAME_LAST = new RegExp(`(?:^|${OFFSET})${FORMAT}${LENGTH}[A-Z][A-Z0-9_]`);

/** `cells` has the offsets and the name. */
export const GLUED_ROW = new RegExp(
  String.raw`^(?<cells>\d[\w$#@()' ]{1,60}?) ?(?<length>\d{1,5}) ?(?<format>${FORMAT})`,
);

export function holdsRow(text: string): boolean {
  return NAME_FIRST.test(text) || NAME_LAST.test(text);
}

export function isStrayRow({ text, tokens, hasCells }: PageLine): boolean {
  const isLength = (token = ''): boolean => /^\d+$/.test(token);
  const isFormatBesideLength = (token: string, index: number): boolean =>
    formatNamed(token) !== undefined && (isLength(tokens[index - 1]) || isLength(tokens[index + 1]));
  return holdsRow(text) || (hasCells && tokens.length > 2 && tokens.some(isFormatBesideLength));
}
