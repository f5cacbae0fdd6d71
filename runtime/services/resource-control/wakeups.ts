import { waitAtMost } from '../../core/wait.js';
import type { Store } from '../../store/store.js';

/** A client that has just waited will often wait again, so it goes on listening for this many milliseconds. */
const LINGER = 1000;

/** Lets a client's waiters sleep until another client wakes them. */
export class Wakeups {
  /** How often the client has been woken. Note it before a look at the queue, and give it to `sleep`. */
  count = 0;
  readonly #store: Store;
  readonly #sleepers = new Set<() => void>();
  /** The token under which the connection listens. */
  #token: string | undefined;
  #lingering: NodeJS.Timeout | undefined;

  constructor(store: Store) {
    this.#store = store;
  }

  /** Returns when the queue is worth another look. That is at once if a wake-up may have been missed since `count`. */
  async sleep(token: string, count: number, milliseconds: number, signal: AbortSignal): Promise<void> {
    if (this.#token !== token) return this.#listen(token);
    if (this.count !== count) return;
    let wake = (): void => undefined;
    const woken = new Promise<void>((resolve) => (wake = resolve));
    this.#sleepers.add(wake);
    await waitAtMost(woken, milliseconds, signal);
    this.#sleepers.delete(wake);
    this.#lingering?.refresh();
  }

  async #listen(token: string): Promise<void> {
    await this.#store.useIfConnected((engine) => engine.listen(token, () => this.#wakeAll()));
    this.#token = token;
    // Another waiter of this client may have looked at its queue before the listening began.
    this.#wakeAll();
    clearTimeout(this.#lingering);
    this.#lingering = setTimeout(() => this.#unlisten(), LINGER).unref();
  }

  /** PostgreSQL does some work for every listener at each wake-up, whoever it is meant for. */
  #unlisten(): void {
    if (this.#sleepers.size > 0) return;
    this.#token = undefined;
    this.#lingering = undefined;
    this.#store.useIfConnected((engine) => engine.unlisten()).catch(() => undefined);
  }

  #wakeAll(): void {
    this.count++;
    for (const wake of this.#sleepers) wake();
  }
}
