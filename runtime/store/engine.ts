import { Fault } from '../core/error.js';

export type Parameter = string | number | null;

/** SQL that both engines understand, with `?` for each parameter. */
export interface Sql {
  rows<Row>(text: string, ...parameters: Parameter[]): Promise<Row[]>;
  run(text: string, ...parameters: Parameter[]): Promise<void>;
}

/** What can be done at any time. One statement always sees one consistent state. */
export interface Reader extends Pick<Sql, 'rows'> {
  /** Whether the connection that took a token with `stayAlive` is still there. No lease or process id decides this. */
  isAlive(token: string): Promise<boolean>;
}

/** What can be done in a transaction. */
export interface Transaction extends Reader, Sql {
  /** Has the engine hold a lock under a new token for as long as this connection lasts. */
  stayAlive(token: string): Promise<void>;
  /** Removes whatever dead connections have left outside the tables. */
  clearDead(): Promise<void>;
  /** Wakes those who wait for a change, once the transaction is committed. */
  announce(): Promise<void>;
}

/** One connection to a database. This is all that differs between SQLite and PostgreSQL. Failures are `Fault`s. */
export interface Engine extends Transaction {
  /** Where the store is, for messages. It never holds a password. */
  readonly name: string;
  /** What follows a table's definition to store its rows in the order of their key. */
  readonly clustered: string;
  /** Begins a transaction that runs alone among all that have the same key. */
  begin(key: string): Promise<void>;
  commit(): Promise<void>;
  /** Never fails. */
  rollback(): Promise<void>;
  /** 0 for an empty database. Reading it changes nothing. */
  version(): Promise<number>;
  setVersion(version: number): Promise<void>;
  /** Makes the database fit for use, once its version is known to be one that we may touch. */
  prepare(): Promise<void>;
  /** Starts to report announcements. Some may be missed, so whoever waits also looks again now and then. */
  listen(onChange: () => void): Promise<void>;
  unlisten(): Promise<void>;
  close(): Promise<void>;
}

export interface EngineOptions {
  /** How many milliseconds to wait for a lock before giving 746. */
  busyTimeout: number;
  /** Called once if the connection breaks. */
  onLoss: () => void;
}

export function stayedBusy(name: string, milliseconds: number): Fault {
  const remedy = 'Look for a process that is stopped in the middle of a call, or raise busyTimeout.';
  return new Fault(746, `The store ${name} stayed busy for ${milliseconds} ms, and nothing was changed. ${remedy}`);
}
