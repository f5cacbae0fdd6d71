import type { Parameter } from './engine.js';

/** A prepared statement. It is valid only while its connection is open and referred to. */
export interface Statement {
  /** Runs a statement that returns rows. A row may have no prototype. */
  all(parameters: Parameter[]): unknown[];
  run(parameters: Parameter[]): void;
}

/**
 * An open SQLite file, which behaves the same with either driver. It never waits for a lock unless a pragma says so. The `code` of
 * its errors is SQLite's name for them, such as SQLITE_BUSY. It is closed when it is collected as garbage.
 */
export interface Connection {
  prepare(text: string): Statement;
  exec(text: string): void;
  /** Does nothing if the connection is closed already. */
  close(): void;
}

export interface Driver {
  /** Opens a file. A missing one is made, unless `readOnly` is set. */
  open(path: string, options?: { readOnly?: boolean }): Connection;
}
