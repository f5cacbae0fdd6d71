import { Fault, INTERNAL_ERROR } from '../core/error.js';
import { loggedOff, type NodeSettings, type Session } from '../core/session.js';
import { messageOf } from '../core/wording.js';
import {
  inTransaction,
  OutcomeUnknown,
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
  /** The last work in each lane that has any. */
  readonly #lanes = new Map<string, Promise<unknown>>();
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
    return this.#schedule(() => this.#withConnection(transact, () => !hasBegun));
  }

  /**
   * Gives `work` the connection for several steps. It runs again if the store was busy or the connection broke before
   * a commit. Work that names a `lane` lets other calls go first while it waits for a busy store, except those of the
   * same lane.
   */
  use<T>(work: (engine: Engine) => Promise<T>, lane?: string): Promise<T> {
    return this.#schedule(() => this.#withConnection(work, () => true), lane);
  }

  /** Like `use`, for tidying up what belongs to the present connection. It never connects, and leaves a pending fault. */
  useIfConnected<T>(work: (engine: Engine) => Promise<T>, lane?: string): Promise<T | undefined> {
    return this.#schedule(async () => this.#engine && (await work(this.#engine)), lane);
  }

  async close(): Promise<void> {
    this.#closed = true;
    await this.#queue;
    await this.#engine?.close();
  }

  #schedule<T>(attempt: () => Promise<T>, lane?: string): Promise<T> {
    if (lane === undefined) return this.#enqueue(() => this.#retryWhileBusy(attempt));
    const start = (): Promise<T> => this.#retryWhileBusy(() => this.#enqueue(attempt));
    const result = this.#lanes.get(lane)?.then(start, start) ?? start();
    const leaveLane = (): void => {
      if (this.#lanes.get(lane) === result) this.#lanes.delete(lane);
    };
    this.#lanes.set(lane, result);
    result.then(leaveLane, leaveLane);
    return result;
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
      if (error instanceof OutcomeUnknown) {
        if (this.#pendingFault) error.message += ` ${this.#pendingFault.message}`;
        this.#pendingFault = undefined;
        throw error;
      }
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
      : (await loadPostgres()).openPostgres(store, { busyTimeout, onLoss }));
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

/** The line that gives an ES module a `require`. Its import has a name that no bundled module is likely to use. */
const BANNER =
  "import { createRequire as newRequire } from 'node:module'; const require = newRequire(import.meta.url);";

let loading: Promise<typeof import('./postgres.js')> | undefined;

/**
 * Loads the PostgreSQL engine. Its driver is CommonJS, and needs a `require` that esbuild's ES modules lack. The
 * outcome is kept, since a bundle may hand out a half-loaded module at the second attempt.
 */
function loadPostgres(): Promise<typeof import('./postgres.js')> {
  loading ??= import('./postgres.js').catch((cause: unknown) => {
    if (!messageOf(cause).startsWith('Dynamic require of')) throw cause;
    const finding = 'The PostgreSQL driver pg needs require(), which this bundle lacks, as it is an ES module.';
    const remedy = `Bundle with --format=cjs, or give esbuild --banner:js="${BANNER}".`;
    throw new Fault(INTERNAL_ERROR, `${finding} ${remedy}`, { cause });
  });
  return loading;
}
