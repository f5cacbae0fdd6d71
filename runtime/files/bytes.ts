// Reads and writes the bytes of files, in bounded memory.
import { constants, fsync } from 'node:fs';
import { open, type FileHandle } from 'node:fs/promises';
import { promisify } from 'node:util';

const CHUNK_SIZE = 2 ** 20;

/** The disk starts on what has been written after this many bytes, so that the last sync has little left to wait for. */
const WRITE_BEHIND = 2 ** 26;

/** A block of a file system, which is the smallest hole that a file can have. */
const ZERO_BLOCK = Buffer.alloc(4096);

export async function withFile<T>(opening: Promise<FileHandle>, work: (file: FileHandle) => Promise<T>): Promise<T> {
  const file = await opening;
  try {
    return await work(file);
  } finally {
    await file.close();
  }
}

/** Puts a file on the disk. The handles of Yarn's Plug'n'Play lack both methods for that. */
export function syncFile(file: FileHandle, method: 'sync' | 'datasync' = 'sync'): Promise<void> {
  return process.versions.pnp ? promisify(fsync)(file.fd) : file[method]();
}

/** Opens a user's file. It follows no link, and does not wait on a pipe that has been put in the file's place. */
export function openData(path: string, flags: number = constants.O_RDONLY): Promise<FileHandle> {
  return open(path, flags | constants.O_NOFOLLOW | constants.O_NONBLOCK);
}

/** Opens a file to copy or check it, which is no use of it as DAYS-UNUSED counts. Only its owner can keep its access time. */
export function openKeepingAccessTime(path: string): Promise<FileHandle> {
  return openData(path, constants.O_RDONLY | constants.O_NOATIME).catch(() => openData(path));
}

/** A buffer for `bytesOf` to use again and again. Allocating one for each chunk costs more than reading it. */
export function newReadBuffer(): Buffer {
  return Buffer.allocUnsafe(CHUNK_SIZE);
}

/**
 * The bytes of a file from `start` up to `end`, or to where it ends if that is sooner. With a `sharedBuffer`, a chunk is
 * valid only until the next is asked for.
 */
export async function* bytesOf(
  file: FileHandle,
  start = 0,
  end = Infinity,
  sharedBuffer?: Buffer,
): AsyncGenerator<Buffer> {
  for (let position = start; position < end;) {
    const length = Math.min(CHUNK_SIZE, end - position);
    const buffer = sharedBuffer ?? Buffer.allocUnsafe(length);
    const { bytesRead } = await file.read(buffer, 0, length, position);
    if (bytesRead === 0) return;
    yield buffer.subarray(0, bytesRead);
    position += bytesRead;
  }
}

/**
 * Writes to a new file from `start` on, each chunk while the next is being made, and gives the position of the end.
 * Blocks of zeros become holes, so that the copy of a sparse file takes no more room than the original.
 */
export async function writeAll(file: FileHandle, chunks: AsyncIterable<Uint8Array>, start = 0): Promise<number> {
  let writing = Promise.resolve();
  let syncing = Promise.resolve();
  let position = start;
  let syncedPosition = start;
  try {
    for await (const chunk of chunks) {
      await writing;
      writing = inBackground(writeData(file, chunk, position));
      position += chunk.length;
      if (position - syncedPosition < WRITE_BEHIND) continue;
      syncing = inBackground(syncing.then(() => syncFile(file, 'datasync')));
      syncedPosition = position;
    }
  } finally {
    await Promise.all([writing, syncing]);
  }
  // The file may end in a hole.
  await file.truncate(position);
  return position;
}

/** A failure is thrown where the promise is awaited. Until then it must not count as unhandled. */
function inBackground(work: Promise<void>): Promise<void> {
  work.catch(() => undefined);
  return work;
}

async function writeData(file: FileHandle, chunk: Uint8Array, position: number): Promise<void> {
  for (const { from, to } of dataRanges(chunk, position))
    await writeAt(file, chunk.subarray(from, to), position + from);
}

/** Writes all of the bytes, zeros included. One system call may write only some. */
export async function writeAt(file: FileHandle, bytes: Uint8Array, position: number): Promise<void> {
  for (let done = 0; done < bytes.length;) {
    const { bytesWritten } = await file.write(bytes, done, bytes.length - done, position + done);
    done += bytesWritten;
  }
}

/** The parts of a chunk that lie outside blocks of zeros. `position` is the chunk's place in its file. */
export function dataRanges(chunk: Uint8Array, position: number): { from: number; to: number }[] {
  const ranges: { from: number; to: number }[] = [];
  for (let from = 0; from < chunk.length;) {
    const restOfBlock = ZERO_BLOCK.length - ((position + from) % ZERO_BLOCK.length);
    const to = Math.min(from + restOfBlock, chunk.length);
    const isZero = chunk[from] === 0 && ZERO_BLOCK.subarray(0, to - from).equals(chunk.subarray(from, to));
    if (!isZero) {
      const last = ranges.at(-1);
      if (last?.to === from) last.to = to;
      else ranges.push({ from, to });
    }
    from = to;
  }
  return ranges;
}
