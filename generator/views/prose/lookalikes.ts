// Judges a sentence that does not begin as a rule, but may hold one further on.
import { SYSTEMS, type System } from '../../../runtime/core/system.js';
import { mayQualify } from './aside.js';
import type { Clause } from './clause.js';
import { conditionWordsAnd } from './condition-words.js';
import { Cursor, systemOf, type Vocabulary } from './cursor.js';
import { takeClauses } from './grammar.js';
import type { Reading } from './reading.js';
import { keywords, type Word } from './words.js';

const REQUIREMENT_WORD = /^(?:required.*|mandatory.*|compulsory|obligatory)$/;
const GIVEN = keywords('specified given supplied provided entered');
/** With one of these, a requirement does not hold for every call. */
const CONDITION_OR_CHOICE_WORDS = conditionWordsAnd('otherwise either least');
const RELATIVE_WORDS = keywords('which that whether what who');
/** After one of these, a rule may have been added to a description: "Name of the tape, required." */
const JOINTS = keywords(', ( : - – — and but');

/** A rule that ends a sentence is sought among so many of its last words. */
const MAX_TAIL_WORDS = 40;

/** Remarks are there to hold rules, so a rule word anywhere in one counts. Descriptions use such words freely. */
export function judgeLookalike(words: readonly Word[], vocabulary: Vocabulary, isRemark: boolean): Reading {
  const requirement = words.findIndex((_, index) => statesRequirement(words, index));
  const before = words.slice(0, Math.max(requirement, 0));
  const isAboutField = requirement >= 0 && (isRemark ? !before.some(isRelativeWord) : namesField(before, vocabulary));
  if (isAboutField && hasCondition(words))
    return { kind: 'proviso', clause: { kind: 'required', ...systemsNamedIn(words) } };

  const tail = hasCondition(words.slice(0, 1)) ? undefined : ruleAtEnd(words, vocabulary, isRemark);
  if (isAboutField && tail?.topic !== 'required') return { kind: 'unclear', topic: 'required' };
  if (tail) return tail;
  const speaksOfRelevance = isRemark && words.some((_, index) => tiesToFunction(words, index));
  return speaksOfRelevance && !hasCondition(words) ? { kind: 'unclear', topic: 'relevant' } : { kind: 'prose' };
}

/** The systems of "VOLSER or UNIT is required in z/OS". A negation might turn them round, so then none are given. */
function systemsNamedIn(words: readonly Word[]): { systems?: System[] } {
  const systems = SYSTEMS.filter((system) => words.some((word) => systemOf(word) === system));
  const hasNegation = words.some(({ key }) => key === 'not' || key === 'except' || key === 'unless');
  return systems.length > 0 && !hasNegation ? { systems } : {};
}

function statesRequirement(words: readonly Word[], index: number): boolean {
  const keyAt = (offset: number): string => words[index + offset]?.key ?? '';
  if (keyAt(-1) === 'not') return false;
  if (REQUIREMENT_WORD.test(keyAt(0))) return true;
  return keyAt(0) === 'must' && ((keyAt(1) === 'be' && GIVEN.has(keyAt(2))) || keyAt(1) === 'specify');
}

/** "Essential for function ADD" has a word that the grammar lacks, but can hardly be anything but a rule. */
function tiesToFunction(words: readonly Word[], index: number): boolean {
  const key = words[index]?.key ?? '';
  const followsPreposition = index > 1 && ['for', 'with'].includes(words[index - 1]?.key ?? '');
  return key.startsWith('relevant') || (key.startsWith('function') && followsPreposition);
}

function isRelativeWord({ key }: Word): boolean {
  return RELATIVE_WORDS.has(key);
}

function namesField(words: readonly Word[], { field }: Vocabulary): boolean {
  if (words.some(isRelativeWord)) return false;
  return words.some(({ text, key }, index) => text === field || (key === 'this' && words[index + 1]?.key === 'field'));
}

/** Whether the words have a condition, or offer a choice as "One of A and B" and "A or B" do. */
function hasCondition(words: readonly Word[]): boolean {
  const offersChoice = words.some(
    ({ key }, index) => key === 'or' || (key === 'one' && words[index + 1]?.key === 'of'),
  );
  return offersChoice || words.some(({ key }) => CONDITION_OR_CHOICE_WORDS.has(key));
}

type Unclear = Extract<Reading, { kind: 'unclear' }>;

/** Finds a whole rule that ends the sentence, after a comma, a bracket or a lost full stop. */
function ruleAtEnd(words: readonly Word[], vocabulary: Vocabulary, isRemark: boolean): Unclear | undefined {
  for (let start = Math.max(words.length - MAX_TAIL_WORDS, 1); start < words.length; start++) {
    const followsJoint = JOINTS.has(words[start - 1]?.key ?? '') || words[start]?.key === '(';
    if (!followsJoint && !mayOpenRule(words[start], isRemark)) continue;
    const cursor = new Cursor(words.slice(start), vocabulary);
    const rule = takeClauses(cursor).find((clause) => isWorthReporting(clause, isRemark));
    if (!rule || !cursor.isAtEnd) continue;
    const standsApart = followsJoint && !mayQualify(words.slice(0, start), vocabulary);
    return { kind: 'unclear', topic: rule.kind, ...(standsApart && { part: rule }) };
  }
  return undefined;
}

function mayOpenRule(word: Word | undefined, isRemark: boolean): boolean {
  if (!word) return false;
  if (/^(?:Required|Mandatory|Relevant|Default|Possible|Only)$/.test(word.text)) return true;
  return word.key === 'relevant' || (isRemark && /^(?:only|z\/|os\/|vse|bs2000)/.test(word.key));
}

/** In a description, "(z/OS only)" or "(for function ADD)" is often about the last few words alone. */
function isWorthReporting(clause: Clause, isRemark: boolean): boolean {
  if (clause.kind === 'values') return clause.values.length > 1;
  if (clause.kind !== 'relevant') return clause.kind === 'required' || clause.kind === 'default';
  return isRemark ? clause.when !== undefined || clause.systems !== undefined : clause.when !== undefined;
}
