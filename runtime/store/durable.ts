// Changes to files that a crash cannot leave half done.
import { constants, type BigIntStats } from 'node:fs';
import { mkdir, open, rename, rm, type FileHandle } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';

/** No data set or file of a pubset starts with a dot. The name is fixed, so the next try clears what a crash has left. */
export function asideOf(path: string): string {
  return join(dirname(path), `.${basename(path)}.tmp`);
}

/**
 * Writes a file aside, syncs it and renames it into place. If `write` throws, what was there stays. The caller holds a
 * lock for the path.
 */
export async function replaceFile(path: string, write: (file: FileHandle) => Promise<void>): Promise<void> {
  const made = await mkdir(dirname(path), { recursive: true, mode: 0o700 });
  const aside = asideOf(path);
  await rm(aside, { force: true });
  try {
    await withFile(open(aside, 'wx', 0o600), async (file) => {
      await write(file);
      await file.sync();
    });
    await rename(aside, path);
  } catch (error) {
    await rm(aside, { force: true });
    throw error;
  }
  // A new name lasts only once its folder is synced, and a new folder once the one above it is.
  for (let folder = dirname(path); process.platform !== 'win32'; folder = dirname(folder)) {
    await withFile(open(folder), (handle) => handle.sync());
    if (made === undefined || folder === dirname(made)) break;
  }
}

export async function withFile<T>(opening: Promise<FileHandle>, work: (file: FileHandle) => Promise<T>): Promise<T> {
  const file = await opening;
  try {
    return await work(file);
  } finally {
    await file.close();
  }
}

/** Follows no link, and does not wait on a pipe that has been put in a file's place. */
export function openData(path: string, flags: number = constants.O_RDONLY): Promise<FileHandle> {
  return open(path, flags | constants.O_NOFOLLOW | constants.O_NONBLOCK);
}

const CHUNK = 2 ** 20;

/** The bytes of a file from `start` up to `end`, or to where it ends if that is sooner. */
export async function* bytesOf(file: FileHandle, start = 0, end = Infinity): AsyncGenerator<Buffer> {
  for (let at = start; at < end;) {
    const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(Math.min(CHUNK, end - at)), 0, undefined, at);
    if (bytesRead === 0) return;
    yield buffer.subarray(0, bytesRead);
    at += bytesRead;
  }
}

/** The disk starts on what has been written after this many bytes, so that the last sync has little left to wait for. */
const WRITE_BEHIND = 2 ** 26;

/** Writes each chunk while the next is being made. */
export async function writeAll(file: FileHandle, chunks: AsyncIterable<Uint8Array>): Promise<void> {
  // A failure is thrown where the promise is awaited. Until then it must not count as unhandled.
  const begin = (work: Promise<void>): Promise<void> => (work.catch(() => undefined), work);
  let [writing, syncing, unsynced] = [Promise.resolve(), Promise.resolve(), 0];
  try {
    for await (const chunk of chunks) {
      await writing;
      writing = begin(file.writeFile(chunk));
      if ((unsynced += chunk.length) >= WRITE_BEHIND)
        [syncing, unsynced] = [begin(syncing.then(() => file.datasync())), 0];
    }
  } finally {
    await Promise.all([writing, syncing]);
  }
}

/** Gives a new file the mode and times of another, and its owner if we may. */
export async function copyMetadata(file: FileHandle, { uid, gid, mode, atime, mtimeNs }: BigIntStats): Promise<void> {
  await file.chown(Number(uid), Number(gid)).catch(() => undefined);
  await file.chmod(Number(mode) & 0o777);
  await file.utimes(atime, Number(mtimeNs / 1000n) / 1e6);
}

/** Differs whenever a file has been written to or replaced, even if its size and its time of change were put back. */
export function fingerprint(stats: BigIntStats | undefined): string {
  return stats ? [stats.ino, stats.size, stats.mtimeNs, stats.ctimeNs].join(' ') : '';
}
