// Splits lines into sentences. Where the lines happen to be broken makes no difference, as long as the sentences have
// their full stops.
import type { Place } from '../../read/diagnostic.js';
import type { System } from '../model.js';
import { Cursor, NO_VOCABULARY, systemOf } from './cursor.js';
import { takeSystems } from './qualifiers.js';
import { isInCapitals, isPunctuation, keywords, wordsOf, type Word } from './words.js';

/** What the splitter needs to know of a line. */
export interface ProseLine {
  kind: 'heading' | 'item' | 'row' | 'text';
  text: string;
  at: Place;
  /** No empty line stands before it. */
  followsDirectly: boolean;
}

export interface Sentence {
  /** The whole sentence on one line. */
  text: string;
  at: Place;
  /** Its words, without its label and its final punctuation. */
  words: Word[];
  /** The systems of a label such as "z/OS:", before it or earlier in its paragraph. Empty: there is none. */
  systems: System[];
  /** The lines that it stands on. */
  lines: ProseLine[];
}

interface PlacedWord extends Word {
  line: ProseLine;
  startsLine: boolean;
}

/** Capitalized at the start of a line, one of these opens a sentence even if the line before has no full stop. */
export const OPENER = /^(?:Required|Mandatory|Relevant|Default|Possible|Only|Optional)\b/;

const TERMINATORS = keywords('. ; ! ?');
/** A question mark is not among them, since a question states no rule. */
const FINAL_MARKS = keywords('. ; ! ,');
/** A sentence cannot end with one of these. */
const DANGLING = keywords(`, = ( / & - the a an is are be not no never longer only also always and or but if when unless
  except for with in on under by to of as than function functions`);
/** In lower case, one of these goes on with the sentence before, even after an empty line. */
const CONNECTIVES = keywords('if when unless except for with in on under by to and or but only');
const LEAD_IN_WORDS = keywords('for with in if when unless function functions');
const SEPARATORS = keywords(', / and or');

/** So many words after a line break or a full stop decide whether a sentence ends there. */
const LOOKAHEAD = 24;

export function sentencesOf(lines: readonly ProseLine[]): Sentence[] {
  const sentences: Sentence[] = [];
  let label: System[] = [];
  let isLabelAlone = false;
  for (const words of splitIntoSentences(lines.flatMap(placedWordsOf))) {
    const [first] = words;
    // A label holds to the end of its paragraph. On a line of its own, it holds until the next label or heading.
    if (startsParagraph(first) && (!isLabelAlone || first.line.kind === 'heading')) label = [];
    const cursor = new Cursor(words, NO_VOCABULARY);
    const own = words.slice(0, 2).some(systemOf) ? cursor.attempt(() => takeLabel(cursor)) : undefined;
    label = own ?? label;
    if (own) isLabelAlone = cursor.isAtEnd;
    const { file, line, column } = first.line.at;
    sentences.push({
      text: textOf(words),
      at: { file, line, column: column + first.start },
      words: withoutFinalMarks(cursor.rest),
      systems: label,
      lines: [...new Set(words.map(({ line }) => line))],
    });
  }
  return sentences;
}

/** A line is split into sentences more than once: to find its lists of values, and to read its prose. */
const wordsByLine = new WeakMap<ProseLine, PlacedWord[]>();

function placedWordsOf(line: ProseLine): PlacedWord[] {
  let words = wordsByLine.get(line);
  if (words) return words;
  words = wordsOf(line.text).map(({ text, key, start, end }, index) => {
    return { text, key, start, end, line, startsLine: index === 0 };
  });
  wordsByLine.set(line, words);
  return words;
}

type Words = [PlacedWord, ...PlacedWord[]];

function splitIntoSentences(words: readonly PlacedWord[]): Words[] {
  const sentences: Words[] = [];
  for (const [index, word] of words.entries()) {
    const current = sentences.at(-1);
    const ahead = (): PlacedWord[] => words.slice(index, index + LOOKAHEAD);
    if (current && !endsBefore(current, word, ahead)) current.push(word);
    else sentences.push([word]);
  }
  return sentences;
}

/** Whether a sentence ends before a word. `ahead` gives the words from that one on. */
function endsBefore(sentence: Words, word: PlacedWord, ahead: () => PlacedWord[]): boolean {
  const last = sentence.at(-1) ?? sentence[0];
  const beforeLast = sentence.at(-2);
  if (TERMINATORS.has(word.key) || word.key === ')') return word.startsLine && startsParagraph(word);
  if (TERMINATORS.has(last.key)) return !(beforeLast && isInCapitals(beforeLast) && continuesList(ahead()));
  if (last.key === ')' && TERMINATORS.has(beforeLast?.key ?? '')) return true;
  if (word.startsLine && (word.line.kind === 'heading' || last.line.kind === 'heading')) return true;
  if (DANGLING.has(last.key)) return word.startsLine && word.line.kind === 'row';
  if (systemOf(word) && last.key !== ':' && startsWithLabel(ahead(), word.startsLine)) return true;
  if (!word.startsLine) return false;

  if (startsParagraph(word)) return !goesOnInNextParagraph(sentence, word, ahead());
  if (/^(?:For|On|In|Under)$/.test(word.text) && startsWithLabel(ahead(), true)) return true;
  return OPENER.test(word.text) && !isLeadIn(sentence) && !(last.key === ':' && startsWithLabel(sentence, true));
}

/** "For function ADD:" qualifies what follows it. */
function isLeadIn(sentence: Words): boolean {
  const isForSystems = startsWithLabel(sentence, false);
  return sentence.at(-1)?.key === ':' && LEAD_IN_WORDS.has(sentence[0].key) && !isForSystems;
}

function startsParagraph({ startsLine, line }: PlacedWord): boolean {
  return startsLine && (!line.followsDirectly || line.kind !== 'text');
}

function goesOnInNextParagraph(sentence: Words, word: PlacedWord, ahead: readonly PlacedWord[]): boolean {
  if (word.line.kind === 'row') return false;
  if (word.line.kind === 'text' && (CONNECTIVES.has(word.text) || isLeadIn(sentence))) return true;
  // "Relevant for functions:" goes on in the items of its list.
  const hasColon = sentence.slice(0, LOOKAHEAD).some(({ key }, index) => key === ':' && !isLabelEnd(sentence, index));
  if (!hasColon || OPENER.test(word.text) || systemOf(word)) return false;
  const wordsOfLine = ahead.filter(({ line }) => line === word.line);
  return word.line.kind === 'item' || isListOfNames(wordsOfLine);
}

function isLabelEnd(sentence: Words, index: number): boolean {
  return (
    startsWithLabel(sentence.slice(0, index + 1), false) && !sentence.slice(0, index).some(({ key }) => key === ':')
  );
}

/** Whether the words after a full stop or semicolon are only further names, as in "Relevant for ADD; LIST." */
function continuesList(ahead: readonly PlacedWord[]): boolean {
  const end = ahead.findIndex((word, index) => TERMINATORS.has(word.key) || (index > 0 && startsParagraph(word)));
  const words = end < 0 ? ahead : ahead.slice(0, end);
  return !words.some(({ key }) => RULE_WORD.test(key)) && words[0]?.line.kind !== 'row' && isListOfNames(words);
}

const RULE_WORD = new RegExp(`${OPENER.source}|^(?:output|input|single)$`, 'i');

/** Whether words are names in capitals, with a separator between each two. */
function isListOfNames(words: readonly Word[]): boolean {
  const isName = (word: Word | undefined): boolean => !!word && isInCapitals(word) && !SEPARATORS.has(word.key);
  const fits = (word: Word, index: number): boolean =>
    isName(word) ? !isName(words[index - 1]) && !systemOf(word) : SEPARATORS.has(word.key) || isPunctuation(word);
  return words.some(isName) && words.every(fits);
}

/** Within a line only "z/OS:" is a label. At the start of one, so are "In z/OS," and "z/OS only". */
function startsWithLabel(words: readonly Word[], isAtLineStart: boolean): boolean {
  const cursor = new Cursor(words, NO_VOCABULARY);
  const hasPreposition = cursor.take('for', 'on', 'in', 'under');
  if (!takeSystems(cursor)) return false;
  const hasOnly = cursor.take('only');
  if (cursor.take(':')) return true;
  return isAtLineStart && (hasPreposition ? cursor.take(',') : hasOnly);
}

/** "z/OS:", "For BS2000 only:", "In z/VSE," or just "z/OS" with no full stop. */
function takeLabel(cursor: Cursor): System[] | undefined {
  cursor.take('for', 'on', 'in', 'under');
  const systems = takeSystems(cursor);
  if (!systems) return undefined;
  return cursor.isAtEnd || cursor.takePhrase('only? :', ',') ? systems : undefined;
}

function withoutFinalMarks(words: readonly Word[]): Word[] {
  const length = words.findLastIndex(({ key }) => !FINAL_MARKS.has(key)) + 1;
  return words.slice(0, length);
}

/** Puts a sentence on one line, with no blank before a comma or a full stop. */
function textOf(words: Words): string {
  const pieces: string[] = [];
  let start = words[0].start;
  for (const [index, { line, end }] of words.entries()) {
    const next = words[index + 1];
    if (next?.line === line) continue;
    pieces.push(line.text.slice(start, end));
    start = next?.start ?? 0;
  }
  return pieces.join(' ').replace(/ ([,.;:])(?= |$)/g, '$1');
}
