// The grammar of "Default is NO" and "Possible values are A or B".
import type { System } from '../model.js';
import type { Clause, ListedValue } from './clause.js';
import { systemOf, type Cursor } from './cursor.js';
import { takeSeparator, takeSystems } from './qualifiers.js';
import { isInCapitals, isPunctuation, isQuoted, keywords, type Word } from './words.js';

const UNITS = 'second|seconds|minute|minutes|hour|hours|day|days|byte|bytes|line|lines|copy|copies|records|tracks';
const CONDITION_WORDS = keywords('if when unless except otherwise for with in on under');
const BLANK = '<blank>';

/** These promise values, so the page is at fault if none follow. */
const ANNOUNCEMENT = 'the? following? possible|valid|allowed|permitted|supported value|values|option|options';
/** These count only if a list follows at once. */
const LIST_OPENERS = [
  'must|can|may be one of the? following? values? :?',
  'one of the? following? values? :?',
  'must|can be either?',
  'specify|enter either?',
  'either',
  'values|options :|are',
];

export function takeDefault(cursor: Cursor): Clause | undefined {
  if (!cursor.takePhrase('the? default value|setting|option? is|:|= :?', 'it? defaults to', 'default'))
    return undefined;
  const value = takeValue(cursor) ?? cursor.takeWith(({ key }) => cursor.vocabulary.values.get(key));
  if (value === undefined) return undefined;
  if (/^\d/.test(value)) cursor.takePhrase(UNITS);
  cursor.attempt(() => takeAside(cursor));
  return { kind: 'default', value: value === BLANK ? '' : value };
}

export function takeValues(cursor: Cursor): Clause | undefined {
  if (cursor.takePhrase(ANNOUNCEMENT)) return takeAnnouncedValues(cursor);
  if (!cursor.takePhrase(...LIST_OPENERS)) return undefined;
  const values = takeList(cursor);
  // "Either JOB-NAME or JOB-ID" names fields, not values.
  const namesFields = values.every(({ spelling }) => cursor.vocabulary.fields.has(spelling));
  return values.length > 1 && !namesFields ? { kind: 'values', values } : undefined;
}

function takeAnnouncedValues(cursor: Cursor): Clause {
  const name = cursor.vocabulary.field.toLowerCase();
  cursor.takePhrase('for|of this|the field', 'for|of all|each of? these|the? following? field|fields');
  cursor.attempt(() => cursor.takePhrase('for|of field?') && name !== '' && cursor.take(name));
  const systems = cursor.attempt(() => takeSystemScope(cursor));
  cursor.takePhrase('is|are as follows', 'is|are');
  cursor.take(':', '=');
  return { kind: 'values', values: takeList(cursor), ...(systems && { systems }) };
}

function takeSystemScope(cursor: Cursor): System[] | undefined {
  if (!cursor.take('for', 'in', 'on', 'under', '(')) return undefined;
  const systems = takeSystems(cursor);
  cursor.takePhrase('only? )?');
  return systems;
}

function takeList(cursor: Cursor): ListedValue[] {
  const values: ListedValue[] = [];
  const takeFurtherValue = (): string | undefined => (takeSeparator(cursor) ? takeValue(cursor) : undefined);
  for (let spelling = takeValue(cursor); spelling !== undefined; spelling = cursor.attempt(takeFurtherValue)) {
    values.push({ spelling, explanation: cursor.attempt(() => takeAside(cursor)) ?? '' });
  }
  return values;
}

function takeValue(cursor: Cursor): string | undefined {
  if (cursor.take('blank', 'blanks', '<blank>') || cursor.takePhrase('( blank )')) return BLANK;
  const first = cursor.takeWith((word) => (canBeValue(word) ? word : undefined));
  if (!first) return undefined;
  if (isQuoted(first)) return first.text.trimEnd() || BLANK;
  return first.text + takeJoinedParts(cursor);
}

/** Takes the rest of a value such as V=R. A comma with no blank may as well separate two values, so it joins nothing. */
function takeJoinedParts(cursor: Cursor): string {
  let parts = '';
  for (;;) {
    const [mark, word] = cursor.words.slice(cursor.position, cursor.position + 2);
    if (mark?.key !== '=' || !word || !canBeValue(word)) return parts;
    parts += `=${word.text}`;
    cursor.position += 2;
  }
}

/** Values are in capitals or quotes. Placeholders such as "Snnn", "n" and "<name>" count too. */
function canBeValue(word: Word): boolean {
  if (systemOf(word) || word.key.startsWith('...')) return false;
  if (word.key === '*') return true;
  return isInCapitals(word) || (!isPunctuation(word) && /^(?:[b-z]|<.+>|[A-Z\d]*(?:n+|x{2,}))$/.test(word.text));
}

/** Takes words in brackets, unless they may hold a condition. */
function takeAside(cursor: Cursor): string | undefined {
  if (!cursor.take('(')) return undefined;
  const length = cursor.rest.findIndex(({ key }) => key === ')');
  const words = cursor.rest.slice(0, length);
  if (length < 1 || words.some((word) => CONDITION_WORDS.has(word.key) || systemOf(word))) return undefined;
  cursor.position += length + 1;
  return `(${words.map(({ text }) => text).join(' ')})`;
}
