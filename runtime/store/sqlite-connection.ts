import type { Parameter } from './engine.js';
import { withCodeNames } from './sqlite-codes.js';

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

/** What we use of a database, which node:sqlite and better-sqlite3 have in common. */
export interface Database {
  prepare(text: string): { all(...parameters: Parameter[]): unknown[]; run(...parameters: Parameter[]): unknown };
  exec(text: string): void;
  close(): void;
}

export function adapt(database: Database): Connection {
  let isOpen = true;
  return {
    prepare(text) {
      const statement = withCodeNames(() => database.prepare(text));
      return {
        all: (parameters) => withCodeNames(() => statement.all(...parameters)),
        run: (parameters) => void withCodeNames(() => statement.run(...parameters)),
      };
    },
    exec: (text) => withCodeNames(() => database.exec(text)),
    close() {
      if (isOpen) withCodeNames(() => database.close());
      isOpen = false;
    },
  };
}
