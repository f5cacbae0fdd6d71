// Loads SQLite: node:sqlite on Node 22.13 and later, and else the native addon better-sqlite3.
import { runInThisContext } from 'node:vm';
import type BetterSqlite from 'better-sqlite3';
import { Fault, INTERNAL_ERROR } from '../core/error.js';
import { codeOf } from '../core/wording.js';
import type { Parameter } from './engine.js';

/** What the two drivers have in common. It never waits for a lock, and is closed when it is collected as garbage. */
export interface Database {
  prepare(text: string): Statement;
  exec(text: string): void;
  close(): void;
}

export interface Statement {
  /** Runs a statement that returns rows. A row may have no prototype. */
  all(...parameters: Parameter[]): unknown[];
  run(...parameters: Parameter[]): unknown;
}

/** Opens a file. A missing one is made, unless `readOnly` is set. */
export type Driver = (path: string, options?: { readOnly?: boolean }) => Database;

const NOT_INSTALLED =
  'is not installed. Run "npm install better-sqlite3@12" in your project, or beside the bundle if the program is bundled.';
const NOT_COMPILED = 'cannot be loaded. Allow its install script and run "npm rebuild better-sqlite3".';
const ALTERNATIVES =
  'Or use the SQLite that is built into Node 22.13 and later (without --no-experimental-sqlite), or set store to a postgres:// URL.';

let driver: Driver | undefined;

/** All code must open its files through this, because two copies of SQLite in one process drop each other's locks. */
export async function loadDriver(): Promise<Driver> {
  driver ??= loadBuiltin() ?? (await loadAddon());
  return driver;
}

/** Gives nothing if this Node has no usable node:sqlite, or was started with --no-experimental-sqlite. */
function loadBuiltin(): Driver | undefined {
  if (!isRecentNode()) return undefined;
  // Bundlers and Jest would try to resolve an import, and some do not know this module.
  const sqlite = withoutSqliteWarning(() => process.getBuiltinModule('node:sqlite'));
  if (!sqlite) return undefined;
  const { DatabaseSync } = sqlite as { DatabaseSync: new (path: string, options: { readOnly: boolean }) => Database };
  return (path, { readOnly = false } = {}) => new DatabaseSync(path, { readOnly });
}

/** Whether node:sqlite needs no flag. The earlier versions behind the flag may ignore `readOnly`. */
function isRecentNode(): boolean {
  const [major = 0, minor = 0] = process.versions.node.split('.').map(Number);
  if (major === 22) return minor >= 13;
  if (major === 23) return minor >= 4;
  return major >= 24;
}

/** Drops the warning that SQLite is experimental, which Node emits while `load` runs. Any other warning passes. */
function withoutSqliteWarning<T>(load: () => T): T {
  // Jest gives its tests a copy of `process`, and Node warns through the real one.
  const realProcess = runInThisContext('process') as { emitWarning: (...args: unknown[]) => void };
  const { emitWarning } = realProcess;
  realProcess.emitWarning = (...args) => {
    const [message, type] = args;
    const isAboutSqlite = type === 'ExperimentalWarning' && String(message).startsWith('SQLite ');
    if (!isAboutSqlite) emitWarning.apply(realProcess, args);
  };
  try {
    return load();
  } finally {
    realProcess.emitWarning = emitWarning;
  }
}

/** The addon is an optional dependency, and may also be there without its compiled part. */
async function loadAddon(): Promise<Driver> {
  try {
    const { default: Addon } = (await importUnbundled('better-sqlite3')) as { default: typeof BetterSqlite };
    const open: Driver = (path, { readOnly = false } = {}) => new Addon(path, { readonly: readOnly, timeout: 0 });
    // The compiled part is loaded only when a database is opened.
    open(':memory:').close();
    return open;
  } catch (cause) {
    // Node's code starts with ERR_, and Jest's does not.
    const isMissing = codeOf(cause)?.endsWith('MODULE_NOT_FOUND');
    const finding = isMissing ? NOT_INSTALLED : NOT_COMPILED;
    throw new Fault(INTERNAL_ERROR, `The SQLite driver better-sqlite3 ${finding} ${ALTERNATIVES}`, { cause });
  }
}

/** Imports a package by a name that bundlers cannot follow. An addon inside a bundle would not find its compiled part. */
function importUnbundled(name: string): Promise<unknown> {
  return import(/* webpackIgnore: true */ /* @vite-ignore */ name);
}
