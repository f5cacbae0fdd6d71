// Puts what a sentence became into words.
import { formatListedValue } from '../../../runtime/core/field.js';
import { groupBy } from '../../../runtime/core/maps.js';
import { listed } from '../../../runtime/core/wording.js';
import type { Condition, System, Value } from '../model.js';
import type { ReadSentence } from '../parse/field-text.js';
import type { Clause } from '../prose/clause.js';
import { whyUnenforced, type FinishedField } from './enforcement.js';

/** `finished` is the sentence's field, if it belongs to one. */
export function describeSentence({ reading, systems, overruled }: ReadSentence, finished?: FinishedField): string {
  if (reading.kind === 'prose') return 'prose';
  if (reading.kind === 'unclear') return 'prose: it looks like a rule but is not understood, so it restricts nothing';
  if (reading.kind === 'proviso') {
    return `proviso: ${describeClause(reading.clause, systems)}, on a condition that only a service can judge`;
  }
  const causeOf = (clause: Clause): string | undefined =>
    overruled ?? (finished && whyUnenforced(clause, systems, finished));
  const effectsOf = (clauses: Clause[]): string => clauses.map((clause) => describeClause(clause, systems)).join('; ');
  const byCause = groupBy(reading.clauses, causeOf);
  return [...byCause].map(([cause, clauses]) => labelled(effectsOf(clauses), cause)).join('; ');
}

/** Only what is enforced is called a rule. `cause` says why this is not. */
export function labelled(effect: string, cause: string | undefined): string {
  return cause === undefined ? `rule: ${effect}` : `proviso: ${effect}; not enforced, because ${cause}`;
}

function describeClause(clause: Clause, label: readonly System[]): string {
  switch (clause.kind) {
    case 'required':
    case 'optional':
      return [clause.kind, ...describeScope(clause.when, clause.systems ?? label)].join(' ');
    case 'relevant':
      if (clause.systems && !clause.when) return `exists only on ${listed(clause.systems)}`;
      return ['relevant', ...describeScope(clause.when, clause.systems ?? label)].join(' ');
    case 'also':
      return ['also relevant', ...describeScope(clause.when, clause.systems ?? label)].join(' ');
    case 'default':
      return `the default is ${formatListedValue(clause.value)}`;
    case 'values':
      if (clause.values.length === 0) return 'announces values';
      return `the values are ${listed(clause.values.map(({ spelling }) => spelling))}`;
    case 'output':
      return 'an output only';
    case 'neutral':
      return 'restricts nothing';
  }
}

function describeScope(when: Condition | undefined, systems: readonly System[]): string[] {
  const parts: string[] = [];
  if (when) parts.push(`${when.except ? 'unless' : 'when'} ${when.field} is ${listed(when.values, 'or')}`);
  if (systems.length > 0) parts.push(`on ${listed(systems)}`);
  return parts;
}

export function describeValues(values: readonly Value[]): string {
  return listed(values.map(({ value }) => formatListedValue(value)));
}
