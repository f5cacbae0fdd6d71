// CREATE, CLOSE, DELETE and LIST: the functions that concern whole areas.
import type { CommonDataCreateRequest } from '../../../generated/common-data.js';
import { Fault } from '../../core/error.js';
import type { Session } from '../../core/session.js';
import type { Transaction } from '../../store/engine.js';
import { storeOf } from '../../store/store.js';
import { AREA_COLUMNS, checkAccess, findArea, rowOf, type Area, type AreaRow } from './area.js';

export function createArea(session: Session, request: CommonDataCreateRequest): Promise<AreaRow> {
  const { dataId: name, numberOfEntries: capacity, entryLength: length, protect = '' } = request;
  const area: Area = { name, creator: session.user, protect, capacity, length, first: 1, count: 0 };
  // Only CREATE takes from the pool, so only it needs the pool's lock.
  return storeOf(session).write('pool', async (sql) => {
    if (await findArea(sql, name))
      throw new Fault(621, `Area ${name} exists already. Choose another DATA-ID, or DELETE it first.`);
    const [pool] = await sql.rows<{ used: number | null }>('SELECT SUM(capacity * length) AS used FROM esy_areas');
    const free = Math.max(session.node.commonDataBytes - (pool?.used ?? 0), 0);
    if (capacity * length > free) {
      const remedy = 'DELETE or CLOSE an area, or raise commonDataBytes.';
      throw new Fault(625, `Area ${name} needs ${capacity * length} bytes, and the pool has ${free} left. ${remedy}`);
    }
    await sql.run('INSERT INTO esy_areas VALUES (?, ?, ?, ?, ?, 1, 0)', name, area.creator, protect, capacity, length);
    return rowOf(area);
  });
}

export function closeArea(session: Session, name: string): Promise<AreaRow> {
  return changeArea(session, name, 'DELETE', async (sql, area) => {
    await sql.run('UPDATE esy_areas SET capacity = count WHERE name = ?', name);
    return rowOf({ ...area, capacity: area.count });
  });
}

export function deleteArea(session: Session, name: string): Promise<AreaRow> {
  return changeArea(session, name, 'DELETE', async (sql, area) => {
    await sql.run('DELETE FROM esy_entries WHERE area = ?', name);
    await sql.run('DELETE FROM esy_areas WHERE name = ?', name);
    return rowOf(area);
  });
}

export async function listAreas(session: Session): Promise<AreaRow[]> {
  const areas = await storeOf(session).read((sql) => sql.manyRows<Area>(`SELECT ${AREA_COLUMNS} FROM esy_areas`));
  // The areas are sorted here, since a database's order of text depends on its locale.
  return areas.sort((a, b) => (a.name < b.name ? -1 : 1)).map((area) => rowOf(area));
}

/** Runs `change` in a transaction that has the area to itself, if the user may put the area to this use. */
export function changeArea(
  session: Session,
  name: string,
  use: 'DELETE' | 'MODIFY',
  change: (sql: Transaction, area: Area) => Promise<AreaRow>,
): Promise<AreaRow> {
  return storeOf(session).write(`area ${name}`, async (sql) => {
    const found = await findArea(sql, name);
    const area = checkAccess(found, name, session.user, use);
    return change(sql, area);
  });
}
