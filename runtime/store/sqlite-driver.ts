import { loadAddonDriver } from './sqlite-addon.js';
import { loadBuiltinDriver } from './sqlite-builtin.js';
import type { Driver } from './sqlite-connection.js';

let driver: Driver | undefined;

/**
 * Gives Node's own SQLite where there is one, and else better-sqlite3. All code must open its files through this, because
 * two copies of SQLite in one process drop each other's locks.
 */
export async function loadDriver(): Promise<Driver> {
  driver ??= loadBuiltinDriver() ?? (await loadAddonDriver());
  return driver;
}
