import type { CommonDataProtect, CommonDataRow } from '../../../generated/common-data.js';
import { Fault } from '../../core/error.js';
import { counted, quoted } from '../../core/wording.js';
import type { Reader } from '../../store/engine.js';

/** A row of `esy_areas`. Entry 1 lies at the position `first`. */
export interface Area {
  name: string;
  creator: string;
  protect: CommonDataProtect | '';
  capacity: number;
  length: number;
  first: number;
  count: number;
}

export const AREA_COLUMNS = 'TEXT(name) AS name, TEXT(creator) AS creator, protect, capacity, length, first, count';

/** The levels of PROTECT. Each forbids its own kind of use and those before it. */
const PROTECT_LEVELS = ['', 'DELETE', 'MODIFY', 'READ'] as const;

/** Gives the area back if it exists and the user may put it to this use. Otherwise it throws. */
export function checkAccess<Found extends Area>(
  area: Found | undefined,
  name: string,
  user: string,
  use: CommonDataProtect,
): Found {
  if (!area) throw new Fault(621, `There is no area ${quoted(name)}. Check DATA-ID with LIST, or CREATE it.`);
  const isProtected = PROTECT_LEVELS.indexOf(area.protect) >= PROTECT_LEVELS.indexOf(use);
  if (!isProtected || user === area.creator) return area;
  throw new Fault(
    629,
    `${area.creator} created ${area.name} with PROTECT=${area.protect}, and you are ${user}. Log on as its creator.`,
  );
}

export async function findArea(reader: Reader, name: string): Promise<Area | undefined> {
  const [area] = await reader.rows<Area>(`SELECT ${AREA_COLUMNS} FROM esy_areas WHERE name = ?`, name);
  return area;
}

export function noSuchEntry(area: Area, number: number): Fault {
  return new Fault(
    624,
    `Area ${area.name} holds ${counted(area.count, 'entry', 'entries')}, so there is no entry ${number}.`,
  );
}

export type AreaRow = Partial<CommonDataRow>;

export function rowOf(area: Area, entryNumber = 0, data = ''): AreaRow {
  const { name, capacity, length, count, protect } = area;
  return {
    dataId: name,
    numberOfEntries: capacity,
    entryLength: length,
    currentEntries: count,
    protect,
    entryNumber,
    data,
  };
}
