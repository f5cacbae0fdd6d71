import { Fault, INTERNAL_ERROR } from '../core/error.js';
import { messageOf } from '../core/wording.js';
import { resultCodeOf } from './sqlite-codes.js';

/** Whether a statement may succeed later. SQLITE_PROTOCOL is a lost race for a lock of the write-ahead log. */
export function isBusy(error: unknown): boolean {
  return /^SQLITE_(?:BUSY|PROTOCOL)/.test(resultCodeOf(error));
}

const CAUSES: [code: RegExp, finding: string, errno?: string][] = [
  [/^(?:SQLITE_FULL|ENOSPC|EDQUOT)/, 'cannot be written, as the disk is full. Free some space.', 'ENOSPC'],
  [
    /^(?:SQLITE_READONLY|SQLITE_PERM|EROFS|EACCES|EPERM)/,
    'is read-only. Make it and its folder writable, or choose another home.',
    'EACCES',
  ],
  [/^SQLITE_CANTOPEN/, 'cannot be opened. It must be a file that is not read-only, in a folder that you may write to.'],
  [
    /^SQLITE_(?:CORRUPT|NOTADB)/,
    'is damaged, or is no SQLite database. Restore it from a backup, or move it away to start anew.',
  ],
  [/^SQLITE_IOERR/, 'cannot be read or written. The disk may be full or faulty.', 'EIO'],
];

export function explain(error: unknown, path: string): Fault {
  if (error instanceof Fault) return error;
  const code = resultCodeOf(error);
  // A caller finds the same code in `cause` with either driver.
  if (code.startsWith('SQLITE')) Object.assign(error as Error, { code });
  const [, finding = `failed: ${messageOf(error)}.`, errno] = CAUSES.find(([pattern]) => pattern.test(code)) ?? [];
  // An errno in place of SQLite's own code shows in SYSTEM-MESSAGE-CODE.
  const needsErrno = errno !== undefined && code.startsWith('SQLITE');
  const cause = needsErrno ? Object.assign(new Error(code, { cause: error }), { code: errno }) : error;
  return new Fault(INTERNAL_ERROR, `The store ${path} ${finding} Nothing was changed (${code}).`, { cause });
}
