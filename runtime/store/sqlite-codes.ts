// Names for the result codes of SQLite, which node:sqlite gives only as numbers.
import { codeOf, messageOf } from '../core/wording.js';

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

/** How SQLite's messages begin, for the codes that we tell apart. Some errors of Deno's node:sqlite have no number. */
const MESSAGES = {
  SQLITE_PERM: 'access permission denied',
  SQLITE_BUSY: 'database is locked',
  SQLITE_READONLY: 'attempt to write a readonly database',
  SQLITE_IOERR: 'disk I/O error',
  SQLITE_CORRUPT: 'database disk image is malformed',
  SQLITE_FULL: 'database or disk is full',
  SQLITE_CANTOPEN: 'unable to open database file',
  SQLITE_PROTOCOL: 'locking protocol',
  SQLITE_NOTADB: 'file is not a database',
};

/** Names a code, such as SQLITE_IOERR_WRITE. Its low byte is the primary code, and the rest is a detail. */
function codeName(code: number): string {
  const primary = PRIMARY_NAMES[(code & 0xff) - 1];
  if (primary === undefined) return `SQLITE_${code}`;
  const detail = DETAIL_NAMES[primary]?.[(code >> 8) - 1];
  return detail === undefined ? `SQLITE_${primary}` : `SQLITE_${primary}_${detail}`;
}

/** The code of any error. One of node:sqlite gets the name that better-sqlite3 would give. */
export function resultCodeOf(error: unknown): string {
  const code = codeOf(error) ?? '';
  if (code !== 'ERR_SQLITE_ERROR') return code;
  const { errcode } = error as { errcode?: unknown };
  if (typeof errcode === 'number') return codeName(errcode);
  const message = messageOf(error).replace('malformed database schema', MESSAGES.SQLITE_CORRUPT);
  return Object.entries(MESSAGES).find(([, start]) => message.startsWith(start))?.[0] ?? code;
}
