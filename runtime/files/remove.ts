// Removes users' files. When one of these functions returns, the removal survives a power cut.
import { constants } from 'node:fs';
import { chmod, link, rename, rm, type FileHandle } from 'node:fs/promises';
import { dirname } from 'node:path';
import { Fault, INTERNAL_ERROR } from '../core/error.js';
import { bytesOf, dataRanges, openData, syncFile, withFile, writeAt } from './bytes.js';
import { statOf } from './home.js';
import { asideOf, syncPath } from './replace.js';
import { looksTheSame, matchesSnapshot, type Snapshot } from './snapshot.js';

interface RemoveOptions {
  /** Overwrites the data with zeros first. */
  wipe?: boolean;
}

export async function removeFile(path: string, { wipe = false }: RemoveOptions = {}): Promise<void> {
  if (!statOf(path)) return;
  // It is wiped under another name, so that no crash leaves a half-wiped file.
  if (wipe) await rename(path, asideOf(path));
  await discard(wipe ? asideOf(path) : path, wipe);
}

/**
 * Removes a file of which a copy has been made, unless it differs from the snapshot of that copy. Tells whether it did.
 * `lastCheck` runs once the file has been read, and keeps it by throwing.
 *
 * Other programs know nothing of our locks, so the last look is taken when they can no longer open it by its name.
 */
export async function removeIfUnchanged(
  path: string,
  copied: Snapshot,
  { signal, lastCheck, wipe = false }: RemoveOptions & { signal: AbortSignal; lastCheck: () => Promise<void> },
): Promise<boolean> {
  if (!(await matchesSnapshot(path, copied, signal))) return false;
  await lastCheck();
  signal.throwIfAborted();
  const aside = asideOf(path);
  await rename(path, aside);
  if (looksTheSame(statOf(aside), copied.stats)) {
    await discard(aside, wipe);
    return true;
  }
  await putBack(aside, path);
  return false;
}

/** A link, unlike a renaming, does not overwrite a file that has been made under the old name meanwhile. */
async function putBack(aside: string, path: string): Promise<void> {
  try {
    await link(aside, path);
  } catch (cause) {
    const kept = `${path}.changed-${Date.now()}`;
    await rename(aside, kept);
    throw new Fault(
      INTERNAL_ERROR,
      `Another program wrote to ${path} as it was being removed. It is kept as ${kept}.`,
      { cause },
    );
  }
  await discard(aside, false);
}

async function discard(path: string, wipe: boolean): Promise<void> {
  const stats = statOf(path);
  // Another name for the same data must keep them.
  if (wipe && stats?.isFile() && stats.nlink === 1n) await overwriteWithZeros(path);
  await rm(path, { force: true });
  await syncPath(dirname(path));
}

/** Holes stay as they are: filling them could take more room than the disk has. */
async function overwriteWithZeros(path: string): Promise<void> {
  const open = (): Promise<FileHandle> => openData(path, constants.O_RDWR);
  const opening = open().catch(() => chmod(path, 0o600).then(open));
  await withFile(opening, async (file) => {
    let position = 0;
    for await (const chunk of bytesOf(file)) {
      for (const { from, to } of dataRanges(chunk, position))
        await writeAt(file, Buffer.alloc(to - from), position + from);
      position += chunk.length;
    }
    await syncFile(file);
  });
}
