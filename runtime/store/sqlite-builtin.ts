// The driver for Node 22.13 and later: the module node:sqlite.
import { runInThisContext } from 'node:vm';
import { withCodeNames } from './sqlite-codes.js';
import { adapt, type Database, type Driver } from './sqlite-connection.js';
import { cutsTextAtNul, keepingNul } from './sqlite-nul.js';

/** What we use of node:sqlite. All of it is in Node 22.13, and none of it in the types of Node 20. */
interface SqliteModule {
  DatabaseSync: new (path: string, options: { readOnly: boolean }) => Database;
}

/** Gives nothing if this Node has no usable node:sqlite, or was started with --no-experimental-sqlite. */
export function loadBuiltinDriver(): Driver | undefined {
  if (!isRecentNode()) return undefined;
  // Bundlers and Jest would try to resolve an import, and some do not know this module.
  const sqlite = withoutSqliteWarning(() => process.getBuiltinModule('node:sqlite') as SqliteModule | undefined);
  if (!sqlite) return undefined;

  const driver: Driver = {
    open: (path, { readOnly = false } = {}) => adapt(withCodeNames(() => new sqlite.DatabaseSync(path, { readOnly }))),
  };
  if (!cutsTextAtNul(driver)) return driver;
  return { open: (path, options) => keepingNul(driver.open(path, options)) };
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
