// Tells a field's values from ordinary words.
import type { System, Value } from '../../model.js';

/** A word that ends in punctuation. A full stop after a digit does not count. */
const ENDS_CLAUSE = /[:,;]$|\D\.$/;
const OPENS_ASIDE = /^(?:e\.g|i\.e|\(.*)/;
/** "queue", "The" or "site-dependent". */
const ORDINARY_WORD = /^[A-Z]?[a-z]+(?:-[a-z]+)*$/;
/** Values that look like ordinary words: one letter, "nnn" and "blank". */
const LOWER_CASE_VALUE = /^(?:[a-z]|n+|[Bb]lank)$/;
const BLANK_NOTATION = /^(?:<blank>|\(blank\)|' +'|" +")$/i;

/** Whether a word can be a value, as opposed to the first word of a sentence. */
export function isValue(word: string): boolean {
  if (word === '' || /\s/.test(word) || ENDS_CLAUSE.test(word) || OPENS_ASIDE.test(word)) return false;
  return !ORDINARY_WORD.test(word) || LOWER_CASE_VALUE.test(word);
}

export function makeValue(spelling: string, explanation: string, systems: readonly System[]): Value {
  const isBlank = BLANK_NOTATION.test(spelling) || spelling === 'blank' || spelling === 'Blank';
  return { value: isBlank ? '' : spelling.replace(/^'([^']+)'$/, '$1'), explanation, systems: [...systems] };
}

export function extendExplanation(value: Value, text: string): void {
  value.explanation = `${value.explanation} ${text}`.trim();
}
