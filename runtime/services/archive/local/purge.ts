// POOL and PURGE.
import { Fault, INVALID_OPERAND } from '../../../core/error.js';
import type { Session } from '../../../core/session.js';
import { listed } from '../../../core/wording.js';
import { namesIn } from '../../../files/home.js';
import { removeFile } from '../../../files/remove.js';
import { sortable } from '../save-id.js';
import { DEFAULT_DIRECTORY } from '../statements.js';
import { forgetPart, freeVolumes, openDirectory, writePages } from './directory.js';
import { checkVersionOwner } from './destination.js';
import { keyOf, needsEarlierCopy, oldestFirst, type Part } from './label.js';
import { did, report, type Run } from './run.js';
import { partsOn, pathOfPart } from './volume.js';

export async function pool(run: Run): Promise<undefined> {
  const { session, action } = run;
  const { volserArray: volumes = [], poolOperation } = action;
  const directory = await openDirectory(session, action, DEFAULT_DIRECTORY);
  const unfree =
    poolOperation === 'REMOVE' ? volumes.find((volume) => !freeVolumes(directory).includes(volume)) : undefined;
  if (unfree !== undefined) {
    throw new Fault(
      INVALID_OPERAND,
      directory.pool.includes(unfree)
        ? `${unfree} holds a save version. PURGE that first.`
        : `${unfree} is not in the pool of ${directory.name}.`,
    );
  }
  const after =
    poolOperation === 'ADD'
      ? [...new Set([...directory.pool, ...volumes])]
      : directory.pool.filter((volume) => !volumes.includes(volume));
  await writePages(session, directory.name, { pool: after });
  did(run, `${listed(volumes)} ${poolOperation === 'ADD' ? 'added to' : 'removed from'} the pool of ${directory.name}`);
}

/** The parts that an SV-OPTION means. */
export function versionsMeant(parts: readonly Part[], option: string): Part[] {
  const [, backupClass, day, time = '235959'] = /^([A-E]),(\d{6})(?:\.(\d{6}))?$/.exec(option) ?? [];
  if (option.startsWith('OBS')) return expiredAmong(parts);
  if (day !== undefined)
    return parts.filter((part) => part.backupClass === backupClass && sortable(part.id) <= sortable(day + time));
  const missing = idsIn(option).find((id) => !parts.some((part) => part.id === id));
  if (missing !== undefined)
    throw new Fault(722, `There is no save version ${missing}. INQUIRE lists those of a directory.`);
  return parts.filter(
    ({ id }) => option === 'ALL' || idsIn(option).includes(id) || (option === 'LATEST' && id === parts.at(-1)?.id),
  );
}

/** A version that is retained also keeps those that hold the data of its unchanged or torn files. */
function expiredAmong(parts: readonly Part[]): Part[] {
  const retained = new Set(parts.filter(({ retainedUntil }) => retainedUntil > Date.now()).map(({ id }) => id));
  const kept = new Set(retained);
  const holders = new Map<string, string>();
  for (const { id, kind, objects } of parts) {
    for (const object of objects) {
      if (object.holds === 'data' && kind === 'SAVE') holders.set(keyOf(object), id);
      else if (needsEarlierCopy(object) && retained.has(id)) kept.add(holders.get(keyOf(object)) ?? id);
    }
  }
  return parts.filter(({ id }) => !kept.has(id));
}

/** A version that was saved with no directory is found by its id. Two homes can have given out the same one. */
async function partsById(session: Session, ids: readonly string[]): Promise<Part[]> {
  const parts: Part[] = [];
  for (const volume of namesIn(session, 'tapes')) {
    for (const id of new Set(ids)) {
      for (const part of await partsOn(session, volume, id)) {
        const twin = parts.find((other) => other.id === id && other.part === part.part);
        if (twin)
          throw new Fault(
            INVALID_OPERAND,
            `Both ${twin.volume} and ${volume} hold a version ${id}. Name its DIRECTORY, or move one volume away.`,
          );
        parts.push(part);
      }
    }
  }
  return oldestFirst(parts);
}

function idsIn(option: string): string[] {
  return option.match(/S\.[\d.]+/g) ?? [];
}

export async function purge(run: Run): Promise<undefined> {
  const { session, action } = run;
  const { svOption = 'OBSOLETE', forcePurge } = action;
  const named = idsIn(svOption);
  const parts =
    action.directory === undefined && named.length > 0
      ? await partsById(session, named)
      : (await openDirectory(session, action, DEFAULT_DIRECTORY)).parts;
  const meant = versionsMeant(parts, svOption);
  const expired = expiredAmong(parts);
  const retained = named.length > 0 && forcePurge !== 'YES' ? meant.find((part) => !expired.includes(part)) : undefined;
  if (retained)
    throw new Fault(
      853,
      `${retained.id} is retained, or a retained version needs its files. Wait, or give FORCE-PURGE=YES.`,
    );
  const doomed = meant
    .filter((part) => named.length > 0 || expired.includes(part))
    .map((part) => ({ part, path: pathOfPart(session, part) }));
  for (const { part } of doomed) checkVersionOwner(session, part);
  for (const { part, path } of doomed) {
    await run.confirmLock();
    await forgetPart(session, part);
    await removeFile(path);
    did(run, `${part.id} purged from volume ${part.volume}`);
  }
  if (doomed.length === 0) report(run, 'PURGE found no expired save version.');
}
