// The locks that cover a whole home. Whoever needs both takes them in the order in which they stand here.
import type { Session } from '../../core/session.js';
import { homeIdOf } from '../../files/home.js';
import { holdForSystem, type HeldLock } from './hold.js';

type Work<T> = (lock: HeldLock) => Promise<T>;

/** Runs of ARCHIVE on one home take turns. */
export function holdArchive<T>(session: Session, work: Work<T>): Promise<T> {
  return holdForSystem(session, 'SYSARCHV', homeIdOf(session), 'E', work);
}

/** For work that moves or deletes catalogued data. It keeps a backup from seeing the catalog before and the files after. */
export function holdOffBackup<T>(session: Session, work: Work<T>): Promise<T> {
  return holdForSystem(session, 'SYSHOME', homeIdOf(session), 'S', work);
}

/** For a backup: while it lasts, no client moves, replaces or deletes a file of the home. */
export function freezeHome<T>(session: Session, work: Work<T>): Promise<T> {
  return holdArchive(session, () => holdForSystem(session, 'SYSHOME', homeIdOf(session), 'E', work));
}
