// PURGE: removes save versions from their directory, and then from their volumes.
import { Fault, INVALID_OPERAND } from '../../../core/error.js';
import type { Session } from '../../../core/session.js';
import { namesIn } from '../../../files/home.js';
import { removeFile } from '../../../files/remove.js';
import { checkVersionOwner } from './destination.js';
import { directoriesWith, forgetPart, openDirectory } from './directory.js';
import { oldestFirst, type Part } from './label.js';
import { report, reportDone, type Run } from './run.js';
import { expiredAmong, idsIn, versionsMeant } from './versions.js';
import { partsOn, pathOfPart } from './volume.js';

export async function purge(run: Run): Promise<undefined> {
  const { session } = run;
  const parts = await partsToPurge(run);
  const targets = parts.map((part) => ({ part, path: pathOfPart(session, part) }));
  for (const part of parts) checkVersionOwner(session, part);
  for (const { part, path } of targets) {
    await run.confirmLock();
    await forgetPart(session, part);
    await removeFile(path);
    reportDone(run, `${part.id} purged from volume ${part.volume}`);
  }
  if (parts.length === 0) report(run, 'PURGE found no expired save version.');
}

/** Versions that are named by id must have expired, unless the purge is forced. Of any others, only the expired go. */
async function partsToPurge({ session, action }: Run): Promise<Part[]> {
  const { svOption = 'OBSOLETE' } = action;
  const ids = idsIn(svOption);
  const isByIdAlone = action.directory === undefined && ids.length > 0;
  const parts = isByIdAlone ? await partsById(session, ids) : (await openDirectory(session, action)).parts;
  const meant = versionsMeant(parts, svOption);
  const expired = expiredAmong(parts);
  if (ids.length === 0) return meant.filter((part) => expired.includes(part));
  if (action.forcePurge === 'YES') return meant;

  for (const part of meant) {
    if (expired.includes(part) && !(await isKeptByADirectory(session, part))) continue;
    throw new Fault(
      853,
      `${part.id} is retained, or a retained version needs its files. Wait, or give FORCE-PURGE=YES.`,
    );
  }
  return meant;
}

/** Only its directory knows of the later versions that rely on a part, and the action need not have named it. */
async function isKeptByADirectory(session: Session, part: Part): Promise<boolean> {
  const directories = await directoriesWith(session, part);
  return directories.some(({ parts }) => !expiredAmong(parts).some(({ id }) => id === part.id));
}

/** Finds versions on the volumes, for those that were saved with no directory. Two homes can have given out the same id. */
async function partsById(session: Session, ids: readonly string[]): Promise<Part[]> {
  const parts: Part[] = [];
  for (const volume of namesIn(session, 'tapes')) {
    for (const id of new Set(ids)) {
      for (const part of await partsOn(session, volume, id)) {
        const twin = parts.find((other) => other.id === id && other.part === part.part);
        if (twin) {
          const remedy = 'Name its DIRECTORY, or move one volume away.';
          throw new Fault(INVALID_OPERAND, `Both ${twin.volume} and ${volume} hold a version ${id}. ${remedy}`);
        }
        parts.push(part);
      }
    }
  }
  return oldestFirst(parts);
}
