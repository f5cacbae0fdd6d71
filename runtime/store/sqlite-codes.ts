// Names for the result codes of SQLite, which node:sqlite gives only as numbers.

/** The primary codes, from 1 on. */
const PRIMARY_NAMES =
  `ERROR INTERNAL PERM ABORT BUSY LOCKED NOMEM READONLY INTERRUPT IOERR CORRUPT NOTFOUND FULL CANTOPEN
  PROTOCOL EMPTY SCHEMA TOOBIG CONSTRAINT MISMATCH MISUSE NOLFS AUTH FORMAT RANGE NOTADB`.split(/\s+/);

/** The details of the extended codes that tell a user something about a file, each list from 1 on. */
const DETAIL_NAMES: Partial<Record<string, string[]>> = {
  BUSY: ['RECOVERY', 'SNAPSHOT', 'TIMEOUT'],
  READONLY: ['RECOVERY', 'CANTLOCK', 'ROLLBACK', 'DBMOVED', 'CANTINIT', 'DIRECTORY'],
  IOERR: `READ SHORT_READ WRITE FSYNC DIR_FSYNC TRUNCATE FSTAT UNLOCK RDLOCK DELETE BLOCKED NOMEM ACCESS
    CHECKRESERVEDLOCK LOCK CLOSE DIR_CLOSE SHMOPEN SHMSIZE SHMLOCK SHMMAP SEEK`.split(/\s+/),
  CORRUPT: ['VTAB', 'SEQUENCE', 'INDEX'],
  CANTOPEN: ['NOTEMPDIR', 'ISDIR', 'FULLPATH', 'CONVPATH', 'DIRTYWAL', 'SYMLINK'],
};

/** Names a code, such as SQLITE_IOERR_WRITE. Its low byte is the primary code, and the rest is a detail. */
export function codeName(code: number): string {
  const primary = PRIMARY_NAMES[(code & 0xff) - 1];
  if (primary === undefined) return `SQLITE_${code}`;
  const detail = DETAIL_NAMES[primary]?.[(code >> 8) - 1];
  return detail === undefined ? `SQLITE_${primary}` : `SQLITE_${primary}_${detail}`;
}

/** Makes a call of a driver. An error of node:sqlite gets as its `code` the name that better-sqlite3 would give. */
export function withCodeNames<T>(call: () => T): T {
  try {
    return call();
  } catch (error) {
    if (hasResultCode(error)) Object.assign(error, { code: codeName(error.errcode) });
    throw error;
  }
}

function hasResultCode(error: unknown): error is { errcode: number } {
  return typeof error === 'object' && error !== null && 'errcode' in error && typeof error.errcode === 'number';
}
