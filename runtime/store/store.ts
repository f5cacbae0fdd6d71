import type { Fault } from '../core/error.js';
import { loggedOff, type NodeSettings, type Session } from '../core/session.js';
import {
  inTransaction,
  StoreBusy,
  type Engine,
  type Reader,
  type Transaction,
  type TransactionOptions,
} from './engine.js';
import { migrate } from './migrations.js';

export function storeOf(session: Session): Store {
  return session.keep(newStore);
}

function newStore({ node }: Session): Store {
  return new Store(node);
}

/** A client's way to its node's database. It connects on first use and after a break, and does one thing at a time. */
export class Store {
  readonly #node: NodeSettings;
  #engine: Engine | undefined;
  #queue: Promise<unknown> = Promise.resolve();
  #closed = false;
  /** Called when the connection breaks. A fault that it returns fails the next call, so that the program is told. */
  onLoss: () => Fault | undefined = () => undefined;
  #pendingFault: Fault | undefined;

  constructor(node: NodeSettings) {
    this.#node = node;
  }

  /** Reads without a lock. */
  read<T>(work: (reader: Reader) => Promise<T>): Promise<T> {
    return this.use(work);
  }

  /**
   * Runs a transaction, alone among all that have the same key. If `work` throws, nothing is changed. It runs again if
   * the store was busy, so it must have no effect outside the store.
   */
  write<T>(key: string, work: (transaction: Transaction) => Promise<T>, options?: TransactionOptions): Promise<T> {
    let hasBegun = false;
    const transact = (engine: Engine): Promise<T> => {
      const start = (): Promise<T> => {
        hasBegun = true;
        return work(engine);
      };
      return inTransaction(engine, key, start, options);
    };
    return this.#enqueue(() => this.#retryWhileBusy(() => this.#withConnection(transact, () => !hasBegun)));
  }

  /** Gives `work` the connection for several steps. It runs again if the store was busy or the connection broke. */
  use<T>(work: (engine: Engine) => Promise<T>): Promise<T> {
    return this.#enqueue(() => this.#retryWhileBusy(() => this.#withConnection(work, () => true)));
  }

  /** Like `use`, for tidying up what belongs to the present connection. It never connects, and leaves a pending fault. */
  useIfConnected<T>(work: (engine: Engine) => Promise<T>): Promise<T | undefined> {
    return this.#enqueue(() => this.#retryWhileBusy(async () => this.#engine && (await work(this.#engine))));
  }

  async close(): Promise<void> {
    this.#closed = true;
    await this.#queue;
    await this.#engine?.close();
  }

  #enqueue<T>(work: () => Promise<T>): Promise<T> {
    if (this.#closed) return Promise.reject(loggedOff());
    const result = this.#queue.then(work);
    this.#queue = result.catch(() => undefined);
    return result;
  }

  async #retryWhileBusy<T>(work: () => Promise<T>): Promise<T> {
    const deadline = performance.now() + this.#node.busyTimeout;
    for (;;) {
      try {
        return await work();
      } catch (error) {
        if (!(error instanceof StoreBusy) || performance.now() >= deadline) throw error;
      }
    }
  }

  /** A connection may have broken unnoticed while idle. Work that is repeatable then gets a second try on a new one. */
  async #withConnection<T>(work: (engine: Engine) => Promise<T>, isRepeatable: () => boolean): Promise<T> {
    this.#throwPendingFault();
    const engine = this.#engine;
    try {
      return await work(engine ?? (await this.#connect()));
    } catch (error) {
      this.#throwPendingFault();
      const hasBroken = engine !== undefined && this.#engine !== engine;
      if (!hasBroken || !isRepeatable()) throw error;
      return await work(await this.#connect());
    }
  }

  #throwPendingFault(): void {
    const fault = this.#pendingFault;
    this.#pendingFault = undefined;
    if (fault) throw fault;
  }

  async #connect(): Promise<Engine> {
    const { store, home, busyTimeout } = this.#node;
    const onLoss = (): void => {
      this.#engine = undefined;
      this.#pendingFault = this.onLoss() ?? this.#pendingFault;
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
    this.#engine = engine;
    return engine;
  }
}
