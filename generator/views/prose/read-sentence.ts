// Decides what one sentence is. A rule counts only if the grammar takes every word of it, so a sentence is never
// enforced in part. What merely looks like a rule is reported.
import { isAside } from './aside.js';
import type { Clause } from './clause.js';
import { conditionWordsAnd } from './condition-words.js';
import { Cursor, systemOf, type Vocabulary } from './cursor.js';
import { takeClauses } from './grammar.js';
import { judgeLookalike } from './lookalikes.js';
import type { Reading } from './reading.js';
import { mayHoldRule } from './signal-words.js';
import { repairsOf } from './typos.js';
import { isPunctuation, keywords, type Word } from './words.js';

/** No real rule has more words. A list of values may be longer than any other rule. */
const MAX_WORDS = 2000;

/** After a rule, each of these begins a condition that the grammar could not read. */
const PROVISO_OPENERS = conditionWordsAnd('where while until once provided depending except without');
const PREPOSITIONS = keywords('for with in on under by to at during before after as together');
const CONJUNCTIONS = keywords(', ( : - and or but only');
/** With these, names and systems, a sentence says nothing that only a service could judge. */
const GRAMMAR_WORDS = keywords(`the a an all any every each other others both either too also well only always not no
  is are and or but than function functions function(s) call calls request requests required relevant optional`);
/** Ordinary sentences begin with these too: "Used to select ...", "Only the first ...". */
const WEAK_OPENERS = keywords(
  'used valid allowed permitted available supported applies only also not needed specify enter either can accepts',
);

export function readSentence(words: readonly Word[], vocabulary: Vocabulary, isRemark: boolean): Reading {
  if (!mayHoldRule(words, vocabulary)) return { kind: 'prose' };
  const cursor = new Cursor(words.slice(0, MAX_WORDS), vocabulary);
  const reading = parse(cursor);
  if (reading.kind === 'rule' && words.length <= MAX_WORDS) return reading;

  const typo = findTypo(cursor, reading);
  if (typo) return typo;
  if (reading.kind === 'rule') return { kind: 'unclear', topic: topicOf(reading.clauses) };
  if (reading.kind === 'unclear' && !isRemark && opensWithAdjective(cursor)) return { kind: 'prose' };
  return reading.kind === 'prose' ? judgeLookalike(cursor.words, vocabulary, isRemark) : reading;
}

/** In "Relevant messages are logged", the rule word only describes the noun after it. */
function opensWithAdjective({ words, position, rest, vocabulary }: Cursor): boolean {
  const [noun] = rest;
  if (position !== 1 || !noun || !/^[a-z]{4,}$/.test(noun.text) || isGrammarWord(noun)) return false;
  const mayQualify = (word: Word): boolean =>
    word.key.startsWith('function') || vocabulary.functions.get(word.key) === word.text || systemOf(word) !== undefined;
  return words[0]?.key !== 'default' && !rest.some(mayQualify);
}

function parse(cursor: Cursor): Reading {
  const clauses = takeClauses(cursor);
  const last = clauses.at(-1);
  if (!last) return { kind: 'prose' };
  if (cursor.isAtEnd) return clauses.every(isComplete) ? { kind: 'rule', clauses } : { kind: 'prose' };
  if (clauses.length > 1 && clauses.slice(0, -1).some(restricts)) return unclear(cursor, clauses);

  const isCondition = isConditionForService(cursor, last);
  if (isCondition && !['values', 'neutral', 'output'].includes(last.kind)) return { kind: 'proviso', clause: last };
  return beginsAsRule(cursor, last) ? unclear(cursor, [last]) : { kind: 'prose' };
}

/** A sentence of which the grammar took these clauses, and no more. */
function unclear({ rest, vocabulary }: Cursor, clauses: readonly Clause[]): Reading {
  const topic = topicOf(clauses);
  const [part, ...others] = clauses.filter(({ kind }) => kind === topic);
  const standsApart = part !== undefined && others.length === 0 && isAside(rest, vocabulary);
  return { kind: 'unclear', topic, ...(standsApart && { part }) };
}

/** "Available." and "Only." say nothing. */
function isComplete(clause: Clause): boolean {
  return clause.kind !== 'relevant' || clause.when !== undefined || clause.systems !== undefined;
}

function restricts({ kind }: Clause): boolean {
  return kind !== 'neutral' && kind !== 'optional' && kind !== 'also';
}

function topicOf(clauses: readonly Clause[]): Clause['kind'] {
  return (clauses.find(restricts) ?? clauses[0])?.kind ?? 'neutral';
}

/** Whether the words that the grammar left over are a condition in ordinary language, such as "if the tape is full". */
function isConditionForService(cursor: Cursor, clause: Clause): boolean {
  const { rest, vocabulary } = cursor;
  const start = rest.findIndex(({ key }) => !CONJUNCTIONS.has(key));
  const [opener, second] = rest.slice(start);
  // "At most 80 characters" is a further rule, and no condition.
  if (!opener || second?.key === 'most' || second?.key === 'least') return false;
  const comparesField = start > 0 && ['=', 'is', 'eq'].includes(second?.key ?? '');
  if (comparesField) return true;
  if (!PROVISO_OPENERS.has(opener.key) && !PREPOSITIONS.has(opener.key)) return false;
  // "Used to select the queue" describes the field.
  const isDescription = !PROVISO_OPENERS.has(opener.key) && opensWeakly(cursor) && !isQualified(clause);
  if (isDescription && !cursor.words.some(({ key }) => key === 'only')) return false;

  const isFunction = (word: Word): boolean => vocabulary.functions.get(word.text.toLowerCase()) === word.text;
  const isOurs = (word: Word): boolean => isFunction(word) || systemOf(word) !== undefined || isGrammarWord(word);
  const content = rest.slice(start + 1).filter(({ key }) => key !== 'the');
  const isAboutFunctions =
    content[0] !== undefined && (isFunction(content[0]) || content[0].key.startsWith('function'));
  return !isAboutFunctions && !content.every(isOurs);
}

function isGrammarWord(word: Word): boolean {
  const { key } = word;
  return GRAMMAR_WORDS.has(key) || PROVISO_OPENERS.has(key) || PREPOSITIONS.has(key) || isPunctuation(word);
}

function isQualified(clause: Clause): boolean {
  return 'when' in clause || 'systems' in clause;
}

/** Whether the part that the grammar took has no word that marks a rule beyond doubt. */
function opensWeakly({ words, position }: Cursor): boolean {
  const taken = words.slice(0, position);
  const isStrong = taken.some(({ key }) =>
    /^(?:required|mandatory|must|relevant|applicable|meaningful|values|options|one)$/.test(key),
  );
  return !isStrong && taken.some(({ key }) => WEAK_OPENERS.has(key));
}

/** Whether a sentence that the grammar took only in part was meant as a rule. */
function beginsAsRule(cursor: Cursor, clause: Clause): boolean {
  // "Optional text to show" describes the field.
  if (clause.kind === 'optional') return cursor.rest.slice(0, 3).some(({ key }) => key.startsWith('function'));
  if (clause.kind === 'output' || !restricts(clause)) return false;
  if (clause.kind === 'default') return true;
  if (!opensWeakly(cursor)) return true;
  const namesFunction = cursor.rest.slice(0, 3).some(({ key }) => key.startsWith('function'));
  const saysOnly = cursor.words.some(({ key }) => key === 'only');
  return saysOnly && (isQualified(clause) || namesFunction);
}

/** Seeks one mistyped word that keeps a sentence from being a rule, or from being recognised as one at all. */
function findTypo(cursor: Cursor, reading: Reading): Reading | undefined {
  for (const { written, meant, words, isRuleWord } of repairsOf(cursor)) {
    const repaired = new Cursor(words, cursor.vocabulary);
    const result = parse(repaired);
    if (result.kind === 'rule' && result.clauses.some(({ kind }) => kind !== 'neutral')) {
      return { kind: 'unclear', topic: topicOf(result.clauses), typo: { written, meant, clauses: result.clauses } };
    }
    // The rest of the sentence may have a condition for the service, and the typing error stand before it.
    const getsFurther = isRuleWord && repaired.position > cursor.position;
    const typo = { written, meant, clauses: [] };
    if (getsFurther && result.kind === 'proviso') return { kind: 'unclear', topic: result.clause.kind, typo };
    if (getsFurther && result.kind === 'unclear' && (reading.kind === 'proviso' || result.topic === 'values'))
      return { ...result, typo };
  }
  return undefined;
}
