// Tells a field's values from ordinary words, and reads what an explanation says about its value.
import type { System, Value } from '../model.js';
import { sentencesOf } from './sentences.js';
import { onlySystems } from './systems.js';

/** A word that ends in punctuation. A full stop after a digit does not count. */
const ENDS_CLAUSE = /[:,;]$|\D\.$/;
const OPENS_ASIDE = /^(?:e\.g|i\.e|\(.*)/;
/** "queue", "The" or "site-dependent". */
const ORDINARY_WORD = /^[A-Z]?[a-z]+(?:-[a-z]+)*$/;
/** Values that look like ordinary words: one letter, "nnn" and "blank". */
const LOWER_CASE_VALUE = /^(?:[a-z]|n+|[Bb]lank)$/;
const BLANK_NOTATION = /^(?:<blank>|\(blank\)|' +'|" +")$/i;
/** The "(z/OS only)." of "Its own (z/OS only)." */
const FINAL_BRACKETS = /\([^()]{1,60}\)\.?$/;
/** "Default.", "This is the default value." or "(default)". */
const SAYS_DEFAULT =
  /(?:^|[.;] )(?:(?:this is )?the )?default(?: value| setting| option)?(?:[.;:]|$)|\((?:the )?default\)/i;

/** Whether a word can be a value, as opposed to the first word of a sentence. */
export function isValue(word: string): boolean {
  if (word === '' || /\s/.test(word) || ENDS_CLAUSE.test(word) || OPENS_ASIDE.test(word)) return false;
  return !ORDINARY_WORD.test(word) || LOWER_CASE_VALUE.test(word);
}

/** Makes a value that exists on `systems`, unless its explanation names others. */
export function makeValue(spelling: string, explanation: string, systems: readonly System[]): Value {
  const only = sentencesOf([explanation]).flatMap(({ text }) => {
    const brackets = FINAL_BRACKETS.exec(text.slice(-70))?.[0];
    return onlySystems(brackets ?? text, systems) ?? [];
  });
  const isBlank = BLANK_NOTATION.test(spelling) || spelling === 'blank' || spelling === 'Blank';
  return {
    value: isBlank ? '' : spelling.replace(/^'([^']+)'$/, '$1'),
    explanation,
    systems: only.length > 0 ? only : [...systems],
  };
}

export function isDefault({ explanation }: Pick<Value, 'explanation'>): boolean {
  return SAYS_DEFAULT.test(explanation);
}

export function extendExplanation(value: Value, text: string): void {
  value.explanation = `${value.explanation} ${text}`.trim();
}
