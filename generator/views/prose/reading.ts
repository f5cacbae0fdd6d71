import type { Clause } from './clause.js';

/** What a sentence was taken for. */
export type Reading =
  /** Every word was understood. */
  | { kind: 'rule'; clauses: Clause[] }
  /** It has a condition that only a service can judge. `clause` is the part that was understood. */
  | { kind: 'proviso'; clause: Clause }
  /** It looks like a rule about `topic`, and was not understood. `part` is a rule that stands apart from the other words. */
  | { kind: 'unclear'; topic: Clause['kind']; typo?: Typo; part?: Clause }
  | { kind: 'prose' };

/** A word whose repair makes the sentence a rule or a proviso. */
interface Typo {
  written: string;
  meant: string;
  /** What the repaired sentence says. Empty unless it is a rule. */
  clauses: Clause[];
}
