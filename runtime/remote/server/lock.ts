import type { UntypedClient } from '../../client/client.js';
import { withLockOn } from '../../client/with-lock.js';
import { isRecord } from '../../core/criteria.js';
import { ViewError } from '../../core/error.js';
import { errorToWire, INVALID_REQUEST, Refusal, type WireError } from '../protocol.js';

/** A `withLock` whose work is to wait until the client has done its own. */
export class ServedLock {
  /** Resolves when the lock is held, and rejects if it will not be. */
  readonly granted: Promise<void>;
  /** It never rejects. */
  readonly ended: Promise<unknown>;
  readonly #holding: Promise<void>;
  readonly #waiting = new AbortController();
  #finishWork: (() => void) | undefined;

  constructor(client: UntypedClient, options: unknown, onLoss: (error: WireError) => void) {
    let grant: () => void;
    const work = (signal: AbortSignal): Promise<void> =>
      new Promise((resolve) => {
        this.#finishWork = resolve;
        grant();
        const tell = (): void => {
          if (signal.reason instanceof ViewError) onLoss(errorToWire(signal.reason));
        };
        if (signal.aborted) tell();
        signal.addEventListener('abort', tell);
      });
    this.#holding = withLockOn(client, { ...(isRecord(options) && options), signal: this.#waiting.signal }, work);
    this.ended = this.#holding.catch(() => undefined);
    this.granted = new Promise((resolve, reject) => {
      grant = resolve;
      this.#holding.catch(reject);
    });
  }

  /** Releases the lock, and rejects if it was lost. Before it is held, this ends the wait. */
  async release(): Promise<void> {
    if (!this.#finishWork) {
      this.#waiting.abort(new Refusal(INVALID_REQUEST, 'The client has stopped waiting.'));
      await this.ended;
      return;
    }
    this.#finishWork();
    await this.#holding;
  }
}
