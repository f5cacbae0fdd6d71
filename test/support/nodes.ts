import { join } from 'node:path';
import Database from 'better-sqlite3';
import { logon } from 'esy-views';
import { inject, onTestFinished } from 'vitest';
import { newDatabase, query } from './postgres.js';
import { scratch } from './scratch.js';

export const ENGINES = ['SQLite', 'PostgreSQL'];

/** A new home with an empty store. Its clients log off when the test ends. */
export async function newNode(engine = 'SQLite', defaults = {}) {
  const home = join(scratch(), 'home');
  const store = engine === 'SQLite' ? 'sqlite' : await newDatabase(inject('postgres'));
  const log = [];
  return {
    home,
    store,
    log,
    flags: ['--home', home, '--store', store],
    env: { ...process.env, ESY_HOME: home, ESY_STORE: store },
    async logon(settings = {}) {
      const client = await logon({ home, store, log: (line) => log.push(line), ...defaults, ...settings });
      onTestFinished(() => client.logoff());
      return client;
    },
    /** Goes to the database directly. */
    async sql(text) {
      if (engine !== 'SQLite') return query(store, text);
      const database = new Database(join(home, 'state.db'));
      try {
        const statement = database.prepare(text);
        return statement.reader ? statement.all() : statement.run();
      } finally {
        database.close();
      }
    },
  };
}

/** The code of a call: 0, or that of its failure. */
export const codeOf = (call) =>
  call.then(
    () => 0,
    (error) => error.code ?? Promise.reject(error),
  );
