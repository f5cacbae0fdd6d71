// Rules such as "z/OS only." and "Not for z/VSE.", which say on which systems a field or a value exists.
import { SYSTEMS } from '../../../../runtime/core/system.js';
import type { System } from '../../model.js';
import type { Clause } from '../../prose/clause.js';

export type Confinement = Clause & { systems: System[]; isComplement?: true };

export function isConfinement(clause: Clause): clause is Confinement {
  return clause.kind === 'relevant' && clause.systems !== undefined && clause.when === undefined;
}

/** The systems that are left. `all` are those that there would be without the rules; empty stands for every system. */
export function confine(confinements: readonly Confinement[], all: readonly System[]): System[] {
  const named = confinements.flatMap(({ systems, isComplement }) => (isComplement ? [] : systems));
  const complements = confinements.filter(({ isComplement }) => isComplement);
  const candidates = named.length > 0 ? named : all;
  return SYSTEMS.filter((system) => {
    const isCandidate = candidates.length === 0 || candidates.includes(system);
    return isCandidate && complements.every(({ systems }) => systems.includes(system));
  });
}
