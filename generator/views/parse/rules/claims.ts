// What the sentences about a field claim, each with the systems that it holds on.
import type { Condition, System } from '../../model.js';
import type { Clause } from '../../prose/clause.js';
import type { FieldText, ReadSentence } from '../field-text.js';
import { sameSystems } from '../systems.js';

/** A clause of a rule, the understood part of a proviso, or the topic of a sentence that was not understood. */
export interface Claim {
  kind: Clause['kind'];
  certainty: 'rule' | 'proviso' | 'unclear';
  when: Condition | undefined;
  /** The systems that its words, its label or its table name. Empty: all that the field has. */
  systems: System[];
  /** Its own words or its label name systems. Those of its table do not count. */
  namesSystems: boolean;
  sentence: ReadSentence;
  text: FieldText;
}

export function claimsOf(texts: readonly FieldText[], fieldSystems: readonly System[]): Claim[] {
  const ifFewer = (systems: readonly System[] = []): System[] => {
    const coversField = fieldSystems.length > 0 && fieldSystems.every((system) => systems.includes(system));
    return coversField || sameSystems(systems, fieldSystems) ? [] : [...systems];
  };
  return texts.flatMap((text) =>
    text.sentences.flatMap((sentence) =>
      partsOf(sentence).flatMap(({ kind, when, systems: named, certainty }): Claim[] => {
        const scopes = [named, sentence.systems, text.systems].map(ifFewer).filter((scope) => scope.length > 0);
        const systems = scopes.length > 0 ? scopes.reduce(intersection) : [];
        if (scopes.length > 0 && systems.length === 0) return [];
        const namesSystems = ifFewer(named).length > 0 || ifFewer(sentence.systems).length > 0;
        return [{ kind, certainty, when, systems, namesSystems, sentence, text }];
      }),
    ),
  );
}

type Part = Pick<Claim, 'kind' | 'certainty'> & { when?: Condition; systems?: System[] };

function partsOf({ reading }: ReadSentence): Part[] {
  if (reading.kind === 'rule') return reading.clauses.map((clause) => ({ certainty: 'rule', ...clause }));
  if (reading.kind === 'proviso') return [{ ...reading.clause, certainty: 'proviso' }];
  return reading.kind === 'unclear' ? [{ kind: reading.topic, certainty: 'unclear' }] : [];
}

function intersection(a: readonly System[], b: readonly System[]): System[] {
  return a.filter((system) => b.includes(system));
}

type Scope = Pick<Claim, 'systems' | 'when'>;

/** Whether some call could fall under both. */
export function mayOverlap(a: Scope, b: Scope): boolean {
  const shareSystem = a.systems.length === 0 || b.systems.length === 0 || intersection(a.systems, b.systems).length > 0;
  return shareSystem && mayBothHold(a.when, b.when);
}

function mayBothHold(a: Condition | undefined, b: Condition | undefined): boolean {
  if (!a || !b) return true;
  if (a.field !== b.field || (a.except && b.except)) return true;
  const [listing, other] = a.except ? [b, a] : [a, b];
  return listing.values.some((value) => other.values.includes(value) !== (other.except ?? false));
}
