// Warns of a sentence that looks like a rule and was not understood, and shows the erratum that would settle it.
import { quoted } from '../../../../runtime/core/wording.js';
import type { Condition } from '../../model.js';
import type { Clause } from '../../prose/clause.js';
import type { Vocabulary } from '../../prose/cursor.js';
import type { Qualifiers } from '../../prose/qualifiers.js';
import { claimsOf } from './claims.js';
import { isConfinement } from './confinement.js';
import type { Aspect } from '../correctable-warning.js';
import type { FieldText, ReadSentence } from '../field-text.js';
import type { Reporter } from '../reporter.js';

/** For each kind of clause, what it is about, and the changes of an erratum that restricts nothing. */
const TOPICS: Record<Clause['kind'], { aspect: Aspect; noRestriction: object }> = {
  required: { aspect: 'required', noRestriction: { required: false } },
  optional: { aspect: 'required', noRestriction: { required: false } },
  neutral: { aspect: 'required', noRestriction: { required: false } },
  relevant: { aspect: 'functions', noRestriction: { functions: [] } },
  also: { aspect: 'functions', noRestriction: { functions: [] } },
  default: { aspect: 'default', noRestriction: { default: null } },
  values: { aspect: 'values', noRestriction: { open: true } },
  output: { aspect: 'role', noRestriction: { role: 'output' } },
};

export function aspectOf(clause: Pick<Clause, 'kind'> & Qualifiers): Aspect {
  const namesOnlySystems = clause.kind === 'relevant' && clause.systems && !clause.when;
  return namesOnlySystems ? 'systems' : TOPICS[clause.kind].aspect;
}

/** `texts` are all that the page says of the field. */
export function reportUnclear(
  sentence: ReadSentence,
  texts: readonly FieldText[],
  vocabulary: Vocabulary,
  reporter: Reporter,
): void {
  const { at, text, reading } = sentence;
  if (reading.kind !== 'unclear') return;
  const { field } = vocabulary;
  const { aspect, noRestriction } = TOPICS[reading.topic];
  const problem = `${quoted(text)} looks like a rule for ${field} but is not understood, so it restricts nothing.`;
  const hint = reading.typo ? ` Did you mean "${reading.typo.meant}" for ${quoted(reading.typo.written)}?` : '';
  const meant = reading.typo?.clauses.find(({ kind }) => kind === reading.topic);
  const clause = meant ?? (reading.part && withOtherSentences(reading.part, sentence, texts));
  const changes = (clause && changesFor(clause, vocabulary)) ?? noRestriction;
  reporter.warnUnlessCorrected(at, field, aspect, problem + hint, changes);
}

/** Real fields have a few sentences. This bounds the work of weighing each against all others. */
const MAX_SENTENCES_WEIGHED = 200;

/**
 * An erratum replaces all that the page says on its topic. So the understood part of a sentence is offered with the
 * functions that other sentences add, and not at all where they say anything else.
 */
function withOtherSentences(part: Clause, sentence: ReadSentence, texts: readonly FieldText[]): Clause | undefined {
  // The words that were not understood may be further values.
  if (part.kind === 'values' || sentence.systems.length > 0) return undefined;
  if (texts.some(({ sentences }) => sentences.length > MAX_SENTENCES_WEIGHED)) return undefined;
  const saysIt = ({ sentences }: FieldText): boolean => sentences.some(({ text }) => text === sentence.text);
  const peers = texts.filter(({ isRemark }) => isRemark === texts.find(saysIt)?.isRemark);
  if (!peers.every(saysIt)) return undefined;

  const others = claimsOf(texts, []).filter(
    (claim) =>
      claim.sentence.text !== sentence.text &&
      TOPICS[claim.kind].aspect === TOPICS[part.kind].aspect &&
      claim.kind !== 'neutral',
  );
  if (others.length === 0) return part;
  if (part.kind !== 'relevant' || !part.when) return undefined;
  const conditions = [part.when, ...others.map(({ when }) => when)];
  if (!conditions.every((when) => when?.field === 'FUNCTION' && !when.except)) return undefined;
  const values = new Set(conditions.flatMap((when) => when?.values ?? []));
  return { ...part, when: { field: 'FUNCTION', values: [...values] } };
}

/** Warns of a rule that is not enforced because of where it stands, or of what other sentences say. Its erratum states `clause`. */
export function reportOverruled(
  { at, text, overruled = '' }: ReadSentence,
  clause: Clause,
  vocabulary: Vocabulary,
  reporter: Reporter,
): void {
  const message = `${quoted(text)} is not enforced for ${vocabulary.field}, because ${overruled}.`;
  const changes = changesFor(clause, vocabulary) ?? TOPICS[clause.kind].noRestriction;
  reporter.warnUnlessCorrected(at, vocabulary.field, aspectOf(clause), message, changes);
}

/** The changes of an erratum that says the same as a clause, if an erratum can. */
function changesFor(clause: Clause, vocabulary: Vocabulary): object | undefined {
  if (isConfinement(clause)) return clause.systems.length > 0 ? { systems: clause.systems } : undefined;
  if (clause.kind === 'default') return { default: clause.value };
  if (clause.kind === 'values' && clause.values.length > 0) {
    return { addValues: clause.values.map(({ spelling }) => ({ value: spelling })) };
  }
  if (clause.kind !== 'relevant' && clause.kind !== 'required') return undefined;
  const { when, systems } = clause;
  const functions = when && functionsMeeting(when, vocabulary);
  if (when && !functions) return undefined;
  if (clause.kind === 'relevant') return functions && { functions };
  return { required: (functions ?? systems) ? [{ functions, systems }] : true };
}

function functionsMeeting({ field, values, except }: Condition, { functions }: Vocabulary): string[] | undefined {
  if (field !== 'FUNCTION') return undefined;
  if (functions.size > 0 && !values.every((name) => functions.has(name.toLowerCase()))) return undefined;
  const meeting = except ? [...functions.values()].filter((name) => !values.includes(name)) : values;
  return meeting.length > 0 ? meeting : undefined;
}
