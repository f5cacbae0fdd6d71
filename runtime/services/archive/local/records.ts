// What ARCHIVE keeps in the store: records of JSON, each with a name, in collections. Each directory is a collection, and
// so are the queue and the counter. The table's columns call a collection `book` and a record `page`.
import type { Session } from '../../../core/session.js';
import { changeHomeRows, readHomeRows } from '../../../store/home-rows.js';
import { stampAfter } from '../save-id.js';

export async function readRecords<Value>(session: Session, collection: string): Promise<Map<string, Value>> {
  const query = 'SELECT name, page FROM esy_archive WHERE home = ? AND book = ?';
  const rows = await readHomeRows(session, (sql, home) =>
    sql.manyRows<{ name: string; page: string }>(query, home, collection),
  );
  return new Map(rows.map(({ name, page }) => [name, JSON.parse(page) as Value]));
}

/** Writes records in one transaction. The value `undefined` removes one. The run's lock keeps other writers away. */
export function writeRecords(session: Session, collection: string, records: Record<string, unknown>): Promise<void> {
  return changeHomeRows(session, 'archive', async (sql, home) => {
    for (const [name, value] of Object.entries(records)) {
      await sql.run('DELETE FROM esy_archive WHERE home = ? AND book = ? AND name = ?', home, collection, name);
      if (value === undefined) continue;
      await sql.run('INSERT INTO esy_archive VALUES (?, ?, ?, ?)', home, collection, name, JSON.stringify(value));
    }
  });
}

/** The collections that have a record of this name. */
export async function collectionsWith(session: Session, name: string): Promise<string[]> {
  const query = 'SELECT book FROM esy_archive WHERE home = ? AND name = ?';
  const rows = await readHomeRows(session, (sql, home) => sql.rows<{ book: string }>(query, home, name));
  return rows.map(({ book }) => book);
}

/** Gives a new id for a save version (S) or a queued run (L). Ids strictly increase, even when the clock does not. */
export async function nextId(session: Session, letter: 'S' | 'L'): Promise<string> {
  const counter = await readRecords<string>(session, 'counter');
  const stamp = stampAfter(counter.get('last'));
  await writeRecords(session, 'counter', { last: stamp });
  return `${letter}.${stamp}`;
}
