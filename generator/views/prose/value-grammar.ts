// The grammar of "Default is NO" and "Possible values are A or B".
import type { System } from '../model.js';
import type { Clause, ListedValue } from './clause.js';
import { conditionWordsAnd } from './condition-words.js';
import { systemOf, type Cursor } from './cursor.js';
import { takeSeparator, takeSystems } from './qualifiers.js';
import { isInCapitals, isPunctuation, isQuoted, keywords, type Word } from './words.js';

const UNITS = 'second|seconds|minute|minutes|hour|hours|day|days|byte|bytes|line|lines|copy|copies|records|tracks';
/** In brackets after a value, these may limit where it holds, as in "(for ADD)". */
const VALUE_LIMITING_WORDS = conditionWordsAnd('except otherwise for with in on under');
const BLANK = '<blank>';

/** These promise values, so the page is at fault if none follow. */
const ANNOUNCEMENT = 'the? following? possible|valid|allowed|permitted|supported value|values|option|options';
/** These count only if a list follows at once. */
const LIST_OPENERS = [
  'must|can|may be one of the? following? values? :?',
  'one of the? following? values? :?',
  'must|can be either?',
  'specify|enter either?',
  'either|accepts',
  'allowed|valid :',
  'values|options :|are',
];

export function takeDefault(cursor: Cursor): Clause | undefined {
  return cursor.attempt(() => takeDefaultAndValue(cursor)) ?? takeValueAndDefault(cursor);
}

/** "FAST is the default" or "If omitted, FAST is assumed" */
function takeValueAndDefault(cursor: Cursor): Clause | undefined {
  const ending = cursor.takePhrase('if omitted ,?') ? 'is assumed|used' : 'is the default value|setting?';
  const value = takeValue(cursor);
  if (value === undefined || !cursor.takePhrase(ending)) return undefined;
  return toDefault(value, cursor);
}

/** "Default is SLOT" refers to the field SLOT, unless that is one of the values. */
function toDefault(value: string, { vocabulary }: Cursor): Clause | undefined {
  const namesField = vocabulary.fields.has(value) && !vocabulary.values.has(value.toLowerCase());
  return namesField ? undefined : { kind: 'default', value: value === BLANK ? '' : value };
}

function takeDefaultAndValue(cursor: Cursor): Clause | undefined {
  if (!cursor.takePhrase('the? default value|setting|option? is|:|= :?', 'it? defaults to', 'default'))
    return undefined;
  const value = takeValue(cursor) ?? cursor.takeWith(({ key }) => cursor.vocabulary.values.get(key));
  if (value === undefined) return undefined;
  if (/^\d/.test(value)) cursor.takePhrase(UNITS);
  cursor.attempt(() => takeAside(cursor));
  return toDefault(value, cursor);
}

export function takeValues(cursor: Cursor): Clause | undefined {
  const functions = cursor.vocabulary.field === 'FUNCTION' ? cursor.attempt(() => takeFunctions(cursor)) : undefined;
  if (functions) return functions;
  if (cursor.takePhrase(ANNOUNCEMENT)) return cursor.take('depend', 'vary') ? undefined : takeAnnouncedValues(cursor);
  if (!cursor.takePhrase(...LIST_OPENERS)) return undefined;
  const values = takeList(cursor);
  return values.length > 1 && !namesFields(values, cursor) ? { kind: 'values', values } : undefined;
}

/** "Possible functions are ADD or DROP". Said of any field but FUNCTION, this would not list its values. */
function takeFunctions(cursor: Cursor): Clause | undefined {
  if (!cursor.takePhrase('the? possible|valid|allowed|permitted|supported|available functions are? :?'))
    return undefined;
  const values = takeList(cursor);
  return values.length > 1 && cursor.isAtEnd ? { kind: 'values', values } : undefined;
}

const ANSWERS = keywords('YES NO Y N ON OFF TRUE FALSE');

/** A whole sentence such as "YES or NO". Other words in capitals, as in "DSNAME or PATH", may only describe. */
export function takeValuesAlone(cursor: Cursor): Clause | undefined {
  if (!ANSWERS.has(cursor.next?.text ?? '')) return undefined;
  const values = takeList(cursor);
  const areAnswers = values.length > 1 && values.every(({ spelling }) => ANSWERS.has(spelling));
  return cursor.isAtEnd && areAnswers ? { kind: 'values', values } : undefined;
}

/** "Either JOB-NAME or JOB-ID" names fields, not values. */
function namesFields(values: readonly ListedValue[], { vocabulary }: Cursor): boolean {
  return values.every(({ spelling }) => vocabulary.fields.has(spelling));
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

/** A value that stands twice ends the list: in "YES, YES,ALL", the second comma may be part of a value. */
function takeList(cursor: Cursor): ListedValue[] {
  const values = new Map<string, ListedValue>();
  const takeFurtherValue = (): string | undefined => {
    const spelling = takeSeparator(cursor) ? takeValue(cursor) : undefined;
    return spelling !== undefined && values.has(spelling) ? undefined : spelling;
  };
  for (let spelling = takeValue(cursor); spelling !== undefined; spelling = cursor.attempt(takeFurtherValue)) {
    values.set(spelling, { spelling, explanation: cursor.attempt(() => takeAside(cursor)) ?? '' });
  }
  return [...values.values()];
}

function takeValue(cursor: Cursor): string | undefined {
  if (cursor.take('blank', 'blanks', '<blank>') || cursor.takePhrase('( blank )', 'a blank')) return BLANK;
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
  if (length < 1 || words.some((word) => VALUE_LIMITING_WORDS.has(word.key) || systemOf(word))) return undefined;
  cursor.position += length + 1;
  return `(${words.map(({ text }) => text).join(' ')})`;
}
