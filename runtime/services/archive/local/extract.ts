// Restores one file from its member. It gets its name only once its digest has been checked.
import { statSync } from 'node:fs';
import type { FileHandle } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { ReadEntry } from 'tar/read-entry';
import { fullText, type FullName } from '../../catalog-update/file-name.js';
import { codeOf } from '../../../core/wording.js';
import { writeAll } from '../../../files/bytes.js';
import { statOf } from '../../../files/home.js';
import { applyMetadata, forAnotherGroup, metadataOf, type Metadata } from '../../../files/metadata.js';
import { replaceFile } from '../../../files/replace.js';
import { newHash } from '../../../files/snapshot.js';
import { nameIn } from './label.js';
import type { RestoreCandidate } from './restore-candidates.js';
import { NotRestored, withAttributes } from './recatalog.js';
import { concernsOneFile, did, skip, type Run } from './run.js';

/** A copy that is to be restored, and where to. */
export interface Delivery extends RestoreCandidate {
  target: FullName;
  path: string;
  isNamed: boolean;
}

/** `withAcl` has the files to be replaced, and their folders, that have an ACL. */
export async function extractFile(
  run: Run,
  delivery: Delivery,
  { entry, data }: { entry: ReadEntry; data: AsyncIterable<Buffer> },
  withAcl: ReadonlySet<string>,
): Promise<void> {
  const { object, part, target, path, inPlaceOf } = delivery;
  const hash = newHash();
  async function* checkedData(): AsyncGenerator<Buffer> {
    for await (const chunk of data) {
      run.signal.throwIfAborted();
      hash.update(chunk);
      yield chunk;
    }
    if (object.digest === undefined || hash.digest('hex') === object.digest) return;
    const remedy = 'Put back a good copy of the volume, or name an earlier save version';
    throw new NotRestored(`its copy in ${part.file} on ${part.volume} is damaged. ${remedy}`);
  }
  async function write(file: FileHandle): Promise<void> {
    await writeAll(file, checkedData());
    await setMetadata(file, delivery, entry, withAcl);
  }
  async function lastCheck(protect: () => Promise<void>): Promise<void> {
    await run.confirmLock();
    checkNotTaken(run, path);
    await protect();
    // The store may have kept us waiting.
    await run.confirmLock();
    checkNotTaken(run, path);
  }

  try {
    await withAttributes(run.session, delivery, (protect) => replaceFile(path, write, () => lastCheck(protect)));
  } catch (error) {
    if (error instanceof NotRestored) skip(run, target, `was not restored: ${error.message}`);
    else if (concernsOneFile(error))
      skip(run, target, `was not restored: it cannot be written (${codeOf(error) ?? ''})`);
    else throw error;
    return;
  }
  const reason = inPlaceOf === undefined ? '' : `, as its copy in ${inPlaceOf} is torn`;
  did(run, `${fullText(target)} restored from ${part.id}${reason}`);
}

/** A file may appear under the name while the restore is under way. */
function checkNotTaken({ action }: Run, path: string): void {
  if ((action.replace ?? 'NO') === 'NO' && statOf(path)) throw new NotRestored('it exists, and REPLACE is NO');
}

/** A volume holds no ACLs, so a file that is replaced keeps its own, with the owner and mode that go with it. */
async function setMetadata(
  file: FileHandle,
  delivery: Delivery,
  entry: ReadEntry,
  withAcl: ReadonlySet<string>,
): Promise<void> {
  const { path } = delivery;
  const saved = savedMetadata(delivery, entry);
  const replaced = statOf(path);
  if (replaced && withAcl.has(path)) {
    await applyMetadata(file, { ...metadataOf(replaced), mtime: saved.mtime }, { aclFrom: path });
    return;
  }
  const wouldInheritAcl = replaced !== undefined && withAcl.has(dirname(path));
  await applyMetadata(file, saved, { aclFrom: wouldInheritAcl ? path : undefined });
}

/**
 * A file gets back its owner on the host. If it goes to another BS2000 user, or its label is of format 1 and names no
 * owner, it goes to the owner of the file that it replaces, or else of its folder.
 */
function savedMetadata({ object, target, path }: Delivery, entry: ReadEntry): Metadata {
  const { metadata } = object;
  if (metadata && nameIn(object).user === target.user) return metadata;

  const { uid, gid } = metadataOf(statOf(path) ?? statSync(dirname(path), { bigint: true }));
  if (metadata)
    return { ...metadata, uid, gid, mode: gid === metadata.gid ? metadata.mode : forAnotherGroup(metadata.mode) };
  const mtime = entry.mtime?.getTime() ?? NaN;
  return { uid, gid, mode: (entry.mode ?? 0o600) & 0o777, mtime: (Number.isNaN(mtime) ? Date.now() : mtime) / 1000 };
}
