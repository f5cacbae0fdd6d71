// The grammar of sentences that state rules. It takes words from the left, and says how far it got.
import type { Cursor } from './cursor.js';
import {
  complementOf,
  negated,
  takeBareScope,
  takeQualifiers,
  takeScope,
  takeSeparator,
  type Qualifiers,
} from './qualifiers.js';
import { takeDefault, takeValues, takeValuesAlone } from './value-grammar.js';
import type { Clause } from './clause.js';
import { conditionWordsAnd } from './condition-words.js';

const GIVEN = 'specified|given|supplied|set|provided|entered|present';

const REQUIRED = [
  'required|mandatory|compulsory|obligatory|needed',
  `must always? be ${GIVEN}`,
  `has|needs to be ${GIVEN}`,
  'you must specify this field',
  'must not be omitted|empty|blank',
  'cannot be omitted|empty|blank',
];
const OPTIONAL = [
  'optional|ignored',
  'not|never required|mandatory|needed|necessary',
  'no longer required',
  'may|can be omitted',
];
const FORBIDDEN = [`must not be ${GIVEN}|used`, 'invalid|irrelevant|unsupported|unavailable|unused|inapplicable'];
const RELEVANT = 'relevant|applicable|meaningful|valid|allowed|permitted|available|supported|applies|used';

/** "Required, Single." says that the field takes one value, as every field does that is not multiple. */
const NEUTRAL = ['single|unique value?', 'input /|and|or|& output field|parameter?', 'input field|parameter|operand?'];

/** With one of these, what follows a colon may narrow the rule before it. */
const NARROWING_WORDS = conditionWordsAnd('only except not for with but otherwise');

/** Takes as many clauses as follow each other, such as "Required, default is NO". */
export function takeClauses(cursor: Cursor): Clause[] {
  const clauses: Clause[] = [];
  cursor.takePhrase('note :');
  const isBracketed = cursor.take('(');
  for (let clause = takeClause(cursor); clause; clause = cursor.attempt(() => takeFurtherClause(cursor))) {
    clauses.push(clause);
  }
  if (isBracketed) cursor.takePhrase('.? )');
  takeExplanation(cursor, clauses);
  return clauses;
}

function takeFurtherClause(cursor: Cursor): Clause | undefined {
  takeSeparator(cursor);
  cursor.take('but', '-');
  const isBracketed = cursor.take('(');
  // "Required, if FUNCTION=ADD" is one clause, so a further one must have a word of its own.
  const clause = cursor.attempt(() => takeStatement(cursor)) ?? takeExclusiveScope(cursor);
  return isBracketed && !cursor.take(')') ? undefined : clause;
}

function takeClause(cursor: Cursor): Clause | undefined {
  return (
    cursor.attempt(() => takeStatement(cursor)) ??
    cursor.attempt(() => takeExclusiveScope(cursor)) ??
    cursor.attempt(() => takeScopeAlone(cursor)) ??
    cursor.attempt(() => takeValuesAlone(cursor))
  );
}

/** A clause with a rule word of its own. A scope may stand before it: "For function ADD, this field is required". */
function takeStatement(cursor: Cursor): Clause | undefined {
  const plain = cursor.attempt(() => takeDefault(cursor)) ?? cursor.attempt(() => takeValues(cursor));
  if (plain) return plain;
  const qualifiers: Qualifiers = {};
  while (cursor.attempt(() => takeScope(cursor, qualifiers))) cursor.take(',', ':');
  const isOtherwise = cursor.takePhrase('otherwise ,?');
  const clause = cursor.attempt(() => takePredicate(cursor, qualifiers)) ?? takeSubjectAndPredicate(cursor, qualifiers);
  if (!clause || !isOtherwise) return clause;
  return clause.kind === 'optional' ? { kind: 'neutral' } : undefined;
}

function takeSubjectAndPredicate(cursor: Cursor, qualifiers: Qualifiers): Clause | undefined {
  const name = cursor.vocabulary.field.toLowerCase();
  cursor.take('the', 'this', 'a');
  cursor.take('input');
  const hasNoun = cursor.take('field', 'parameter', 'operand', 'value', 'it');
  // A field's name is not put through takePhrase, where its characters could have a meaning.
  if (name !== '' && cursor.take(name) && !hasNoun) cursor.take('field', 'parameter', 'operand');
  cursor.takePhrase('is a|an?');
  return cursor.attempt(() => takeValues(cursor)) ?? takePredicate(cursor, qualifiers);
}

function takePredicate(cursor: Cursor, earlier: Qualifiers): Clause | undefined {
  const qualifiers = { ...earlier };
  const hasOnly = cursor.takePhrase('can|may only be used|specified|given', 'only');
  const isAlso = cursor.take('also');
  cursor.take('always');

  if (cursor.takePhrase(...OPTIONAL)) return takeOptional(cursor, qualifiers);
  if (cursor.takePhrase(...REQUIRED)) return { kind: 'required', ...qualified(cursor, qualifiers) };
  if (cursor.takePhrase('output only field?', 'output field? only?')) return takeOutput(cursor, qualifiers);
  if (cursor.takePhrase(...FORBIDDEN)) return takeForbidden(cursor, qualifiers);
  const isNegated = cursor.take('not');
  const hasRelevantWord = cursor.takePhrase(RELEVANT);
  if (!hasRelevantWord && !isNegated && !hasOnly && !isAlso) {
    return cursor.takePhrase(...NEUTRAL) ? takeInput(cursor, qualifiers) : undefined;
  }
  if ((hasOnly || isAlso) && !hasRelevantWord) takeBareScope(cursor, qualifiers);
  const all = qualified(cursor, qualifiers);
  const isScoped = all.when !== undefined || all.systems !== undefined;
  if (!isScoped && !hasRelevantWord && !hasOnly) return undefined;
  if (isNegated) return notRelevant(all);
  return { kind: isAlso || (all.isUniversal && !isScoped) ? 'also' : 'relevant', ...all };
}

/** With no scope, "Invalid entries" is prose. */
function takeForbidden(cursor: Cursor, qualifiers: Qualifiers): Clause | undefined {
  const all = qualified(cursor, qualifiers);
  return (all.when ?? all.systems) ? notRelevant(all) : undefined;
}

/** "Optional otherwise" is about the calls that no other sentence names, so it contradicts none. */
function takeOptional(cursor: Cursor, qualifiers: Qualifiers): Clause {
  return cursor.take('otherwise') ? { kind: 'neutral' } : { kind: 'optional', ...qualified(cursor, qualifiers) };
}

function qualified(cursor: Cursor, qualifiers: Qualifiers): Qualifiers {
  takeQualifiers(cursor, qualifiers);
  return qualifiers;
}

/** A field that is an output of some functions may well be an input of others. */
function takeOutput(cursor: Cursor, qualifiers: Qualifiers): Clause {
  const { when, systems } = qualified(cursor, qualifiers);
  return { kind: (when ?? systems) ? 'neutral' : 'output' };
}

function takeInput(cursor: Cursor, qualifiers: Qualifiers): Clause {
  const all = qualified(cursor, qualifiers);
  return all.when ? { kind: 'also', ...all } : { kind: 'neutral' };
}

function notRelevant({ when, systems }: Qualifiers): Clause {
  // "Not for ADD on z/OS" leaves ADD on the other systems, and the other functions on z/OS.
  if (when && systems) return { kind: 'optional', when, systems };
  const opposite = negated(when);
  if (opposite) return { kind: 'relevant', when: opposite };
  if (systems) return { kind: 'relevant', ...complementOf(systems) };
  return { kind: 'optional' };
}

/** "z/OS only" or "For function ADD only" */
function takeExclusiveScope(cursor: Cursor): Clause | undefined {
  const qualifiers: Qualifiers = {};
  if (!cursor.attempt(() => takeScope(cursor, qualifiers)) && !takeBareScope(cursor, qualifiers)) return undefined;
  if (!cursor.take('only')) return undefined;
  return { kind: 'relevant', ...qualified(cursor, qualifiers) };
}

/** A whole sentence such as "When FUNCTION=DROP". */
function takeScopeAlone(cursor: Cursor): Clause | undefined {
  const qualifiers: Qualifiers = {};
  const hasLabel = cursor.takePhrase('platform|platforms|system|systems :') || cursor.next?.key === 'functions';
  if (!(hasLabel ? takeBareScope(cursor, qualifiers) : takeScope(cursor, qualifiers))) return undefined;
  takeQualifiers(cursor, qualifiers);
  if (!cursor.isAtEnd) return undefined;
  // "Except for LIST." qualifies the sentence before, and does not keep LIST from taking the field.
  const { when, systems, isComplement } = qualifiers;
  const opposite = when?.except ? negated(when) : undefined;
  if (opposite) return { kind: 'optional', when: opposite };
  if (systems && isComplement) return { kind: 'optional', ...complementOf(systems) };
  return { kind: 'relevant', ...qualifiers };
}

/** In "Relevant when TYPE=JOB: the classes of the initiator", what follows the colon only explains. */
function takeExplanation(cursor: Cursor, clauses: readonly Clause[]): void {
  const [colon, ...explanation] = cursor.rest;
  const last = clauses.at(-1);
  if (colon?.key !== ':' || last?.kind !== 'relevant' || !last.when || explanation.length < 2) return;
  const isSecondColon = cursor.words.findIndex(({ key }) => key === ':') < cursor.position;
  const mayQualify = explanation.some(({ key }) => NARROWING_WORDS.has(key) || key === ':' || key === '=');
  if (!isSecondColon && !mayQualify) cursor.position = cursor.words.length;
}
