import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate, setTimeout } from 'node:timers/promises';
import type { Database, Statement } from 'better-sqlite3';
import { Fault } from '../core/error.js';
import { codeOf } from '../core/wording.js';
import { stayedBusy, type Engine, type EngineOptions, type Parameter } from './engine.js';
import { makeFolder, statOf } from './home.js';
import { explain, isBusy, loadDriver } from './sqlite-driver.js';
import { Presence } from './sqlite-presence.js';

/** The driver never gives way to the event loop, so a loop of calls does, after this many milliseconds. */
const TIME_SLICE = 10;

export async function openSqlite(home: string, { busyTimeout }: EngineOptions): Promise<Engine> {
  const driver = await loadDriver();
  const name = join(home, 'state.db');
  makeFolder(home);
  // Two homes would share the tables, but each take the other's clients for dead.
  if (statOf(name)?.isSymbolicLink())
    throw new Fault(
      799,
      `The store ${name} is a symbolic link. Link the whole home instead, or share a PostgreSQL store.`,
    );
  let database: Database;
  try {
    createPrivately(name);
    // The driver's own waiting would block the thread, and with it any client in this process that holds the lock.
    database = new driver(name, { timeout: 0 });
  } catch (error) {
    throw explain(error, name);
  }
  const presence = new Presence(driver, home);
  const statements = new Map<string, Statement<Parameter[]>>();
  let announced = false;
  let sliceStart = performance.now();

  function statement(text: string): Statement<Parameter[]> {
    let prepared = statements.get(text);
    if (!prepared) statements.set(text, (prepared = database.prepare<Parameter[]>(text)));
    return prepared;
  }

  /** Tries again while the database is busy, at random moments so that the waiters do not keep meeting. */
  async function patiently<T>(work: () => T): Promise<T> {
    for (let attempt = 1, deadline; ; attempt++) {
      try {
        return work();
      } catch (error) {
        if (!isBusy(error)) throw explain(error, name);
        deadline ??= performance.now() + busyTimeout;
        if (performance.now() >= deadline) throw stayedBusy(name, busyTimeout);
        await setTimeout(1 + Math.random() * Math.min(attempt, 10));
      }
    }
  }

  async function giveWay(): Promise<void> {
    await setImmediate();
    sliceStart = performance.now();
  }

  async function fairly<T>(work: () => T): Promise<T> {
    if (!database.inTransaction && performance.now() - sliceStart > TIME_SLICE) await giveWay();
    return await patiently(work);
  }

  return {
    name,
    clustered: 'WITHOUT ROWID',
    rows: <Row>(text: string, ...parameters: Parameter[]) => fairly(() => statement(text).all(...parameters) as Row[]),
    run: (text, ...parameters) => patiently(() => void statement(text).run(...parameters)),
    // SQLite has one writer at a time, whatever the key.
    begin: () => fairly(() => void statement('BEGIN IMMEDIATE').run()),
    commit: () =>
      patiently(() => {
        statement('COMMIT').run();
        if (announced) presence.announce();
        announced = false;
      }),
    // After a full disk or an I/O error, SQLite has already rolled back.
    rollback: () =>
      patiently(() => {
        if (database.inTransaction) database.exec('ROLLBACK');
      }).catch(() => undefined),
    version: () => patiently(() => database.pragma('user_version', { simple: true }) as number),
    setVersion: (version) => patiently(() => void database.pragma(`user_version = ${version}`)),
    prepare: () => patiently(() => void database.exec('PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL')),
    stayAlive: (token) => patiently(() => presence.hold(token)),
    isAlive: (token) => patiently(() => presence.isAlive(token)),
    clearDead: () => patiently(() => presence.clearDead()),
    announce: () => patiently(() => void (announced = true)),
    listen: (onChange) => patiently(() => presence.listen(onChange)),
    // Watching a folder costs nothing, so it goes on.
    unlisten: () => Promise.resolve(),
    close: () =>
      patiently(() => {
        database.close();
        presence.close();
      }),
  };
}

/** It must not open a file that exists: closing it again would drop the locks that this process has on it. */
function createPrivately(path: string): void {
  try {
    writeFileSync(path, '', { flag: 'wx', mode: 0o600 });
  } catch (error) {
    if (codeOf(error) !== 'EEXIST') throw error;
  }
}
