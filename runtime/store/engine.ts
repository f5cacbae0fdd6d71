import { Fault, STORE_BUSY } from '../core/error.js';

export type Parameter = string | number | null;

/**
 * SQL that both engines understand, with `?` for each parameter, followed by the parameters. A column that holds a
 * user's text, and so may hold a NUL, must be read as `TEXT(column) AS column`.
 */
export type Query = [text: string, ...parameters: Parameter[]];

/** What can be done at any time. One statement always sees one consistent state. */
export interface Reader {
  rows<Row>(...query: Query): Promise<Row[]>;
  /** Like `rows`, for a result that may be larger than the network's buffers. */
  manyRows<Row>(...query: Query): Promise<Row[]>;
  /** Whether the connection that took a token with `stayAlive` is still there. No lease or process id decides this. */
  isAlive(token: string): Promise<boolean>;
}

/** What can be done in a transaction. */
export interface Transaction extends Reader {
  run(...query: Query): Promise<void>;
  /** Wakes the connections that listen under the tokens in a query's column `client`. This happens at the commit. */
  wake(...query: Query): Promise<void>;
}

export interface TransactionOptions {
  /** The commit is on the disk before it counts, so that it survives a power cut. */
  durable?: boolean;
}

export interface AtOnceOptions {
  /** If another transaction has the key, nothing is done and there are no rows. */
  skipIfBusy?: boolean;
  /** A query for `wake`, which sees what the statement has changed. */
  thenWake?: Query;
}

/** One connection to a database. This is all that differs between SQLite and PostgreSQL. Failures are `Fault`s. */
export interface Engine extends Transaction {
  /** Where the store is, for messages. It never holds a password. */
  readonly name: string;
  /** What follows a table's definition to store its rows in the order of their key. */
  readonly clustered: string;
  /** Begins a transaction that runs alone among all that have the same key. */
  begin(key: string, options: TransactionOptions): Promise<void>;
  commit(): Promise<void>;
  /** Never fails. */
  rollback(): Promise<void>;
  /**
   * Runs one statement that returns rows as a transaction under a key. A server gets all of it in one message, so a
   * process that is stopped cannot keep the key.
   */
  writeAtOnce<Row>(key: string, query: Query, options?: AtOnceOptions): Promise<Row[]>;
  /** Has the engine hold a lock under a new token for as long as this connection lasts. */
  stayAlive(token: string): Promise<void>;
  /** Removes whatever dead connections have left outside the tables. */
  clearDead(): Promise<void>;
  /** 0 for an empty database. Reading it changes nothing. */
  version(): Promise<number>;
  setVersion(version: number): Promise<void>;
  /** Makes the database fit for use, once its version is known to be one that we may touch. */
  prepare(): Promise<void>;
  /** Starts to report each `wake` for one of our own tokens. Some may be missed, so a waiter also polls. */
  listen(token: string, onWake: () => void): Promise<void>;
  unlisten(): Promise<void>;
  close(): Promise<void>;
}

export interface EngineOptions {
  /** How many milliseconds a call may wait for a lock. An engine may give `StoreBusy` sooner, and is then asked again. */
  busyTimeout: number;
  /** Called once if the connection breaks. */
  onLoss: () => void;
}

/** A lock of the database could not be had, and nothing was changed. */
export class StoreBusy extends Fault {
  constructor(name: string, milliseconds: number) {
    const remedy = 'Look for a process that is stopped in the middle of a call, or raise busyTimeout.';
    super(STORE_BUSY, `The store ${name} stayed busy for ${milliseconds} ms, and nothing was changed. ${remedy}`);
  }
}

/** The connection broke when a commit was on its way. Such work must not be repeated. */
export class OutcomeUnknown extends Fault {}

/** Runs a transaction, alone among all that have the same key. If `work` throws, nothing is changed. */
export async function inTransaction<T>(
  engine: Pick<Engine, 'begin' | 'commit' | 'rollback'>,
  key: string,
  work: () => Promise<T>,
  options: TransactionOptions = {},
): Promise<T> {
  try {
    await engine.begin(key, options);
    const result = await work();
    await engine.commit();
    return result;
  } catch (error) {
    await engine.rollback();
    throw error;
  }
}
