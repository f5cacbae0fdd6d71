// The words that bring in a condition. Each place that looks for one has these, and adds what counts there alone.
import { keywords } from './words.js';

export const CONDITION_WORDS = keywords('if when whenever unless');

export function conditionWordsAnd(others: string): ReadonlySet<string> {
  return new Set([...CONDITION_WORDS, ...keywords(others)]);
}
