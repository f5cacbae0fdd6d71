// Puts a new file in place, in a way that no crash or power cut can leave half done.
import { lchown, open, rename, rm, stat, type FileHandle } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { codeOf } from '../core/wording.js';
import { syncFile, withFile } from './bytes.js';
import { statOf } from './home.js';
import { makeFolders } from './owner.js';

/**
 * The hidden name under which a file is written or removed. No data set or file of a pubset starts with a dot. The name
 * is fixed, so the next try clears what a crash has left.
 */
export function asideOf(path: string): string {
  return join(dirname(path), `.${basename(path)}.tmp`);
}

/**
 * Writes a file aside, syncs it and renames it into place. `lastCheck` runs just before the renaming. If it or `write`
 * throws, what was there stays. The caller holds a lock for the path.
 */
export async function replaceFile(
  path: string,
  write: (file: FileHandle) => Promise<void>,
  lastCheck?: (aside: string) => void | Promise<void>,
): Promise<void> {
  const newFolders = makeFolders(dirname(path));
  const aside = asideOf(path);
  await rm(aside, { force: true });
  try {
    await withFile(open(aside, 'wx', 0o600), async (file) => {
      await write(file);
      await syncFile(file);
    });
    if (newFolders.length > 0) await passOwnerOn(aside, dirname(path));
    await lastCheck?.(aside);
    await rename(aside, path);
  } catch (error) {
    await rm(aside, { force: true });
    throw error;
  }
  // A new name lasts only once the folder that holds it is synced.
  for (const made of [path, ...newFolders]) await syncPath(dirname(made));
}

/** A folder that root has made is closed to everyone else. It goes to the user who owns what is in it. */
async function passOwnerOn(owned: string, folder: string): Promise<void> {
  if (process.geteuid?.() !== 0) return;
  const { uid, gid } = await stat(owned);
  const isStillRoots = (await stat(folder)).uid === 0;
  if (uid !== 0 && isStillRoots) await lchown(folder, uid, gid).catch(() => undefined);
}

/** Waits until the data of a file, or the names in a folder, are on the disk. Windows does not let a reader ask for that. */
export async function syncPath(path: string): Promise<void> {
  if (process.platform !== 'win32') await withFile(open(path), (handle) => syncFile(handle));
}

/** Makes sure that a file which something else has written survives a power cut, before a deletion relies on it. */
export async function syncFileAndName(path: string): Promise<void> {
  if (!statOf(path)?.isFile()) return;
  await syncPath(path).catch((error: unknown) => {
    // A file that we may not read is not ours to sync.
    if (codeOf(error) !== 'EACCES') throw error;
  });
  await syncPath(dirname(path));
}
