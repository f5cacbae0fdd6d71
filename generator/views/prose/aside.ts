// Tells whether the words beside a rule only add something, as in "Relevant for ADD, at most 80 characters".
import { conditionWordsAnd } from './condition-words.js';
import { systemOf, type Vocabulary } from './cursor.js';
import { isInCapitals, keywords, type Word } from './words.js';

const MARKS = keywords(', ; : ( - – —');
const QUALIFYING_WORDS = conditionWordsAnd(`except otherwise but not only also too others other all
  optional required relevant function functions`);

/** Whether these words, which follow a rule, are set off from it and cannot widen or narrow it. */
export function isAside(words: readonly Word[], vocabulary: Vocabulary): boolean {
  const [mark, first] = words;
  if (mark && !MARKS.has(mark.key)) return false;
  const mayGoOnWithList = first !== undefined && (['and', 'or'].includes(first.key) || isName(first));
  return !mayGoOnWithList && !mayQualify(words, vocabulary);
}

export function mayQualify(words: readonly Word[], { functions }: Vocabulary): boolean {
  return words.some(
    (word) => QUALIFYING_WORDS.has(word.key) || functions.get(word.key) === word.text || systemOf(word) !== undefined,
  );
}

function isName(word: Word): boolean {
  return isInCapitals(word) && !/^\d/.test(word.text);
}
