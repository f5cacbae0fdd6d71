// The grammar of what may qualify a rule: "for functions A and B", "unless MODE=ALL", "on z/OS".
import { SYSTEMS } from '../../../runtime/core/system.js';
import type { Condition, System } from '../model.js';
import { systemOf, type Cursor } from './cursor.js';
import { isMistyped } from './typos.js';
import { isInCapitals, isPunctuation, isQuoted, keywords, type Word } from './words.js';

export interface Qualifiers {
  when?: Condition;
  systems?: System[];
  /** One of them is "for all functions" or the like. */
  isUniversal?: true;
  /** `systems` are those that it does not name, as in "Not for z/VSE". */
  isComplement?: true;
}

const PREPOSITION = 'for|in|with|by|to|on|under';
const FUNCTION = 'function|functions|function(s)';
const EXCEPT = [`except|excluding|but not? ${PREPOSITION}|when|if?`, 'other than', 'apart from'];

/** Words that end a list of names, even in a sentence that is all in capitals. */
const NEVER_A_NAME = keywords(`if when unless where and or only is are on in for with under except but not to as the
  function functions`);

/** Takes qualifiers for as long as they follow, and adds them to those that the rule has already. */
export function takeQualifiers(cursor: Cursor, qualifiers: Qualifiers): void {
  while (cursor.attempt(() => takeQualifier(cursor, qualifiers)));
}

function takeQualifier(cursor: Cursor, qualifiers: Qualifiers): boolean {
  if (cursor.attempt(() => takeBracketedQualifier(cursor, qualifiers))) return true;
  if (cursor.take('only', 'always', 'also', 'here')) return true;
  if (cursor.takePhrase('as? an|a? input field|parameter|operand?', 'field|parameter|operand')) return true;
  cursor.take(',', ':');
  return takeScope(cursor, qualifiers);
}

/** "(z/OS only)" or "(for function ADD)" */
function takeBracketedQualifier(cursor: Cursor, qualifiers: Qualifiers): boolean {
  if (!cursor.take('(')) return false;
  const inner = { ...qualifiers };
  cursor.take('only');
  if (!takeScope(cursor, inner) && !takeBareScope(cursor, inner)) return false;
  cursor.take('only');
  if (!cursor.take(')')) return false;
  Object.assign(qualifiers, inner);
  return true;
}

/** Takes one phrase that names systems, or one that names a condition. A rule may have one of each. */
export function takeScope(cursor: Cursor, qualifiers: Qualifiers): boolean {
  const systems = qualifiers.systems ? undefined : cursor.attempt(() => takeSystemsPhrase(cursor));
  if (systems) {
    Object.assign(qualifiers, systems);
    return true;
  }
  const when = qualifiers.when ? undefined : cursor.attempt(() => takeConditionPhrase(cursor));
  if (when) {
    qualifiers.when = when;
    return true;
  }
  if (!cursor.takePhrase(`${PREPOSITION} all|every|any|each ${FUNCTION}|calls|requests|systems`)) return false;
  qualifiers.isUniversal = true;
  return true;
}

/** The same with no preposition, as in "z/OS only" and "FUNCTION=ADD only". */
export function takeBareScope(cursor: Cursor, qualifiers: Qualifiers): boolean {
  const systems = qualifiers.systems ? undefined : takeSystems(cursor);
  const when = (systems ?? qualifiers.when) ? undefined : cursor.attempt(() => takeCondition(cursor));
  if (systems) qualifiers.systems = systems;
  if (when) qualifiers.when = when;
  return systems !== undefined || when !== undefined;
}

function takeSystemsPhrase(cursor: Cursor): Qualifiers | undefined {
  const isExcept = cursor.takePhrase(...EXCEPT);
  if (!isExcept && !cursor.takePhrase(PREPOSITION)) return undefined;
  cursor.take(':');
  const named = takeSystems(cursor);
  if (!named) return undefined;
  return isExcept ? complementOf(named) : { systems: named };
}

export function complementOf(named: readonly System[]): Qualifiers {
  return { systems: SYSTEMS.filter((system) => !named.includes(system)), isComplement: true };
}

/** "z/OS, z/VSE and BS2000" */
export function takeSystems(cursor: Cursor): System[] | undefined {
  const named: System[] = [];
  for (let system = cursor.takeSystem(); system; system = cursor.attempt(() => takeFurtherSystem(cursor))) {
    named.push(system);
  }
  return named.length > 0 ? SYSTEMS.filter((system) => named.includes(system)) : undefined;
}

function takeFurtherSystem(cursor: Cursor): System | undefined {
  return takeSeparator(cursor) ? cursor.takeSystem() : undefined;
}

/** What stands between the items of a list. */
export function takeSeparator(cursor: Cursor): boolean {
  const hasMark = cursor.take(',', '/', '&', '|', ';');
  const hasWord = cursor.takePhrase('and / or', 'and|or');
  return hasMark || hasWord;
}

function takeConditionPhrase(cursor: Cursor): Condition | undefined {
  if (cursor.takePhrase(`${PREPOSITION} all|every|any|each other? ${FUNCTION} ,?`)) {
    if (!cursor.takePhrase(...EXCEPT)) return undefined;
    return negated(cursor.attempt(() => takeCondition(cursor)) ?? takeFunctionNames(cursor));
  }
  if (cursor.takePhrase(`${PREPOSITION} ${FUNCTION} other than`)) return negated(takeFunctionNames(cursor));
  if (cursor.takePhrase('unless', ...EXCEPT)) return negated(takeCondition(cursor));
  const isIntroduced = cursor.takePhrase('for when', `${PREPOSITION}|when|if|whenever`);
  if (!isIntroduced) return undefined;
  cursor.take(':');
  return takeCondition(cursor);
}

export function negated(condition: Condition | undefined): Condition | undefined {
  if (!condition) return undefined;
  const { field, values, except } = condition;
  return except ? { field, values } : { field, values, except: true };
}

/** "function A or B", "the A function", "MODE = 'ALL'", or the name of a known function alone. */
function takeCondition(cursor: Cursor): Condition | undefined {
  cursor.take('the');
  const condition =
    cursor.attempt(() => takeFunctionCondition(cursor)) ??
    cursor.attempt(() => takeFieldCondition(cursor)) ??
    cursor.attempt(() => takeFunctionsBeforeNoun(cursor)) ??
    cursor.attempt(() => takeKnownFunctions(cursor));
  if (condition) cursor.takePhrase('is|are? used|requested|specified|given|selected');
  return condition;
}

function takeFunctionCondition(cursor: Cursor): Condition | undefined {
  if (!cursor.takePhrase(`field? ${FUNCTION}`)) return undefined;
  const isNegated = takeComparison(cursor) === 'differs';
  cursor.take(':');
  const condition = takeFunctionNames(cursor);
  return isNegated ? negated(condition) : condition;
}

function takeFunctionsBeforeNoun(cursor: Cursor): Condition | undefined {
  const condition = takeFunctionNames(cursor);
  return condition && cursor.takePhrase(FUNCTION) ? condition : undefined;
}

function takeKnownFunctions(cursor: Cursor): Condition | undefined {
  const first = cursor.next;
  if (!first || knownFunction(cursor, first) === undefined) {
    noteMissingFunction(cursor);
    return undefined;
  }
  const condition = takeFunctionNames(cursor);
  // In "Required to delete an entry", the word is an ordinary one.
  const { next } = cursor;
  const endsPhrase = !next || isPunctuation(next) || NEVER_A_NAME.has(next.key);
  return isInCapitals(first) || (endsPhrase && next?.key !== 'the') ? condition : undefined;
}

function takeFunctionNames(cursor: Cursor): Condition | undefined {
  const takeName = (): string | undefined => cursor.takeWith((word) => knownFunction(cursor, word) ?? nameIn(word));
  const takeFurtherName = (): string | undefined => {
    // The items of a list with bullets have nothing between them.
    if (!takeSeparator(cursor))
      return cursor.takeWith((word) => (nameIn(word) ? knownFunction(cursor, word) : undefined));
    cursor.takePhrase(`for|with|when|if|in? the? ${FUNCTION} =|is|eq?`, 'for|with');
    const name = takeName();
    return startsComparison(cursor) ? undefined : name;
  };
  const values: string[] = [];
  for (let name = takeName(); name !== undefined; name = cursor.attempt(takeFurtherName)) {
    values.push(name);
    cursor.takePhrase('( input|output|optional )');
  }
  if (values.length > 0) return { field: 'FUNCTION', values };
  noteMissingFunction(cursor);
  return undefined;
}

function noteMissingFunction(cursor: Cursor): void {
  const { next, vocabulary } = cursor;
  // An ordinary word such as "lists" is no mistyped name.
  if (next && /[A-Z]{2}/.test(next.text)) cursor.noteMiss([...vocabulary.functions.keys()]);
}

function takeFieldCondition(cursor: Cursor): Condition | undefined {
  cursor.take('field');
  const field = takeFieldName(cursor);
  const hasEqualsSign = cursor.next?.key === '=';
  const comparison = field === undefined ? undefined : takeComparison(cursor);
  if (field === undefined || comparison === undefined) return undefined;

  const takeValue = (): string | undefined => cursor.takeWith(hasEqualsSign ? anyValueIn : comparedValueIn);
  const takeFurtherValue = (): string | undefined => {
    if (!takeSeparator(cursor)) return undefined;
    if (cursor.takePhrase(`${field.toLowerCase()} =|is|eq`)) return takeValue();
    const value = cursor.takeWith(nameIn);
    return startsComparison(cursor) ? undefined : value;
  };
  const values: string[] = [];
  for (let value = takeValue(); value !== undefined; value = cursor.attempt(takeFurtherValue)) values.push(value);
  if (values.length === 0) return undefined;
  return { field, values, ...(comparison === 'differs' && { except: true }) };
}

function takeComparison(cursor: Cursor): 'equals' | 'differs' | undefined {
  if (cursor.takePhrase('is not', 'ne', '! =', '< >')) return 'differs';
  return cursor.takePhrase('is set|equal to', '=|is|eq|equals') ? 'equals' : undefined;
}

/** Whether the word just taken is the left side of another comparison, and so no further item of a list. */
function startsComparison({ next, words, position }: Cursor): boolean {
  if (next?.key === 'is') return !PARTICIPLES.has(words[position + 1]?.key ?? '');
  return next?.key === '=' || next?.key === 'eq';
}

const PARTICIPLES = keywords(
  'used requested specified given selected set supplied omitted blank empty missing present',
);

function knownFunction({ vocabulary }: Cursor, word: Word | undefined): string | undefined {
  return word && vocabulary.functions.get(word.text.toLowerCase());
}

/** A word in capitals or quotes counts as a name just as it is written. */
function nameIn(word: Word): string | undefined {
  const isName = isInCapitals(word) && !NEVER_A_NAME.has(word.key) && !systemOf(word);
  return isName ? word.text.trim() : undefined;
}

/** A name that the view lacks counts too, unless it is a known one with one letter wrong. */
function takeFieldName(cursor: Cursor): string | undefined {
  const { next, vocabulary, words, position } = cursor;
  if (!next || isQuoted(next)) return undefined;
  const name = next.key.toUpperCase();
  if (vocabulary.fields.has(name)) return cursor.takeWith(() => name);
  if (!nameIn(next) || !/^(?:=|is|eq|ne|equals|!|<)$/.test(words[position + 1]?.key ?? '')) return undefined;

  const fields = vocabulary.fields.size <= MAX_COMPARED_FIELDS ? vocabulary.fields : [];
  const known = ['function', ...fields].map((field) => field.toLowerCase());
  const meant = known.filter((field) => field.length > MAX_SHORT_NAME && isMistyped(next.key, field));
  if (meant.length === 0) return cursor.takeWith(nameIn);
  cursor.noteMiss(meant);
  return undefined;
}

/** Short names differ by one letter without being mistyped. */
const MAX_SHORT_NAME = 4;
/** This bounds the search for a mistyped name. Real views have about a hundred fields at most. */
const MAX_COMPARED_FIELDS = 500;

/** After "is", a participle is no value: "if FORM is GIVEN" does not compare. */
function comparedValueIn(word: Word): string | undefined {
  return PARTICIPLES.has(word.key) ? undefined : nameIn(word);
}

function anyValueIn(word: Word): string | undefined {
  return nameIn(word) ?? (/^\w/.test(word.key) ? word.text.toUpperCase() : undefined);
}
