// Decides from all sentences about a field when it must be given. A requirement that another sentence qualifies or
// contradicts is kept as a proviso, which is not enforced.
import { SYSTEMS } from '../../../../runtime/core/system.js';
import type { Condition, Requirement, System } from '../../model.js';
import { CONDITION_WORDS } from '../../prose/condition-words.js';
import type { Vocabulary } from '../../prose/cursor.js';
import { negated } from '../../prose/qualifiers.js';
import { keywords } from '../../prose/words.js';
import { mayOverlap, type Claim } from './claims.js';
import type { ReadSentence } from '../field-text.js';
import type { Reporter } from '../reporter.js';
import { sameSystems, union } from '../systems.js';
import { reportOverruled } from './unclear-sentences.js';

const USE_WORDS = keywords('used needed applies applicable relevant valid meaningful only specified specify given');

const MAX_SENTENCES_UNDER_LEAD_IN = 5;

interface RequirementContext {
  claims: readonly Claim[];
  /** What was decided about the field's relevance. */
  relevant: readonly Condition[];
  /** The prose that speaks of leaving the field out. */
  omissions: readonly ReadSentence[];
  systems: readonly System[];
  vocabulary: Vocabulary;
}

const SPEAKS_OF_OMISSION =
  /^if (?:it is |this field is )?(?:omitted|not (?:specified|given))\b|\bleft out\b|\bused instead\.?$/i;

export function speaksOfOmission({ text }: ReadSentence): boolean {
  return SPEAKS_OF_OMISSION.test(text);
}

export function requirementsOf(context: RequirementContext, reporter: Reporter): Requirement[] {
  const stated = context.claims.filter(({ kind, certainty }) => kind === 'required' && certainty !== 'unclear');
  const requirements = stated.flatMap((claim) => {
    if (claim.certainty === 'rule') return qualify(claim, context, reporter);
    return [toRequirement(claim, claim.sentence.text)];
  });
  return merge(requirements, context.systems);
}

function toRequirement({ when, systems }: Pick<Claim, 'when' | 'systems'>, proviso?: string): Requirement {
  return { ...(when && { when }), ...(systems.length > 0 && { systems }), ...(proviso !== undefined && { proviso }) };
}

/** Applies to a requirement what the other sentences say. */
function qualify(claim: Claim, context: RequirementContext, reporter: Reporter): Requirement[] {
  const { sentence } = claim;
  const others = context.claims.filter((other) => other !== claim && mayOverlap(other, claim));
  const condition =
    others.find((other) => isConditionOn(claim, other))?.sentence ?? conditionBeside(claim, context.vocabulary);
  if (condition) {
    sentence.overruled = `it depends on the condition in line ${condition.at.line}, which only a service can judge`;
    return [toRequirement(claim, `${condition.text} ${sentence.text}`)];
  }

  const omission = claim.when
    ? undefined
    : context.omissions.find((it) => mayOverlap({ ...it, when: undefined }, claim));
  if (omission) return [contradict(claim, omission, context, reporter)];

  let scope: Pick<Claim, 'when' | 'systems'> = claim;
  for (const exemption of others.filter(({ kind }) => kind === 'optional')) {
    const narrowed = exempt(scope, exemption, context.systems);
    if (!narrowed) return [contradict(claim, exemption.sentence, context, reporter)];
    scope = narrowed;
  }
  if (scope.when) return [toRequirement(scope)];
  const cases = casesOfRelevance(others, context);
  return cases.length > 0 ? cases.map((when) => toRequirement({ ...scope, when })) : [toRequirement(scope)];
}

function contradict(
  claim: Claim,
  exemption: ReadSentence,
  { vocabulary }: RequirementContext,
  reporter: Reporter,
): Requirement {
  const { sentence } = claim;
  sentence.overruled = `line ${exemption.at.line} says that the field may be left out`;
  reportOverruled(sentence, { kind: 'optional' }, vocabulary, reporter);
  return toRequirement(claim, sentence.text);
}

/** Whether another sentence makes the field depend on something that cannot be judged here. */
function isConditionOn(requirement: Claim, { kind, certainty, when, text }: Claim): boolean {
  if (kind === 'optional') return certainty !== 'rule';
  if (kind === 'relevant') return certainty === 'proviso' || (certainty === 'unclear' && !requirement.when);
  return kind === 'also' && when !== undefined && !requirement.when && text === requirement.text;
}

/** Finds a neighbour such as the first sentence of "Used when a tape comes back. Must be specified." */
function conditionBeside({ sentence, text, when }: Claim, vocabulary: Vocabulary): ReadSentence | undefined {
  const index = text.sentences.indexOf(sentence);
  const before = text.sentences[index - 1];
  const after = text.sentences[index + 1];
  if (!when && before?.reading.kind === 'prose' && statesCondition(before)) return before;
  const leadIn = text.sentences
    .slice(Math.max(index - MAX_SENTENCES_UNDER_LEAD_IN, 0), index)
    .findLast((it) => leadsInFunction(it, vocabulary));
  if (!when && leadIn) return leadIn;
  const isException = after?.reading.kind === 'prose' && ['unless', 'except'].includes(after.words[0]?.key ?? '');
  // "Required" may be a title, with "No" or a list of functions under it.
  const isAnswer = !when && after !== undefined && !sentence.text.endsWith('.') && isNoOrFunctions(after, vocabulary);
  return isException || isAnswer ? after : undefined;
}

/** Whether prose opens a part about some functions, as "For function ADD: the new name." or a heading "ADD" does. */
function leadsInFunction(sentence: ReadSentence, vocabulary: Vocabulary): boolean {
  const { words, reading, lines, text } = sentence;
  const { functions } = vocabulary;
  if (reading.kind !== 'prose') return false;
  if (
    isNoOrFunctions(sentence, vocabulary) ||
    (/^(?:for|with|if|when) .*:$/i.test(text) && sentence.systems.length === 0)
  )
    return true;
  const opensPart = lines[0]?.kind === 'heading' || words.some(({ key }) => key === ':');
  const namesFunction = words.slice(0, 3).some(({ key, text }) => key === 'function' || functions.get(key) === text);
  return opensPart && namesFunction;
}

function isNoOrFunctions({ words }: ReadSentence, { functions }: Vocabulary): boolean {
  return words.length > 0 && words.every(({ key, text }) => key === 'no' || key === ',' || functions.get(key) === text);
}

function statesCondition({ words }: ReadSentence): boolean {
  const keys = words.map(({ key }) => key);
  const [first = ''] = keys;
  // "When the job ended." only describes a time.
  if (CONDITION_WORDS.has(first)) return first !== 'when' || keys.includes(',');
  const use = keys.findIndex((key) => USE_WORDS.has(key));
  if (use < 0) return false;
  const namesFunction = keys.slice(use).some((key) => key.startsWith('function'));
  return namesFunction || keys.slice(use).some((key) => CONDITION_WORDS.has(key));
}

/** Takes the cases of "Optional for LIST." out of a requirement. Gives `undefined` if the two contradict each other. */
function exempt(
  scope: Pick<Claim, 'when' | 'systems'>,
  exemption: Claim,
  fieldSystems: readonly System[],
): Pick<Claim, 'when' | 'systems'> | undefined {
  const all = [scope.systems, fieldSystems, SYSTEMS].find((systems) => systems.length > 0) ?? SYSTEMS;
  const coversSystems = exemption.systems.length === 0 || all.every((system) => exemption.systems.includes(system));
  if (exemption.when) return !scope.when && coversSystems ? { ...scope, when: negated(exemption.when) } : undefined;
  if (!coversSystems) return { ...scope, systems: all.filter((system) => !exemption.systems.includes(system)) };
  // "Optional. Required for ADD." states the rule, and then its exception.
  const isException = scope.when !== undefined || scope.systems.length > exemption.systems.length;
  return isException ? scope : undefined;
}

/**
 * "Relevant with TYPE=JOB. Required." requires the field only then. The conditions are spelt out, unless they keep the
 * other functions from taking the field at all.
 */
function casesOfRelevance(claims: readonly Claim[], { relevant, vocabulary }: RequirementContext): Condition[] {
  const cases = claims.flatMap(({ kind, when }) => (kind === 'relevant' ? (when ?? []) : []));
  const isKnown = ({ field, values }: Condition): boolean =>
    field === 'FUNCTION' && values.every((value) => vocabulary.functions.has(value.toLowerCase()));
  const isEnforced = relevant.length > 0 && relevant.length <= cases.length && cases.every(isKnown);
  return isEnforced ? [] : cases;
}

/** Merges the requirements that are stated once for each system, and drops those for systems that the field lacks. */
function merge(requirements: readonly Requirement[], all: readonly System[]): Requirement[] {
  const merged = new Map<string, Requirement>();
  for (const { systems = [], ...requirement } of requirements) {
    const applicable = systems.filter((system) => all.length === 0 || all.includes(system));
    if (applicable.length === 0 && systems.length > 0) continue;
    const key = JSON.stringify(requirement);
    const known = merged.get(key);
    const joined = known ? union(known.systems ?? [], applicable) : applicable;
    const holdsOnAll = joined.length === 0 || sameSystems(joined, all);
    merged.set(key, holdsOnAll ? requirement : { ...requirement, systems: joined });
  }
  return [...merged.values()];
}
