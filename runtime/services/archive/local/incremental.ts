// Decides whether an incremental save may leave a file out because the directory has a copy of it.
import type { BigIntStats } from 'node:fs';
import { getOrInsert } from '../../../core/maps.js';
import type { Attributes } from '../../catalog-update/attributes.js';
import { statOf } from '../../../files/home.js';
import { syncFileAndName } from '../../../files/replace.js';
import { fingerprint, takeSnapshot, type Snapshot } from '../../../files/snapshot.js';
import type { Directory } from './directory.js';
import { keyOf, type Part, type SavedObject } from './label.js';
import type { Run } from './run.js';
import { erasesUnchanged } from './support.js';
import { pathOfPart, verifyPart } from './volume.js';

/** What must be the same, besides its digest, for a file to count as unchanged. */
export function stateOf(stats: BigIntStats | undefined, attributes: Attributes | undefined): string {
  return `${fingerprint(stats)} ${JSON.stringify(attributes ?? '')}`;
}

/** Gives the file's snapshot if it is unchanged, and `undefined` if it must be written. */
type UnchangedTest = (object: SavedObject, path: string, state: string) => Promise<Snapshot | undefined>;

/**
 * A file is unchanged if the copy that a restore would choose has its state and digest, on a volume that still has its
 * size. If the file is then to be erased, the copy is read too.
 */
export function unchangedTest({ session, action, signal }: Run, directory: Directory | undefined): UnchangedTest {
  const isIncremental = action.function === 'SAVE' && action.changed !== 'NO';
  const newest = newestCopies(isIncremental ? (directory?.parts ?? []) : []);
  const verified = new Map<Part, ReturnType<typeof verifyPart>>();

  async function verify(part: Part): ReturnType<typeof verifyPart> {
    const isIntact = await verifyPart(session, part, signal);
    // Someone may just have put the volume back.
    await syncFileAndName(pathOfPart(session, part));
    return isIntact;
  }

  return async (object, path, state) => {
    const { part, copy } = newest.get(keyOf(object)) ?? {};
    // Another user's version may be closed to the caller, or be purged by that user.
    if (part?.owner !== session.user || copy?.state !== state) return undefined;
    if (Number(statOf(pathOfPart(session, part))?.size) !== part.size) return undefined;
    // If the file cannot be read, the attempt to write it will say so.
    const snapshot = await takeSnapshot(path, signal).catch(() => undefined);
    signal.throwIfAborted();
    if (!snapshot || snapshot.digest !== copy.digest) return undefined;
    if (!erasesUnchanged(action.erase)) return snapshot;
    const isIntact = await getOrInsert(verified, part, verify);
    return isIntact(copy) ? snapshot : undefined;
  };
}

/** `parts` are oldest first. */
function newestCopies(parts: readonly Part[]): Map<string, { part: Part; copy: SavedObject }> {
  const newest = new Map<string, { part: Part; copy: SavedObject }>();
  for (const part of parts.filter(({ kind }) => kind === 'SAVE')) {
    for (const copy of part.objects) {
      if (copy.holds === 'data') newest.set(keyOf(copy), { part, copy });
    }
  }
  return newest;
}
