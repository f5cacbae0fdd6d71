// The catalogs and ARCHIVE's records describe files, so each of their rows belongs to one home.
import type { Session } from '../core/session.js';
import { homeIdOf } from '../files/home.js';
import type { Reader, Transaction, TransactionOptions } from './engine.js';
import { storeOf } from './store.js';

export function readHomeRows<T>(session: Session, work: (sql: Reader, home: string) => Promise<T>): Promise<T> {
  const home = homeIdOf(session);
  return storeOf(session).read((sql) => work(sql, home));
}

/**
 * Changes to one `topic` of a home take turns. By default each is on the disk when this returns, because files are
 * deleted on the strength of these rows, and a power cut must not leave the store behind the files.
 */
export function changeHomeRows<T>(
  session: Session,
  topic: 'catalog' | 'files' | 'archive',
  work: (sql: Transaction, home: string) => Promise<T>,
  options: TransactionOptions = { durable: true },
): Promise<T> {
  const home = homeIdOf(session);
  return storeOf(session).write(`${topic} ${home}`, (sql) => work(sql, home), options);
}
