import { join } from 'node:path';
import { logon } from 'esy-views';
import { inject, onTestFinished, test } from 'vitest';
import { loadDriver } from '../../runtime/store/sqlite-driver.js';
import { newDatabase, query } from './postgres.js';
import { scratch } from './scratch.js';

/** The tests run a second time with each node behind `esyctl node`. See remote-entry.ts. */
export const isRemote = process.env.ESY_TEST_REMOTE !== undefined;

/** `npm test` takes both. So `npm run test:slow` has none to repeat on PostgreSQL, and one is enough behind a connection. */
export const ENGINES = process.env.ESY_TEST_ALL ? ['SQLite'] : ['SQLite', 'PostgreSQL'];

/** Most tests of a service take one engine: SQLite in `npm test`, and PostgreSQL in `npm run test:slow`. */
export const SERVICE_ENGINE = process.env.ESY_TEST_ALL && !isRemote ? 'PostgreSQL' : 'SQLite';

/** For a test that reaches into the process in which the service runs, or that starts many processes. */
export const localTest = test.skipIf(isRemote);

/** Opens a home's SQLite file with the product's driver. Another driver would drop the locks of this process. */
async function openStore(home) {
  const driver = await loadDriver();
  return driver(join(home, 'state.db'));
}

/** Takes the write lock of a home's SQLite file, until the connection that it returns is closed. */
export async function blockStore(home) {
  const connection = await openStore(home);
  let isOpen = true;
  function close() {
    if (isOpen) connection.close();
    isOpen = false;
  }
  onTestFinished(close);
  connection.exec('BEGIN IMMEDIATE');
  return { close };
}

/** A new home with an empty store. Its clients log off when the test ends. */
export async function newNode(engine = 'SQLite', defaults = {}, home = join(scratch(), 'home')) {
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
      const database = await openStore(home);
      try {
        const statement = database.prepare(text);
        return /^SELECT/.test(text) ? statement.all() : statement.run();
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
