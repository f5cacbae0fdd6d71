// Finds a list that is announced by what it holds, as in "Possible functions are:", and not as one of values.
import type { Place } from '../../../read/diagnostic.js';
import type { Line } from '../../../read/lines.js';
import { systemsIn } from '../systems.js';
import { isValue } from './words.js';

/** "Possible functions are:", "The following functions are supported:" or "Functions:" */
const OF_FUNCTIONS =
  /(?:\b(?:possible|valid|allowed|permitted|supported|available|following) functions?|(?:^|\. )(?:the )?functions)\b[^.]{0,60}:$/i;
/** These would make it a list of only some functions. */
const NARROWING = /\b(?:not|no|only|except|also|if|when|needs?|requires?|deprecated|obsolete)\b[^.]*$/i;
/** "Valid types are:" */
const OF_OTHER_THINGS = /\b(?:possible|valid|allowed|permitted) (?!value|option|field|function)[a-z]+s(?: are)?:$/i;
const SENTENCE_ABOUT_NAME = /^\S+ (?:is|must|can|may|should|has|and|or)\b/;

/** A list whose items have not been read. */
export interface NamedList {
  /** Where it is announced. */
  at: Place;
  /** The first word of each line that looks like an item. */
  spellings: string[];
}

export function announcesFunctions(text: string): boolean {
  const end = text.slice(-200);
  return OF_FUNCTIONS.test(end) && !NARROWING.test(end);
}

/** Whether the last of these lines ends an announcement of functions, which may have begun on the line before. */
export function endsAnnouncingFunctions(lines: readonly Line[]): boolean {
  const texts = lines.slice(-2).map(({ text }) => text);
  return announcesFunctions(texts.at(-1) ?? '') || announcesFunctions(texts.join(' '));
}

export function findNamedList(field: string, lines: readonly Line[]): NamedList | undefined {
  const start = lines.findIndex(({ text }, index) =>
    field === 'FUNCTION'
      ? endsAnnouncingFunctions(lines.slice(Math.max(index - 1, 0), index + 1))
      : OF_OTHER_THINGS.test(text.slice(-200)),
  );
  const announcement = lines[start];
  if (!announcement) return field === 'FUNCTION' ? lines.map(runTogetherList).find(Boolean) : undefined;
  const following = lines.slice(start + 1);
  // After items of another form, a paragraph such as "QUEUE must be given" is prose.
  const hasSentencesAsItems = SENTENCE_ABOUT_NAME.test(following[0]?.text ?? '');
  const spellings = following.flatMap((line, index) => {
    const isProse =
      !hasSentencesAsItems && line.kind === 'text' && !line.followsDirectly && SENTENCE_ABOUT_NAME.test(line.text);
    return isProse ? [] : (spellingIn(line, following[index - 1]) ?? []);
  });
  return spellings.length > 0 ? { at: announcement.at, spellings: [...new Set(spellings)] } : undefined;
}

/** A list that has lost its line ends: "Possible functions are: ADD Puts one. DROP Takes one." */
function runTogetherList({ text, at }: Line): NamedList | undefined {
  const colon = text.indexOf(': ');
  if (colon < 0 || !announcesFunctions(text.slice(0, colon + 1))) return undefined;
  const spellings = text.slice(colon).match(/(?<=[:.] )[A-Z][A-Z0-9-]+(?=:? (?:- |[A-Z]))/g) ?? [];
  return spellings.length > 1 ? { at, spellings: [...new Set(spellings)] } : undefined;
}

function spellingIn({ kind, text, followsDirectly }: Line, previous: Line | undefined): string | undefined {
  const [first = '', second = ''] = text.split(' ', 2);
  const spelling = first.replace(/[:,.]$/, '');
  const isWrapped = kind === 'text' && followsDirectly && /[a-z,]$/.test(previous?.text ?? '') && /^[a-z]/.test(second);
  const isArticle = first === 'A' && /^[a-z]/.test(second);
  return isValue(spelling) && !isWrapped && !isArticle && systemsIn(spelling).length === 0 ? spelling : undefined;
}
