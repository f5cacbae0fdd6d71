// The driver for a Node that has no SQLite of its own: the native addon better-sqlite3.
import type Database from 'better-sqlite3';
import { Fault, INTERNAL_ERROR } from '../core/error.js';
import { codeOf } from '../core/wording.js';
import { adapt, type Driver } from './sqlite-connection.js';

const NOT_INSTALLED =
  'is not installed. Run "npm install better-sqlite3@12" in your project, or beside the bundle if the program is bundled.';
const NOT_COMPILED = 'cannot be loaded. Allow its install script and run "npm rebuild better-sqlite3".';
const ALTERNATIVES =
  'Or use the SQLite that is built into Node 22.13 and later (without --no-experimental-sqlite), or set store to a postgres:// URL.';

/** Loads better-sqlite3. It is an optional dependency, and may also be there without its compiled part. */
export async function loadAddonDriver(): Promise<Driver> {
  try {
    const addon = (await importUnbundled('better-sqlite3')) as { default: typeof Database };
    const driver: Driver = {
      open: (path, { readOnly = false } = {}) => adapt(new addon.default(path, { readonly: readOnly, timeout: 0 })),
    };
    // The compiled part is loaded only when a database is opened.
    driver.open(':memory:').close();
    return driver;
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
