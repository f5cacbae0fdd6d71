// Restores one file from its member. It gets its name only once its digest has been checked.
import { statSync } from 'node:fs';
import type { FileHandle } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { ReadEntry } from 'tar/read-entry';
import { fullText } from '../../catalog-update/file-name.js';
import { codeOf } from '../../../core/wording.js';
import { pathsWithAcl } from '../../../files/acl.js';
import { writeAll } from '../../../files/bytes.js';
import { statOf } from '../../../files/home.js';
import { applyMetadata, forAnotherGroup, metadataOf, type Metadata } from '../../../files/metadata.js';
import { asideOf, replaceFile } from '../../../files/replace.js';
import { newHash } from '../../../files/snapshot.js';
import { nameIn } from './label.js';
import type { RestoreItem } from './restore-candidates.js';
import { NotRestored, withAttributes } from './recatalog.js';
import { concernsOneFile, reportDone, skip, type Run } from './run.js';

/** Under an ACL, these bits of a mode limit every entry but those for the owner and for others. */
const GROUP_RIGHTS = 0o070;

/** `withAcl` has those of the files to be restored, and of the two folders above each, that have an ACL. */
export async function extractFile(
  run: Run,
  item: RestoreItem,
  { entry, data }: { entry: ReadEntry; data: AsyncIterable<Buffer> },
  withAcl: ReadonlySet<string>,
): Promise<void> {
  const { object, part, target, path, inPlaceOf } = item;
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
    await setMetadata(run, file, item, entry, withAcl);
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
    await withAttributes(run.session, item, (protect) => replaceFile(path, write, () => lastCheck(protect)));
  } catch (error) {
    if (error instanceof NotRestored) skip(run, target, `was not restored: ${error.message}`);
    else if (concernsOneFile(error))
      skip(run, target, `was not restored: it cannot be written (${codeOf(error) ?? ''})`);
    else throw error;
    return;
  }
  const reason = inPlaceOf === undefined ? '' : `, as its copy in ${inPlaceOf} is torn`;
  const attributes = item.entry ? `, with the attributes from ${item.entry.part.id}` : '';
  reportDone(run, `${fullText(target)} restored from ${part.id}${reason}${attributes}`);
}

/** A file may appear under the name while the restore is under way. */
function checkNotTaken({ action }: Run, path: string): void {
  if ((action.replace ?? 'NO') === 'NO' && statOf(path)) throw new NotRestored('it exists, and REPLACE is NO');
}

/** A volume holds no ACLs, so a file that is replaced keeps its own, with the owner and mode that go with it. */
async function setMetadata(
  { session }: Run,
  file: FileHandle,
  item: RestoreItem,
  entry: ReadEntry,
  withAcl: ReadonlySet<string>,
): Promise<void> {
  const { path } = item;
  const replaced = statOf(path);
  const copied = savedMetadata(item, entry);
  const saved = replaced && item.isForeign ? { ...metadataOf(replaced), mtime: copied.mtime } : copied;
  if (replaced && withAcl.has(path)) {
    await applyMetadata(file, { ...metadataOf(replaced), mtime: saved.mtime }, { aclFrom: path });
    return;
  }

  // The new file may have inherited an ACL from its folder, which would let more users in.
  const mayInherit = foldersAbove(path).some((folder) => withAcl.has(folder));
  const inherited = mayInherit ? await pathsWithAcl([asideOf(path)], session.log) : new Set();
  if (inherited.size === 0) await applyMetadata(file, saved);
  else if (replaced) await applyMetadata(file, saved, { aclFrom: path });
  else await applyMetadata(file, { ...saved, mode: saved.mode & ~GROUP_RIGHTS });
}

/** A file's folder, and the one from which that inherits if it has to be made. */
export function foldersAbove(path: string): string[] {
  return [dirname(path), dirname(dirname(path))];
}

/**
 * A file gets back its owner on the host. If it goes to another BS2000 user, or its label is of format 1 and names no
 * owner, it goes to the owner of the file that it replaces, or else of its folder.
 */
function savedMetadata({ object, target, path }: RestoreItem, entry: ReadEntry): Metadata {
  const { metadata } = object;
  if (metadata && nameIn(object).user === target.user) return metadata;

  const { uid, gid } = metadataOf(statOf(path) ?? statSync(dirname(path), { bigint: true }));
  if (metadata)
    return { ...metadata, uid, gid, mode: gid === metadata.gid ? metadata.mode : forAnotherGroup(metadata.mode) };
  const mtime = entry.mtime?.getTime() ?? NaN;
  return { uid, gid, mode: (entry.mode ?? 0o600) & 0o777, mtime: (Number.isNaN(mtime) ? Date.now() : mtime) / 1000 };
}
