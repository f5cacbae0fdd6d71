import { passwordsOpen, protectionOf, type Attributes } from '../../catalog-update/attributes.js';
import { fullText, type FullName } from '../../catalog-update/file-name.js';
import { actsAs } from '../../catalog-update/pubset.js';
import type { Session } from '../../../core/session.js';
import { codeOf } from '../../../core/wording.js';
import type { ArchivePlan, Task } from '../plan.js';
import { ignoresPasswords } from './support.js';

/** One task of a run, and where it tells what it did. */
export interface Run extends Task {
  session: Session;
  parameters: ArchivePlan['parameters'];
  /** Aborts when the run's lock is lost or its time is up. */
  signal: AbortSignal;
  /** Throws unless the run still has its lock. It comes before each step that cannot be undone. */
  confirmLock: () => Promise<void>;
  /** What has taken effect in the whole run. If it fails later, its message says so. */
  done: string[];
  /** What was left undone. The run goes on, and ends with 734. */
  skipped: string[];
  /** Takes a queued task off the queue before its end, as it could not be repeated once files are erased. */
  dequeue?: () => Promise<void>;
}

/** Writes a line of the report, which LIST=NONE silences. */
export function report({ session, action }: Run, line: string): void {
  if (!action.list?.startsWith('NONE')) session.log(`ARCHIVE: ${line}`);
}

/** Reports something that has taken effect, and notes it for the message of a later failure. */
export function reportDone(run: Run, what: string): void {
  run.done.push(what);
  report(run, `${what}.`);
}

/** Reports a file that was left undone. The log gets this whatever LIST says. */
export function skip({ session, skipped }: Run, file: FullName, why: string): void {
  skipped.push(`${fullText(file)} ${why}`);
  session.log(`ARCHIVE: ${fullText(file)} ${why}.`);
}

/** Whether a failure concerns only the one file, unlike a full or faulty disk. The run can then go on with the others. */
export function concernsOneFile(error: unknown): boolean {
  const codes = ['EACCES', 'EPERM', 'ENOENT', 'ENOTDIR', 'EISDIR', 'ELOOP', 'ENXIO', 'EFBIG', 'EBUSY', 'ETXTBSY'];
  return codes.includes(codeOf(error) ?? '');
}

/** Why ERASE or REPLACE, in one of their modes, may not touch a file. */
export function whyProtected(
  { session, action }: Run,
  mode: Task['action']['erase'],
  file: FullName,
  attributes: Attributes,
): string | undefined {
  if (!actsAs(session, file.user)) return `it belongs to ${file.user}`;
  if (!ignoresPasswords(mode) && !passwordsOpen(attributes, 'write', action.passwordArray ?? []))
    return 'its password was not given';
  return mode === 'YES' ? protectionOf(attributes) : undefined;
}

/** Logs a use of a file if its AUDIT-TYPE asks for that. The log is the caller's, who must know of the file. */
export function audit(
  { session }: Run,
  file: FullName,
  { auditType }: Attributes,
  use: string,
  allowed: boolean,
): void {
  const outcome = allowed ? 'SUCC' : 'FAIL';
  if (auditType !== 'ALL' && auditType !== outcome) return;
  session.log(`ARCHIVE audit: ${session.user} was ${allowed ? 'allowed' : 'not allowed'} to ${use} ${fullText(file)}.`);
}
