// Proposes repairs for a sentence that the grammar could not take.
import distance from 'leven';
import type { Cursor } from './cursor.js';
import { isQuoted, keywords, wordsOf, type Word } from './words.js';

/** A sentence in which one word is replaced. */
export interface Repair {
  written: string;
  meant: string;
  words: Word[];
  /** The word is one that marks a rule, and only one letter of it was wrong. */
  isRuleWord: boolean;
}

const RULE_WORDS = keywords(
  'required mandatory relevant applicable must only default function functions except possible values',
);
const SYSTEM_NAMES = ['z/OS', 'z/VSE', 'BS2000', 'OS/390', 'VSE/ESA', 'BS2000/OSD'];

const MAY_BE_SYSTEM = /[/\d]|vse|os$/;

/** A word of this length may have two letters wrong. */
const LONG_WORD = 8;
/** Each repair costs another reading of the sentence. Real sentences have a few. */
const MAX_REPAIRS = 50;

/** Replaces each word by the keywords that the grammar sought in its place, if they are spelt almost the same. */
export function repairsOf({ words, misses, vocabulary }: Cursor): Repair[] {
  const repairs: Repair[] = [];
  for (const [position, sought] of misses) {
    const word = words[position];
    if (!word || isQuoted(word) || vocabulary.functions.has(word.key)) continue;
    for (const meant of nearMisses(word.key, sought)) {
      const isRuleWord = RULE_WORDS.has(meant) && isMistyped(word.key, meant);
      repairs.push({ written: word.text, meant, words: replace(words, position, 1, meant), isRuleWord });
    }
    if (MAY_BE_SYSTEM.test(word.key) || words[position + 1]?.key === '/')
      repairs.push(...systemRepairs(words, position));
    if (repairs.length >= MAX_REPAIRS) break;
  }
  return repairs;
}

function nearMisses(written: string, sought: readonly (readonly string[])[]): Set<string> {
  const found = new Set<string>();
  for (const keys of sought) {
    for (const meant of keys) if (isNearlyEqual(written, meant)) found.add(meant);
  }
  return found;
}

export function isNearlyEqual(written: string, meant: string): boolean {
  // Punctuation is never mistyped for a letter.
  if (meant.length < 2 || written === meant) return false;
  const allowed = meant.length >= LONG_WORD ? 2 : 1;
  return Math.abs(written.length - meant.length) <= allowed && editsBetween(written, meant) <= allowed;
}

/** A mistyped name such as "z/0S" has been split at its slash, so it may be three words. */
function systemRepairs(words: readonly Word[], position: number): Repair[] {
  const slash = words.slice(position, position + 2).findIndex(({ key }) => key === '/');
  const length = slash < 0 ? 1 : slash + 2;
  const written = words
    .slice(position, position + length)
    .map(({ text }) => text)
    .join('');
  return SYSTEM_NAMES.filter((name) => isMistyped(written, name.toLowerCase())).map((meant) => ({
    written,
    meant,
    words: replace(words, position, length, meant),
    isRuleWord: false,
  }));
}

function replace(words: readonly Word[], position: number, length: number, text: string): Word[] {
  return [...words.slice(0, position), ...wordsOf(text), ...words.slice(position + length)];
}

/** Whether a word is a keyword with one letter wrong. */
export function isMistyped(written: string, keyword: string): boolean {
  return editsBetween(written.toLowerCase(), keyword) === 1;
}

/** Two letters that are swapped count as one edit. Words that differ much in length, or at both ends, are not compared. */
function editsBetween(written: string, meant: string): number {
  if (Math.abs(written.length - meant.length) > 2) return Infinity;
  const differAtBothEnds =
    written.charCodeAt(0) !== meant.charCodeAt(0) && !written.endsWith(meant.charAt(meant.length - 1));
  if (differAtBothEnds && meant.length > 2) return Infinity;
  const edits = distance(written, meant);
  return edits === 2 && hasSwappedLetters(written, meant) ? 1 : edits;
}

function hasSwappedLetters(written: string, meant: string): boolean {
  let at = 0;
  while (written[at] === meant[at]) at++;
  return written === meant.slice(0, at) + meant.charAt(at + 1) + meant.charAt(at) + meant.slice(at + 2);
}
