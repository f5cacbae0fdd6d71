// Finds the format that a description suggests. Prose never changes a value, so this leads only to a note.
import type { DraftRow } from './draft.js';
import { allowsLength } from './formats.js';
import type { FieldFormat } from './model.js';

interface Hint {
  words: RegExp;
  /** The formats that manuals write for such a field. */
  written: readonly FieldFormat[];
  format: FieldFormat;
  /** The description must have this too. */
  beside?: RegExp;
  /** The description must not have this. */
  unless?: RegExp;
}

const BINARY: readonly FieldFormat[] = ['binary', 'signed'];
const ANY: readonly FieldFormat[] = [...BINARY, 'packed', 'ebcdic'];

/** Lists of bits and values follow the first sentences, and speak of other things. */
const MAX_SEARCHED_LENGTH = 400;

const CLOCK = /\bSTCK\b|\bstore[- ]clock\b|\bTOD[- ](?:clock|format|units?)\b|\btime-of-day (?:\(TOD\) )?clock\b/i;
const MAY_BE_NEGATIVE = /\bsigned\b|\boffset\b|\bdifference\b/i;
const DURATION = /\b(?:duration|elapsed|accumulated|cumulative|total|spent|(?:CPU|processor|wait|response) time)\b/i;
const HEXADECIMAL = /\bhex(?:adecimal)?\b(?! float)/i;
const COUNT = /^(?:the )?(?:number|count|length|offset|index)\b/i;

/** Of two whose words begin at the same place, the first wins. */
const HINTS: readonly Hint[] = [
  {
    words: /\bfloating[- ]point\b|\b(?:long|short) float(?:ing)?\b|\b(?:[ls]_)?float\b/i,
    written: ANY,
    format: 'float',
    unless: /\bIEEE\b|(?:binary|\bdecimal) floating|floating[- ]point (?:registers?|instructions?|operations?)/i,
  },
  { words: /\b0hhmmss[FC]?\b/i, written: ANY, format: 'packed-time' },
  { words: /\bmmssttt[FC]?\b/i, written: ANY, format: 'packed-duration' },
  { words: /\b0[01c]yyddd?[FC]?\b/i, written: ANY, format: 'packed-date' },
  { words: /\bdate\b/i, written: ['packed'], format: 'packed-date', unless: /yy|mmdd|hhmm|mmss/i },
  // These digits have no sign after them, so they are no packed number.
  { words: /\bhhmmss(?:th|tt|hh)\b|\bunsigned packed\b|\bpacked unsigned\b/i, written: ['packed'], format: 'hex' },
  // Neither format of the clock has a sign.
  { words: CLOCK, written: ANY, format: 'signed', beside: MAY_BE_NEGATIVE },
  { words: CLOCK, written: ANY, format: 'tod-duration', beside: DURATION },
  { words: CLOCK, written: ANY, format: 'tod-clock' },
  { words: /\bIP(?:v[46])? address\b/i, written: BINARY, format: 'ip-address', unless: COUNT },
  { words: HEXADECIMAL, written: ['packed'], format: 'hex' },
  // A number that is only shown in hexadecimal is still a number.
  { words: HEXADECIMAL, written: BINARY, format: 'hex', unless: /\b(?:shown|displayed|printed|bits?)\b/i },
];

/** Gives another format than the row's, and the words that speak for it. The words that come first decide. */
export function suggestFormat(row: DraftRow): { format: FieldFormat; words: string } | undefined {
  const { format, length } = row;
  if (format === undefined || typeof length !== 'number') return undefined;
  const text = row.description.slice(0, MAX_SEARCHED_LENGTH);
  const found = HINTS.flatMap((hint) => {
    const lengthOf = hint.words === CLOCK ? 'tod-clock' : hint.format;
    const fits = hint.written.includes(format) && allowsLength(lengthOf, length);
    const applies = fits && hint.beside?.test(text) !== false && !hint.unless?.test(text);
    const match = applies ? hint.words.exec(text) : null;
    return match ? [{ format: hint.format, words: match[0], index: match.index }] : [];
  });
  const [first] = found.toSorted((a, b) => a.index - b.index);
  return first?.format === format ? undefined : first;
}
