import {
  MAX_REFUSED,
  type Continuity,
  type LocalSettings,
  type TrackedAction,
  type Tracker,
} from '../../core/continuity.js';
import { isRecord } from '../../core/criteria.js';
import { Fault, INVALID_OPERAND } from '../../core/error.js';
import { isBlank } from '../../core/request.js';

/** A run whose refusals would take more room than this in the next call is given up. */
const MAX_REFUSALS_LENGTH = 100_000;

const BROKEN = 'The node has lost the earlier calls of this run, or was not told of them, so none of it is run.';

const NO_SCRIPT =
  "ARCHIVE's statements were to go to a file, but this node would run them. Give the script to esyctl node.";

/** A far side of release 0.2.0 knows no unreadable call. It is told of the worst that one can have been. */
const UNREADABLE = [null, { function: 'FILESC', exceptFileArray: ['?'] }, { function: 'FILES' }];

export const continuity: Continuity = {
  track: (localSettings) => new RemoteRun(localSettings),
  run: { maxCalls: 10_000, remedy: 'Select by prefix, or make several runs.', ends },
};

/** A CLOSE ends the run however it fares. But one with further fields may be refused before it gets there. */
function ends(request: unknown): 'surely' | 'if it succeeds' | undefined {
  const { function: name, ...others } = isRecord(request) ? request : {};
  if (typeof name !== 'string' || name.trimEnd() !== 'CLOSE') return undefined;
  return Object.values(others).some((value) => value !== undefined) ? 'if it succeeds' : 'surely';
}

/**
 * The run that a client is building on a far side. It ends with the connection, and what follows must not go on
 * without it: a SAVE whose FILES was lost would take, and might erase, every file.
 */
class RemoteRun implements Tracker {
  readonly #wantsScript: boolean;
  /** The far side may hold calls of this run. */
  #isOpen = false;
  #isBroken = false;
  #calls = 0;
  /** The calls that were refused here. The far side hears of them with the next call. */
  #refused: unknown[] = [];

  constructor({ archive }: LocalSettings) {
    this.#wantsScript = archive !== undefined && 'script' in archive;
  }

  begin(request: unknown): TrackedAction {
    if (this.#wantsScript) throw new Fault(INVALID_OPERAND, NO_SCRIPT);
    const ending = ends(request);
    if (this.#isBroken) {
      const given = Object.values(request ?? {}).filter((value) => !isBlank(value));
      this.#isBroken = !(ending && given.length === 1);
      this.#refused = [];
      const remedy = this.#isBroken ? 'End it with a plain CLOSE, and make' : 'Make';
      throw new Fault(INVALID_OPERAND, `${BROKEN} ${remedy} all its calls again.`);
    }
    const wasOpen = this.#isOpen;
    this.#isOpen = ending !== 'surely';
    const number = ++this.#calls;
    const refused = this.#refused.splice(0);
    // A far side of release 0.2.0 lets a FILESC or JOBVARC correct an unreadable call, so it is told again.
    if (refused.includes(null) && isRecord(request) && /C *$/.test(String(request.function))) this.#keep(UNREADABLE);
    return {
      refused,
      end: (outcome) => {
        if (outcome === 'done' && ending && number === this.#calls) this.#isOpen = false;
        if (outcome === 'unheard') this.#isOpen ||= wasOpen;
        if (outcome === 'unsent') this.#keep([...refused, request]);
      },
    };
  }

  noteRefused(request: unknown): void {
    this.#keep(isRecord(request) ? [request] : UNREADABLE);
  }

  /** A connection that never logged on has lost nothing. Its calls count as refused. */
  noteBreak(hadLoggedOn: boolean): undefined {
    this.#isBroken ||= this.#isOpen && hadLoggedOn;
    this.#isOpen = false;
  }

  droppedWork(): string | undefined {
    return this.#isBroken ? 'logoff came before CLOSE, so a run was not made.' : undefined;
  }

  #keep(requests: readonly unknown[]): void {
    if (this.#isBroken) return;
    this.#refused.push(...requests);
    this.#isBroken = this.#refused.length > MAX_REFUSED || JSON.stringify(this.#refused).length > MAX_REFUSALS_LENGTH;
  }
}
