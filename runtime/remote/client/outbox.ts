import { MAX_SLOTS } from '../methods.js';

export interface Outgoing {
  id: number;
  slots: number;
}

/** Holds calls back, in their order, while the far side has no room for them. */
export class Outbox<Call extends Outgoing> {
  readonly #waiting = new Map<number, Call>();
  /** The far side's other slots are for the locks and searches that stay open. */
  #freeSlots = MAX_SLOTS / 4;

  add(call: Call): void {
    this.#waiting.set(call.id, call);
  }

  /** Takes back a call that is still waiting, and says whether there was one. */
  withdraw(id: number): boolean {
    return this.#waiting.delete(id);
  }

  /** Gives the calls that may go out now. Each keeps its slots until `release`. */
  *ready(): Generator<Call> {
    for (const call of this.#waiting.values()) {
      if (call.slots > this.#freeSlots) return;
      this.#freeSlots -= call.slots;
      this.#waiting.delete(call.id);
      yield call;
    }
  }

  release(call: Call): void {
    this.#freeSlots += call.slots;
  }

  /** Gives all calls that are waiting, and forgets them. */
  clear(): Call[] {
    const calls = [...this.#waiting.values()];
    this.#waiting.clear();
    return calls;
  }
}
