import type { Fault } from '../core/error.js';
import { loggedOff, type NodeSettings, type Session } from '../core/session.js';
import type { Engine, Reader, Transaction } from './engine.js';
import { migrate } from './migrations.js';

export function storeOf(session: Session): Store {
  return session.keep(newStore);
}

function newStore({ node }: Session): Store {
  return new Store(node);
}

export interface Watch {
  /** Waits until something has been announced since the last call, or for at most so long. */
  change(milliseconds: number, signal: AbortSignal): Promise<void>;
  end(): void;
}

/** A client's way to its node's database. It connects on first use and after a break, and does one thing at a time. */
export class Store {
  readonly #node: NodeSettings;
  #engine: Engine | undefined;
  #queue: Promise<unknown> = Promise.resolve();
  #closed = false;
  #changes = 0;
  #watches = 0;
  readonly #waiters = new Set<() => void>();
  /** Called when the connection breaks. A fault that it returns fails the next call, so that the program is told. */
  onLoss: () => Fault | undefined = () => undefined;
  #news: Fault | undefined;

  constructor(node: NodeSettings) {
    this.#node = node;
  }

  /** Reads without a lock. */
  read<T>(work: (reader: Reader) => Promise<T>): Promise<T> {
    return this.#inTurn(work, () => true);
  }

  /** Runs a transaction, alone among all that have the same key. If `work` throws, nothing is changed. */
  write<T>(key: string, work: (transaction: Transaction) => Promise<T>): Promise<T> {
    let begun = false;
    const transact = async (engine: Engine): Promise<T> => {
      try {
        await engine.begin(key);
        begun = true;
        const result = await work(engine);
        await engine.commit();
        return result;
      } catch (error) {
        await engine.rollback();
        throw error;
      }
    };
    return this.#inTurn(transact, () => !begun);
  }

  async watch(): Promise<Watch> {
    await this.#inTurn(
      (engine) => engine.listen(() => this.#wake()).then(() => this.#watches++),
      () => true,
    );
    let seen = this.#changes;
    return {
      change: async (milliseconds, signal) => {
        if (seen === this.#changes && !signal.aborted) await this.#sleep(milliseconds, signal);
        seen = this.#changes;
      },
      end: () => {
        const unlisten = (): Promise<void> | undefined =>
          --this.#watches === 0 ? this.#engine?.unlisten() : undefined;
        this.#queue = this.#queue.then(unlisten).catch(() => undefined);
      },
    };
  }

  async close(): Promise<void> {
    this.#closed = true;
    await this.#queue;
    await this.#engine?.close();
  }

  /** A connection may have broken unnoticed while idle. Work that had not yet done anything gets a second try. */
  #inTurn<T>(work: (engine: Engine) => Promise<T>, isRepeatable: () => boolean): Promise<T> {
    if (this.#closed) return Promise.reject(loggedOff());
    const result = this.#queue.then(async () => {
      this.#tellNews();
      const known = this.#engine;
      try {
        return await work(known ?? (await this.#connect()));
      } catch (error) {
        this.#tellNews();
        if (!known || this.#engine === known || !isRepeatable()) throw error;
        return await work(await this.#connect());
      }
    });
    this.#queue = result.catch(() => undefined);
    return result;
  }

  #tellNews(): void {
    const news = this.#news;
    this.#news = undefined;
    if (news) throw news;
  }

  async #connect(): Promise<Engine> {
    const { store, home, busyTimeout } = this.#node;
    const onLoss = (): void => {
      this.#engine = undefined;
      this.#news = this.onLoss() ?? this.#news;
    };
    const engine = await (store === 'sqlite'
      ? (await import('./sqlite.js')).openSqlite(home, { busyTimeout, onLoss })
      : (await import('./postgres.js')).openPostgres(store, { busyTimeout, onLoss }));
    try {
      await migrate(engine);
    } catch (error) {
      await engine.close();
      throw error;
    }
    return (this.#engine = engine);
  }

  #wake(): void {
    this.#changes++;
    for (const wake of this.#waiters) wake();
  }

  #sleep(milliseconds: number, signal: AbortSignal): Promise<void> {
    return new Promise((resolve) => {
      const wake = (): void => {
        clearTimeout(timer);
        signal.removeEventListener('abort', wake);
        this.#waiters.delete(wake);
        resolve();
      };
      const timer = setTimeout(wake, milliseconds);
      signal.addEventListener('abort', wake);
      this.#waiters.add(wake);
    });
  }
}
