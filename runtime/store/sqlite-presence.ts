import { constants, existsSync, readdirSync, rmSync, utimesSync, watch, type FSWatcher } from 'node:fs';
import { join } from 'node:path';
import { makeFolder } from '../files/home.js';
import { checkOwners, makeFile } from '../files/owner.js';
import type { Database, Driver } from './sqlite-driver.js';
import { isBusy } from './sqlite-errors.js';

/** A program may drop its client and still count on its locks, so these must not be collected as garbage. */
const held = new Set<Database>();

const TOKEN = /^[0-9a-f]{32}$/;

/**
 * Tells which clients of an SQLite store are alive. Each holds an exclusive lock on an empty file of its own, which the
 * kernel drops when the process dies. SQLite takes the locks, because it keeps them apart within one process too.
 */
export class Presence {
  readonly #open: Driver;
  readonly #folder: string;
  readonly #own = new Map<string, Database>();
  readonly #watchers = new Map<string, FSWatcher>();

  constructor(driver: Driver, home: string) {
    this.#open = driver;
    this.#folder = join(home, 'clients');
  }

  hold(token: string): void {
    makeFolder(this.#folder);
    makeFile(join(this.#folder, token), 0o644);
    const file = this.#open(join(this.#folder, token));
    this.#own.set(token, file);
    held.add(file);
    file.exec('PRAGMA busy_timeout = 5000; PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE');
  }

  isAlive(token: string): boolean {
    if (this.#own.has(token)) return true;
    if (!TOKEN.test(token)) return false;
    const path = join(this.#folder, token);
    let file: Database | undefined;
    try {
      file = this.#open(path, { readOnly: true });
      file.exec('PRAGMA schema_version');
      return false;
    } catch (error) {
      if (isBusy(error)) return true;
      // A file that we may not even look for can still be a living client's.
      checkOwners([this.#folder, path]);
      if (existsSync(path)) throw error;
      return false;
    } finally {
      file?.close();
    }
  }

  clearDead(): void {
    checkOwners([this.#folder], constants.R_OK | constants.W_OK);
    const tokens = existsSync(this.#folder) ? readdirSync(this.#folder).filter((name) => TOKEN.test(name)) : [];
    for (const token of tokens) if (!this.isAlive(token)) rmSync(join(this.#folder, token), { force: true });
  }

  /** Touches a client's file, which it watches while it waits. It also polls, so a failure here only delays it. */
  wake(token: string): void {
    if (!TOKEN.test(token)) return;
    try {
      utimesSync(join(this.#folder, token), new Date(), new Date());
    } catch {
      return;
    }
  }

  /** The watcher lasts until `close`. On some systems it has the file open, and closing it would drop the lock. */
  listen(token: string, onWake: () => void): void {
    if (this.#watchers.has(token)) return;
    try {
      const watcher = watch(join(this.#folder, token), { persistent: false }, onWake);
      watcher.on('error', onWake);
      this.#watchers.set(token, watcher);
    } catch {
      // The host may have run out of watches.
      return;
    }
  }

  close(): void {
    for (const watcher of this.#watchers.values()) watcher.close();
    for (const [token, file] of this.#own) {
      file.close();
      held.delete(file);
      rmSync(join(this.#folder, token), { force: true });
    }
  }
}
