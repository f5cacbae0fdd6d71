import { join } from 'node:path';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { Fault, INTERNAL_ERROR } from '../core/error.js';
import { getOrInsert } from '../core/maps.js';
import { inTransaction, StoreBusy, type AtOnceOptions, type Engine, type EngineOptions, type Query } from './engine.js';
import { makeFolder, statOf } from '../files/home.js';
import { checkOwners, heirOf, makeFile } from '../files/owner.js';
import { loadDriver, type Database, type Statement } from './sqlite-driver.js';
import { explain, isBusy } from './sqlite-errors.js';
import { prepareKeepingNul } from './sqlite-nul.js';
import { Presence } from './sqlite-presence.js';

/** The driver never gives way to the event loop, so a loop of calls does, after this many milliseconds. */
const TIME_SLICE = 10;

/** The settings of a connection. The cache has 16 MB, which is the default of only one of the drivers. */
const SETTINGS = 'PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA cache_size = -16000';

export async function openSqlite(home: string, { busyTimeout }: EngineOptions): Promise<Engine> {
  const driver = await loadDriver();
  const name = join(home, 'state.db');
  makeFolder(home);
  // Two homes would share the tables, but each take the other's clients for dead.
  if (statOf(name)?.isSymbolicLink())
    throw new Fault(
      INTERNAL_ERROR,
      `The store ${name} is a symbolic link. Link the whole home instead, or share a PostgreSQL store.`,
    );
  let database: Database;
  try {
    makeFiles(name);
    database = driver(name);
  } catch (error) {
    throw explain(error, name);
  }
  const presence = new Presence(driver, home);
  const statements = new Map<string, Statement>();
  const tokensToWake = new Set<string>();
  let isDurable = false;
  // Node 22.13 cannot tell whether a transaction is open.
  let isInTransaction = false;
  let sliceStart = performance.now();

  const statement = (text: string): Statement => getOrInsert(statements, text, () => prepareKeepingNul(database, text));

  /**
   * Tries again while the database is busy, at random moments so that the waiters do not keep meeting. SQLite's own
   * waiting would block the thread, and with it any client in this process that holds the lock.
   */
  async function retryWhileBusy<T>(work: () => T): Promise<T> {
    for (let attempt = 1, deadline; ; attempt++) {
      try {
        return work();
      } catch (error) {
        if (!isBusy(error)) throw explain(error, name);
        deadline ??= performance.now() + busyTimeout;
        if (performance.now() >= deadline) throw new StoreBusy(name, busyTimeout);
        await setTimeout(1 + Math.random() * Math.min(attempt, 10));
      }
    }
  }

  /** Like `retryWhileBusy`, but first lets the event loop run if this connection has used up its time slice. */
  async function afterYielding<T>(work: () => T): Promise<T> {
    if (!isInTransaction && performance.now() - sliceStart > TIME_SLICE) {
      await setImmediate();
      sliceStart = performance.now();
    }
    return await retryWhileBusy(work);
  }

  function rows<Row>(...[text, ...parameters]: Query): Promise<Row[]> {
    return afterYielding(() => statement(text).all(...parameters) as Row[]);
  }

  /** FULL syncs the log at each commit. NORMAL leaves that to the next checkpoint, which is many times faster. */
  function setDurable(durable: boolean): void {
    if (durable === isDurable) return;
    database.exec(`PRAGMA synchronous = ${durable ? 'FULL' : 'NORMAL'}`);
    isDurable = durable;
  }

  async function wake(...query: Query): Promise<void> {
    for (const { client } of await rows<{ client: string }>(...query)) tokensToWake.add(client);
  }

  async function rollback(): Promise<void> {
    if (!isInTransaction) return;
    // This fails after a full disk or an I/O error, when SQLite has already rolled back.
    await retryWhileBusy(() => database.exec('ROLLBACK')).catch(() => undefined);
    isInTransaction = false;
  }

  function readVersion(): number {
    const [row] = database.prepare('PRAGMA user_version').all() as [{ user_version: number }];
    return row.user_version;
  }

  const engine: Engine = {
    name,
    clustered: 'WITHOUT ROWID',
    rows,
    manyRows: rows,
    run: (text, ...parameters) => retryWhileBusy(() => void statement(text).run(...parameters)),
    // SQLite has one writer at a time, whatever the key.
    begin: (_key, { durable = false }) =>
      afterYielding(() => {
        setDurable(durable);
        statement('BEGIN IMMEDIATE').run();
        isInTransaction = true;
      }),
    commit: () =>
      retryWhileBusy(() => {
        statement('COMMIT').run();
        isInTransaction = false;
        for (const token of tokensToWake) presence.wake(token);
        tokensToWake.clear();
      }),
    rollback,
    writeAtOnce: <Row>(key: string, query: Query, { thenWake }: AtOnceOptions = {}) =>
      inTransaction(engine, key, async () => {
        const result = await rows<Row>(...query);
        if (thenWake) await wake(...thenWake);
        return result;
      }),
    version: () => retryWhileBusy(readVersion),
    setVersion: (version) => retryWhileBusy(() => database.exec(`PRAGMA user_version = ${version}`)),
    prepare: () =>
      retryWhileBusy(() => {
        // The change to WAL is itself made with a rollback journal.
        const [row] = database.prepare('PRAGMA journal_mode').all() as [{ journal_mode: string }];
        if (row.journal_mode !== 'wal' && heirOf(name)) makeFile(`${name}-journal`, 0o600);
        database.exec(SETTINGS);
      }),
    // Both of these take the write lock, or `clearDead` could take a file that is not locked yet for a dead one.
    stayAlive: (token) => inTransaction(engine, 'clients', () => retryWhileBusy(() => presence.hold(token))),
    clearDead: () => inTransaction(engine, 'clients', () => retryWhileBusy(() => presence.clearDead())),
    isAlive: (token) => retryWhileBusy(() => presence.isAlive(token)),
    wake,
    listen: (token, onWake) => retryWhileBusy(() => presence.listen(token, onWake)),
    // Watching a file costs nothing, so it goes on.
    unlisten: () => Promise.resolve(),
    close: () =>
      retryWhileBusy(() => {
        database.close();
        presence.close();
      }),
  };
  return engine;
}

/**
 * Under root, SQLite would make its side files first and give them away afterwards, and it gives away whatever has their
 * names. No file that exists is opened here: closing it again would drop the locks that this process has on it.
 */
function makeFiles(name: string): void {
  const sideFiles = [`${name}-wal`, `${name}-shm`, `${name}-journal`];
  checkOwners([name, ...sideFiles]);
  makeFile(name, 0o600);
  for (const path of sideFiles) {
    const stats = statOf(path);
    if (stats && stats.nlink > 1 && stats.uid !== statOf(name)?.uid)
      throw new Fault(INTERNAL_ERROR, `${path} is a hard link to another user's file. Delete it.`);
    if (heirOf(name) && !path.endsWith('-journal')) makeFile(path, 0o600);
  }
}
