// Finds the signs in a field's prose that it takes more than its listed values.
import type { Value } from '../../model.js';
import { isInCapitals, keywords } from '../../prose/words.js';
import type { FieldText, ReadSentence } from '../field-text.js';

const SAYS_OPEN = new RegExp(
  [
    // The values can be put together, or be written in other ways.
    String.raw`\bcombin(?:ed|ations?|e)\b|\babbreviated\b|\b(?:more than one|several|multiple) (?:of these|values?|options?)\b`,
    // They are only some of the values.
    String.raw`\b(?:common|typical|some|example|special|reserved|other) (?:values|options|keywords)\b`,
    String.raw`\b(?:values|options) include|among others|any other value (?!is (?:an error|invalid|not|re))`,
    String.raw`\bor (?:one of )?(?:the following|these)\b|\b(?:specify|enter|give|takes) any\b`,
    // Further values are named elsewhere.
    String.raw`\balso (?:be )?(?:allowed|accepted|valid|possible|permitted)\.?$|\b(?:can|may) also specify\b|\balso:`,
    String.raw`^in addition\b.*\bvalues?\b`,
    // The list is for some functions only, or is one of values that are refused.
    String.raw`\b(?:values|options) (?:for|with|if|when) (?:the )?functions?\b`,
    String.raw`\b(?:values|options) are (?:rejected|refused|invalid|not (?:allowed|valid|supported))\b`,
  ].join('|'),
  'i',
);
const EXAMPLES_FOLLOW = /\b(?:for example|such as|e\.g\.) ?:?$/i;
const IMPERATIVES = keywords('specify use enter');
const MAX_SEARCHED_LENGTH = 1000;

export function leavesListOpen({ sentences, lists }: FieldText, values: readonly Value[]): boolean {
  const firstListLine = lists[0]?.at.line ?? Infinity;
  const listed = new Set(values.map(({ value }) => value));
  return sentences.some((sentence) => {
    const { text, at, reading } = sentence;
    if (reading.kind === 'unclear' && reading.topic === 'values') return true;
    if (at.line < firstListLine && EXAMPLES_FOLLOW.test(text.slice(-20))) return true;
    return speaksOfFurtherValues(text) || offersFurtherValue(sentence, listed);
  });
}

export function speaksOfFurtherValues(text: string): boolean {
  return SAYS_OPEN.test(text.slice(0, MAX_SEARCHED_LENGTH));
}

/** "Specify CANCEL to end it." or "Use * for all." */
function offersFurtherValue(
  { words: [verb, value, next], reading }: ReadSentence,
  listed: ReadonlySet<string>,
): boolean {
  if (reading.kind !== 'prose' || !verb || !value || !IMPERATIVES.has(verb.key)) return false;
  return isInCapitals(value) && !listed.has(value.text) && (next?.key === 'to' || next?.key === 'for');
}
