// What ARCHIVE keeps in the store: books of named pages. Each directory is a book, and so are the queue and the counter.
import { fullText, parseFileName } from '../../catalog-update/file-name.js';
import { checkOwner, completed } from '../../catalog-update/pubset.js';
import { Fault } from '../../../core/error.js';
import type { Session } from '../../../core/session.js';
import { changeHomeRows, readHomeRows } from '../../../store/home-rows.js';
import type { ActionStep } from '../plan.js';
import { stampAfter } from '../save-id.js';
import { oldestFirst, type Part, type SavedObject } from './label.js';

export async function readBook<Page>(session: Session, book: string): Promise<Map<string, Page>> {
  const query = 'SELECT name, page FROM esy_archive WHERE home = ? AND book = ?';
  const rows = await readHomeRows(session, (sql, home) =>
    sql.manyRows<{ name: string; page: string }>(query, home, book),
  );
  return new Map(rows.map(({ name, page }) => [name, JSON.parse(page) as Page]));
}

/** Writes pages in one transaction; `undefined` removes one. The run's lock keeps other writers away. */
export function writePages(session: Session, book: string, pages: Record<string, unknown>): Promise<void> {
  return changeHomeRows(session, 'archive', async (sql, home) => {
    for (const [name, page] of Object.entries(pages)) {
      await sql.run('DELETE FROM esy_archive WHERE home = ? AND book = ? AND name = ?', home, book, name);
      if (page !== undefined)
        await sql.run('INSERT INTO esy_archive VALUES (?, ?, ?, ?)', home, book, name, JSON.stringify(page));
    }
  });
}

/** Numbers strictly increase, even when the clock does not. */
export async function nextId(session: Session, letter: 'S' | 'L'): Promise<string> {
  const stamp = stampAfter((await readBook<string>(session, 'counter')).get('last'));
  await writePages(session, 'counter', { last: stamp });
  return `${letter}.${stamp}`;
}

export interface Directory {
  name: string;
  pool: string[];
  /** Oldest first. */
  parts: Part[];
}

/** The directory that an action names, if it names one. A new one is stored only with its first change. */
export async function openDirectory(session: Session, action: ActionStep): Promise<Directory | undefined>;
export async function openDirectory(session: Session, action: ActionStep, fallback: string): Promise<Directory>;
export async function openDirectory(
  session: Session,
  action: ActionStep,
  fallback = 'NONE',
): Promise<Directory | undefined> {
  const given = action.directory ?? 'NONE';
  if (given === 'NONE' && fallback === 'NONE') return undefined;
  const file = completed(session, parseFileName(given === 'NONE' ? fallback : given));
  // Anyone may read a directory, for those of its versions that are shared.
  if (['SAVE', 'EXPORT', 'POOL', 'PURGE'].includes(action.function)) checkOwner(session, file);
  const name = fullText(file);
  const pages = await readBook<string[] | Part>(session, name);
  if (action.newDirectory === 'YES' && pages.size > 0)
    throw new Fault(853, `The directory ${name} exists already. Leave NEW-DIRECTORY out.`);
  if (action.newDirectory !== 'YES' && pages.size === 0)
    throw new Fault(658, `There is no directory ${name}. A SAVE or POOL with NEW-DIRECTORY=YES makes it.`);
  const pool = pages.get('pool');
  return {
    name,
    pool: Array.isArray(pool) ? pool : [],
    parts: oldestFirst([...pages.values()].filter((page): page is Part => !Array.isArray(page)).map(withTornMarked)),
  };
}

/** Format 1 has no mark for a torn copy. It shows only in the directory, which has no state for such a copy. */
function withTornMarked(part: Part): Part {
  if (part.format !== 1) return part;
  const isTorn = ({ holds, state }: SavedObject): boolean => holds === 'data' && state === undefined;
  return { ...part, objects: part.objects.map((object) => (isTorn(object) ? { ...object, holds: 'torn' } : object)) };
}

export function freeVolumes({ pool, parts }: Directory): string[] {
  return pool.filter((volume) => !parts.some((part) => part.volume === volume));
}

export function recordPart(session: Session, { name, pool }: Directory, part: Part): Promise<void> {
  return writePages(session, name, {
    pool: [...new Set([...pool, part.volume])],
    [`${part.volume}/${part.file}`]: part,
  });
}

/** Takes a part out of whichever directory has it. */
export function forgetPart(session: Session, { volume, file }: Part): Promise<void> {
  return changeHomeRows(session, 'archive', (sql, home) =>
    sql.run('DELETE FROM esy_archive WHERE home = ? AND name = ?', home, `${volume}/${file}`),
  );
}
