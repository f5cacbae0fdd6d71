// Reads what the prose before a table says of its section: where it is, and whether it occurs only once.
import type { DraftLocator, LocatorKey } from '../draft.js';
import { FIELD_NAME, isPlainlyName } from '../names.js';
import type { PageLine } from './cells.js';
import { saysOnce } from './once.js';

/** "Offset: 244 + SMF14SDC". The colon marks our own notation, in which more than a name may follow. */
const WITH_COLON = /^(when|triplet|offset|length|number|size|next|each|among) ?: ?(.+)/i;
/** "Offset SMF30IOF", in a sentence or on two lines. A scraper may have glued the two together. */
const BEFORE_NAME = new RegExp(
  String.raw`(offset|length|number)(?: field)?(?: is| in)?[\s:=(–—-]{0,4}(?=(${FIELD_NAME})(.*))`,
  'gi',
);
/** A table of its own: the three words, and below them the three names. */
const AS_TABLE = new RegExp(String.raw`offset\slength\snumber\s(${FIELD_NAME})\s(${FIELD_NAME})\s(${FIELD_NAME})`, 'i');
/** A name that a remark follows, as in "SMF30SON - This field is always 1". */
const NAME_AND_REMARK = new RegExp(String.raw`^${FIELD_NAME}(?:[.,;]|\s?[(–—-]?\s?(?<=\W)[A-Za-z][a-z]+\s)`);
/** What follows a name that is only the start of a sum. */
const ARITHMETIC = /^ ?(?:[+*/]|- ?\d+$|(?:plus|minus|times) )/;

/** Prose may begin with these words too, as in "Size: 24", "Size: variable" or "Next: Storage section". */
const REMARK = /^(?![Rr]est$)(?:\d+|[A-Z]?[a-z]+)$|\w\s+\w|[.,;]/;
const PROSE_AFTER: Partial<Record<LocatorKey, RegExp>> = { size: REMARK, next: REMARK, each: /[.,;]/, among: /[.,;]/ };

export interface SectionProse {
  locators: DraftLocator[];
  once: boolean;
  /** The prose without the lines that only locate. */
  description: string;
}

/** A name that follows one of the three words. */
interface Mention {
  key: LocatorKey;
  text: string;
  line: PageLine;
  /** How sure it is that this is the triplet, and not a word of prose. */
  weight: number;
}

export function readSectionProse(lines: readonly PageLine[]): SectionProse {
  const locators: DraftLocator[] = [];
  const plain: PageLine[] = [];
  for (const line of lines) {
    const part = partIn(line);
    if (part) addPart(locators, part.key, part.text, line);
    else plain.push(line);
  }
  const mentions = findMentions(plain);
  for (const key of ['offset', 'length', 'number'] as const) addMentions(locators, key, mentions);
  const names = new Set(mentions.map(({ text }) => text));
  const prose = plain.map(({ text }) => text).filter((text) => !isOnlyLocating(text, names));
  return { locators, once: saysOnce(prose), description: prose.join(' ') };
}

function partIn(line: PageLine): { key: LocatorKey; text: string } | undefined {
  const [, word, text] = WITH_COLON.exec(line.text) ?? [];
  if (word === undefined || text === undefined) return undefined;
  const key = keyOf(word);
  return (PROSE_AFTER[key] ?? NAME_AND_REMARK).test(text) ? undefined : { key, text };
}

/** Whether a line begins to say where a section is. No heading stands between such a line and the table. */
export function opensLocator({ text }: PageLine): boolean {
  return /^(?:when|triplet|each|among) ?: ?\S|^offset(?:$| ?:| \S+$)/i.test(text);
}

/** A word that comes again begins another way to find the section. */
function addPart(locators: DraftLocator[], key: LocatorKey, text: string, { at }: PageLine): void {
  const last = locators.at(-1);
  if (last && !last[key]) last[key] = { text, at };
  else locators.push({ [key]: { text, at } });
}

/** Takes the surest mention of a word. Another name that is as sure is its rival. */
function addMentions(locators: DraftLocator[], key: LocatorKey, mentions: readonly Mention[]): void {
  const [best, ...others] = mentions.filter((it) => it.key === key).sort((a, b) => b.weight - a.weight);
  if (!best || locators.at(-1)?.[key]) return;
  const rival = others.find(({ weight, text }) => weight === best.weight && text !== best.text)?.text;
  const locator = locators.pop() ?? {};
  locators.push({ ...locator, [key]: { text: best.text, at: best.line.at, ...(rival && { rival }) } });
}

function findMentions(lines: readonly PageLine[]): Mention[] {
  const mentions: Mention[] = [];
  for (const [index, line] of lines.entries()) {
    const text = `${line.text}\n${lines[index + 1]?.text ?? ''}`;
    const [, offset, length = '', number = ''] = AS_TABLE.exec(text) ?? [];
    if (offset !== undefined && [offset, length, number].every(isPlainlyName)) {
      return Object.entries({ offset, length, number }).map(([key, name]) => ({
        key: keyOf(key),
        text: name,
        line,
        weight: 1,
      }));
    }
    for (const match of text.matchAll(BEFORE_NAME)) {
      const mention = match.index < line.text.length ? toMention(match, line) : undefined;
      if (mention) mentions.push(mention);
    }
  }
  return mentions;
}

function toMention(
  { 0: start, 1: word = '', 2: name = '', 3: rest = '', index, input }: RegExpExecArray,
  line: PageLine,
): Mention | undefined {
  const isWithinName = /[\w$#@]/.test(input.charAt(index - 1)) && !/^[A-Z][a-z]/.test(word);
  const opensLine = index === 0;
  // A name in small letters counts only if it stands alone with its word.
  const standsAlone = opensLine && rest === '' && start !== word;
  if (isWithinName || !(isPlainlyName(name) || standsAlone)) return undefined;
  const weight = Number(opensLine) + 2 * Number(isPlainlyName(name));
  return { key: keyOf(word), text: ARITHMETIC.test(rest) ? name + rest : name, line, weight };
}

function keyOf(word: string): LocatorKey {
  return word.toLowerCase() as LocatorKey;
}

function isOnlyLocating(text: string, names: ReadonlySet<string>): boolean {
  const words = text.split(/[\s:,]+/).filter(Boolean);
  return words.every((word) => names.has(word) || /^(?:offset|length|number)$/i.test(word));
}
