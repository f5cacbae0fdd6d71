// Reads the head of a table of fields, such as "Offsets Name Length Format Description".
import type { PageLine } from './cells.js';

type Column = 'name' | 'length' | 'format';
type Radix = 10 | 16;

export interface Head {
  /** How each of a row's offsets is written. */
  offsets: Radix[];
  /** The columns between the offsets and the description. */
  columns: Column[];
}

type Word = Column | 'description' | 'offset' | 'offsets' | 'decimal' | 'hexadecimal';

/** No pattern asks for the end of a word, since a scraper may have glued the heads together. */
const WORDS: [Word, RegExp][] = [
  ['offsets', /^offsets/i],
  ['offset', /^offset/i],
  ['decimal', /^dec(?:imal)?/i],
  ['hexadecimal', /^hex(?:adecimal)?/i],
  ['name', /^(?:(?:field ?)?name(?: \(dim\))?|field|label)/i],
  ['length', /^(?:len(?:gth)?|size)(?: \(?(?:in )?bytes\)?)?/i],
  ['format', /^(?:format|(?:data )?type(?:\/value)?)/i],
  ['description', /^(?:description|meaning|contents?|comments?)/i],
];
/** MQ's tables end with a column of sample values. It is read as part of the description. */
const EXAMPLE_COLUMN = /(?:^|\s)example$/i;
const SEPARATORS = /^[\s.,:()/]+/;

const MAX_HEAD_LENGTH = 200;
/** A copy may have each head on a line of its own, and a second row for "Dec." and "Hex.". */
const MAX_HEAD_LINES = 9;

/** Reads the head that begins at a line, if one does. `end` is the index of the line after it. */
export function headAt(lines: readonly PageLine[], start: number): { head: Head; end: number } | undefined {
  const words: Word[] = [];
  let end = start;
  for (const { text } of lines.slice(start, start + MAX_HEAD_LINES)) {
    const further = wordsOf(text);
    if (!further) break;
    words.push(...further);
    end++;
  }
  const head = toHead(words, ['format,length,name']);
  return head && { head, end };
}

/** Reads a head that has all in one line but the column Name, and perhaps Format. */
export function namelessHeadAt(lines: readonly PageLine[], start: number): { head: Head; end: number } | undefined {
  const words = wordsOf(lines[start]?.text ?? '') ?? [];
  const head = words.length > 2 ? toHead(words, ['format,length', 'length']) : undefined;
  return head && { head, end: start + 1 };
}

/** Whether a line that `headAt` refuses is meant as a head. */
export function looksLikeHead({ text }: PageLine): boolean {
  const isShort = text.length <= MAX_HEAD_LENGTH && !text.endsWith('.');
  const hasHeads = [/\boffsets?\b/i, /\b(?:name|field)\b/i, /\b(?:len|length|size)\b/i].every((it) => it.test(text));
  return isShort && hasHeads && /^(?:offset|dec|hex|name|field)/i.test(text) && !/\b(?:the|of|to|is)\b/i.test(text);
}

/** The words of a line that holds nothing but heads. */
function wordsOf(text: string): Word[] | undefined {
  if (text.length > MAX_HEAD_LENGTH) return undefined;
  const words: Word[] = [];
  let rest = text.replace(EXAMPLE_COLUMN, '').replace(SEPARATORS, '');
  while (rest !== '') {
    const found = WORDS.find(([, pattern]) => pattern.test(rest));
    if (!found) return undefined;
    const [word, pattern] = found;
    words.push(word);
    rest = rest.replace(pattern, '').replace(SEPARATORS, '');
  }
  return words.length > 0 || EXAMPLE_COLUMN.test(text) ? words : undefined;
}

/** `shapes` has each set of columns that is accepted, in the order of the alphabet. */
function toHead(words: readonly Word[], shapes: readonly string[]): Head | undefined {
  const isAboutOffset = (word: Word | undefined): boolean => /offset|decimal/.test(word ?? '');
  const others = words.filter((word) => !isAboutOffset(word));
  const columns = others.at(-1) === 'description' ? others.slice(0, -1) : others;
  if (!isAboutOffset(words[0]) || !shapes.includes(columns.toSorted().join())) return undefined;
  return { offsets: radixesOf(words.filter(isAboutOffset)), columns: columns as Column[] };
}

function radixesOf(words: readonly Word[]): Radix[] {
  const named = new Set(words.filter((word) => word.endsWith('decimal')));
  const count = words.includes('offsets') ? 2 : words.filter((word) => word === 'offset').length;
  if (named.size > 0 && named.size >= count) return [...named].map((word) => (word === 'decimal' ? 10 : 16));
  return count > 1 ? [10, 16] : [10];
}
