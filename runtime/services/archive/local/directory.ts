// An ARCHIVE directory: a pool of volumes, and the labels of the save versions on them.
import { Fault } from '../../../core/error.js';
import type { Session } from '../../../core/session.js';
import { fullText, parseFileName } from '../../catalog-update/file-name.js';
import { checkOwner, completed } from '../../catalog-update/pubset.js';
import type { ActionStep } from '../plan.js';
import { DEFAULT_DIRECTORY } from '../statements.js';
import { oldestFirst, type Part, type SavedObject } from './label.js';
import { collectionsWith, readRecords, writeRecords } from './records.js';

export interface Directory {
  name: string;
  pool: string[];
  /** Oldest first. */
  parts: Part[];
}

const CHANGING_ACTIONS = ['SAVE', 'EXPORT', 'POOL', 'PURGE'];

export async function directoryIfNamed(session: Session, action: ActionStep): Promise<Directory | undefined> {
  return (action.directory ?? 'NONE') === 'NONE' ? undefined : openDirectory(session, action);
}

/** The directory that an action names, or else the utility's own. A new one is stored only with its first change. */
export async function openDirectory(session: Session, action: ActionStep): Promise<Directory> {
  const { directory: given = 'NONE' } = action;
  const wanted = given === 'NONE' ? DEFAULT_DIRECTORY : given;
  const file = completed(session, parseFileName(wanted));
  // Anyone may read a directory, for those of its versions that are shared.
  if (CHANGING_ACTIONS.includes(action.function)) checkOwner(session, file);

  const name = fullText(file);
  const stored = await readDirectory(session, name);
  if (action.newDirectory === 'YES') {
    if (stored) throw new Fault(853, `The directory ${name} exists already. Leave NEW-DIRECTORY out.`);
    return { name, pool: [], parts: [] };
  }
  if (!stored) throw new Fault(658, `There is no directory ${name}. A SAVE or POOL with NEW-DIRECTORY=YES makes it.`);
  return stored;
}

async function readDirectory(session: Session, name: string): Promise<Directory | undefined> {
  const records = await readRecords<string[] | Part>(session, name);
  if (records.size === 0) return undefined;
  const pool = records.get('pool');
  const parts = [...records.values()].filter((record): record is Part => !Array.isArray(record));
  return { name, pool: Array.isArray(pool) ? pool : [], parts: oldestFirst(parts.map(withTornMarked)) };
}

/** Format 1 has no mark for a torn copy. It shows only in the directory, which has no state for such a copy. */
function withTornMarked(part: Part): Part {
  if (part.format !== 1) return part;
  const isTorn = ({ holds, state }: SavedObject): boolean => holds === 'data' && state === undefined;
  return { ...part, objects: part.objects.map((object) => (isTorn(object) ? { ...object, holds: 'torn' } : object)) };
}

export async function directoriesWith(session: Session, part: Part): Promise<Directory[]> {
  const names = await collectionsWith(session, recordNameOf(part));
  const directories = await Promise.all(names.map((name) => readDirectory(session, name)));
  return directories.filter((directory) => directory !== undefined);
}

export function freeVolumes({ pool, parts }: Directory): string[] {
  return pool.filter((volume) => !parts.some((part) => part.volume === volume));
}

export function recordPool(session: Session, { name }: Directory, pool: readonly string[]): Promise<void> {
  return writeRecords(session, name, { pool });
}

export function recordPart(session: Session, { name, pool }: Directory, part: Part): Promise<void> {
  return writeRecords(session, name, { pool: [...new Set([...pool, part.volume])], [recordNameOf(part)]: part });
}

/** Takes a part out of whichever directory has it. */
export async function forgetPart(session: Session, part: Part): Promise<void> {
  const name = recordNameOf(part);
  for (const directory of await collectionsWith(session, name))
    await writeRecords(session, directory, { [name]: undefined });
}

function recordNameOf({ volume, file }: Part): string {
  return `${volume}/${file}`;
}
