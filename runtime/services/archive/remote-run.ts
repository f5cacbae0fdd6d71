import { isRecord } from '../../core/criteria.js';
import { Fault, INVALID_OPERAND } from '../../core/error.js';
import { isBlank } from '../../core/request.js';
import { MAX_REFUSED } from '../../remote/protocol.js';

/** A run whose refusals would take more room than this in the next call is given up. */
const MAX_REFUSALS_LENGTH = 100_000;

const BROKEN = 'The node has lost the earlier calls of this run, or was not told of them, so none of it is run.';

/** A call of a run that is about to be sent. */
export interface RunCall {
  /** The refusals to send with it. */
  refused: unknown[];
  noteSuccess(): void;
  /** The protocol refused it, so it did not reach ARCHIVE. */
  noteUnheard(): void;
}

/**
 * The ARCHIVE run that a client is building on a far side. It ends with the connection, and what follows must not go
 * on without it: a SAVE whose FILES was lost would take, and might erase, every file.
 */
export class ArchiveRun {
  /** The far side may hold calls of this run. */
  #isOpen = false;
  #isBroken = false;
  #calls = 0;
  /** The calls that were refused here, as they go over the wire. The far side hears of them with the next call. */
  #refused: unknown[] = [];

  get isBroken(): boolean {
    return this.#isBroken;
  }

  begin(request: unknown): RunCall {
    const { function: name, ...others } = isRecord(request) ? request : {};
    const isClose = typeof name === 'string' && name.trimEnd() === 'CLOSE';
    if (this.#isBroken) {
      this.#isBroken = !(isClose && Object.values(others).every(isBlank));
      this.#refused = [];
      const remedy = this.#isBroken ? 'End it with a plain CLOSE, and make' : 'Make';
      throw new Fault(INVALID_OPERAND, `${BROKEN} ${remedy} all its calls again.`);
    }
    // A CLOSE ends the run however it fares. But one with further fields may be refused, so only its success counts.
    const wasOpen = this.#isOpen;
    this.#isOpen = !isClose || Object.values(others).some((value) => value !== undefined);
    const number = ++this.#calls;
    return {
      refused: this.#refused.splice(0),
      noteSuccess: () => {
        if (isClose && number === this.#calls) this.#isOpen = false;
      },
      noteUnheard: () => {
        this.#isOpen ||= wasOpen;
      },
    };
  }

  noteRefused(...requests: unknown[]): void {
    if (this.#isBroken) return;
    this.#refused.push(...requests);
    this.#isBroken = this.#refused.length > MAX_REFUSED || JSON.stringify(this.#refused).length > MAX_REFUSALS_LENGTH;
  }

  /** A connection that never logged on has lost nothing. Its calls count as refused. */
  noteEndOfConnection(hasLoggedOn: boolean): void {
    this.#isBroken ||= this.#isOpen && hasLoggedOn;
    this.#isOpen = false;
  }
}
