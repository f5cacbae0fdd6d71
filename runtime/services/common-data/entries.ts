// MODIFY and GET: the functions that concern entries.
import type { CommonDataModifyRequest } from '../../../generated/common-data.js';
import { characterCount } from '../../core/domain.js';
import { Fault } from '../../core/error.js';
import type { Session } from '../../core/session.js';
import { counted } from '../../core/wording.js';
import type { Query, Transaction } from '../../store/engine.js';
import { storeOf } from '../../store/store.js';
import { AREA_COLUMNS, checkAccess, noSuchEntry, rowOf, type Area, type AreaRow } from './area.js';
import { changeArea } from './areas.js';

/** The last entry that a GET with no limit asks for. No area has as many. */
const MAX_ENTRY_NUMBER = 2 ** 31;

export function modifyEntry(session: Session, request: CommonDataModifyRequest): Promise<AreaRow> {
  const { dataId, entryNumber, data, deleteEntry } = request;
  return changeArea(session, dataId, 'MODIFY', (sql, area) =>
    deleteEntry === 'YES'
      ? removeEntry(sql, area, entryNumber)
      : writeEntry(sql, area, entryNumber ?? area.count + 1, data),
  );
}

async function writeEntry(sql: Transaction, area: Area, number: number, data: string | undefined): Promise<AreaRow> {
  const { name, count, capacity, length } = area;
  if (number < 1 || number > count + 1) {
    throw new Fault(
      624,
      `Area ${name} holds ${counted(count, 'entry', 'entries')}, so the next is ${count + 1}, not ${number}.`,
    );
  }
  if (number > capacity)
    throw new Fault(624, `Area ${name} is full at ${counted(capacity, 'entry', 'entries')}. Delete one first.`);
  if (data === undefined) throw new Fault(626, 'Give DATA that is not blank, or DELETE-ENTRY=YES.');
  if (data.length > length && characterCount(data) > length) {
    throw new Fault(
      627,
      `DATA has ${characterCount(data)} characters, and the entries of ${name} hold ${length}. Shorten it.`,
    );
  }
  const position = area.first + number - 1;
  if (number <= count) {
    await sql.run('UPDATE esy_entries SET data = ? WHERE area = ? AND position = ?', data, name, position);
  } else {
    await sql.run('INSERT INTO esy_entries VALUES (?, ?, ?)', name, position, data);
    area.count = number;
    await sql.run('UPDATE esy_areas SET count = ? WHERE name = ?', area.count, name);
  }
  return rowOf(area, number, data);
}

/** Removes an entry, and closes the gap from the side with fewer entries. At either end, none has to move. */
async function removeEntry(sql: Transaction, area: Area, number: number | undefined): Promise<AreaRow> {
  if (number === undefined) throw new Fault(624, 'DELETE-ENTRY=YES needs the ENTRY-NUMBER of the entry to remove.');
  if (number < 1 || number > area.count) throw noSuchEntry(area, number);
  const position = area.first + number - 1;
  const [removed] = await sql.rows<{ data: string }>(
    'DELETE FROM esy_entries WHERE area = ? AND position = ? RETURNING TEXT(data) AS data',
    area.name,
    position,
  );
  const entriesBefore = number - 1;
  const entriesAfter = area.count - number;
  if (entriesBefore <= entriesAfter) {
    await shift(sql, area, area.first, position - 1, 1);
    area.first++;
  } else {
    await shift(sql, area, position + 1, position + entriesAfter, -1);
  }
  area.count--;
  await sql.run('UPDATE esy_areas SET first = ?, count = ? WHERE name = ?', area.first, area.count, area.name);
  return rowOf(area, number, removed?.data);
}

/**
 * Moves the entries at the positions from `from` to `to`. Both engines check a key's uniqueness row by row, so the
 * entries go by way of the negative positions.
 */
async function shift(sql: Transaction, { name }: Area, from: number, to: number, by: number): Promise<void> {
  if (from > to) return;
  await sql.run(
    'UPDATE esy_entries SET position = -(position + ?) WHERE area = ? AND position BETWEEN ? AND ?',
    by,
    name,
    from,
    to,
  );
  await sql.run('UPDATE esy_entries SET position = -position WHERE area = ? AND position < 0', name);
}

/** The entry with a number, or the first `limit`. They come from one statement, and so from one state of the area. */
export async function getEntries(
  session: Session,
  name: string,
  number: number | undefined,
  limit: number,
): Promise<AreaRow[]> {
  const from = number ?? 1;
  const to = number ?? Math.min(limit, MAX_ENTRY_NUMBER);
  const query: Query = [
    `SELECT ${AREA_COLUMNS}, position, TEXT(data) AS data FROM esy_areas
     LEFT JOIN esy_entries ON area = name AND position BETWEEN first + ? AND first + ?
     WHERE name = ? ORDER BY position`,
    from - 1,
    to - 1,
    name,
  ];
  const rows = await storeOf(session).read<(Area & { position: number; data: string | null })[]>((sql) =>
    from === to ? sql.rows(...query) : sql.manyRows(...query),
  );
  const area = checkAccess(rows[0], name, session.user, 'READ');
  if (area.data !== null) return rows.map(({ position, data }) => rowOf(area, position - area.first + 1, data ?? ''));
  if (number === undefined) return [];
  throw noSuchEntry(area, number);
}
