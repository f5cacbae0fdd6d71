// Most sentences are plain prose. This tells them quickly, so that the grammar need not try each of its rules on them.
import type { Vocabulary } from './cursor.js';
import { isNearlyEqual } from './typos.js';
import { keywords, type Word } from './words.js';

/** Every rule has one of these words, or else a name or value among its first words. A new wording must keep to this. */
const SIGNAL_WORDS = [
  ...keywords(`required mandatory compulsory obligatory needed necessary must specified given supplied provided entered
    optional ignored omitted relevant applicable meaningful valid allowed permitted available supported applies only
    output default defaults possible values options function functions except unless either invalid irrelevant`),
];
/** These are too much like ordinary words to count when they are mistyped. */
const EXACT_SIGNALS = keywords('= used be input');

/** "One of the following: FAST" has its first value at this place. */
const FIRST_WORDS = 6;
/** Two capitals or digits, one capital alone, or the slash of a system's name. */
const NAME_OR_VALUE = /[A-Z\d]{2}|^[B-Z\d*]$|\//;

const MAX_REMEMBERED_WORDS = 10_000;
const isSignalByKey = new Map<string, boolean>();

export function mayHoldRule(words: readonly Word[], { functions }: Vocabulary): boolean {
  const isNameOrValue = ({ text, key }: Word): boolean =>
    key === '' || NAME_OR_VALUE.test(text) || functions.has(key) || key === 'vse';
  return words.slice(0, FIRST_WORDS).some(isNameOrValue) || words.some(({ key }) => isSignal(key));
}

function isSignal(key: string): boolean {
  let result = isSignalByKey.get(key);
  if (result !== undefined) return result;
  result = EXACT_SIGNALS.has(key) || SIGNAL_WORDS.some((word) => key.startsWith(word) || isNearlyEqual(key, word));
  if (isSignalByKey.size < MAX_REMEMBERED_WORDS) isSignalByKey.set(key, result);
  return result;
}
