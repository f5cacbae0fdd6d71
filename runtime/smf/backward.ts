// Records have no trailing length, so a dump is walked forwards once, and then read again batch by batch from the end.
import { randomUUID } from 'node:crypto';
import { open, rm, type FileHandle } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { codeOf } from '../core/wording.js';
import { Batch, type Bookmark } from './batch.js';
import { Cursor } from './cursor.js';
import { SmfError } from '../core/records/error.js';
import { indexOfStart, noRecordAt, walk, type ScanOptions } from './forward.js';
import { unreadable, type Input } from './input.js';
import { fillBatch, newWindow } from './walker.js';

/** Gives a dump's records from last to first. After damage it gives the good records before it, and then throws. */
export async function* scanBackward(input: Input, options: ScanOptions): AsyncGenerator<Batch> {
  let copy: FileHandle | undefined;

  /** A stream or a gzipped file cannot be read again, so it is copied to a temporary file on the way. */
  async function* chunks(): AsyncGenerator<Uint8Array> {
    for await (const chunk of input.chunks()) {
      try {
        if (!copy && (input.gzipped || !input.file)) {
          const path = join(tmpdir(), `esy-smf-${randomUUID()}`);
          copy = await open(path, 'wx+', 0o600);
          // A file with no name is freed when the process ends, however that happens.
          await rm(path);
        }
        await copy?.writeFile(chunk);
      } catch (cause) {
        const problem = `cannot be copied to ${tmpdir()} for reading backwards (${codeOf(cause) ?? ''}). Free some space there, or set TMPDIR.`;
        throw new SmfError('unreadable', 0, `${input.name} ${problem}`, { cause });
      }
      yield chunk;
    }
  }

  try {
    const { bookmarks, failure } = await collectBookmarks(input, chunks(), options);
    const window = newWindow();
    const batch = new Batch(window);
    for (const { framing, from, to, blockEnd, count } of bookmarks.reverse()) {
      const handle = copy ?? input.file?.handle;
      const read = await handle?.read(window.bytes, 0, to - from, from).catch((error: unknown) => {
        throw unreadable(error).at(input.name, from);
      });
      window.length = read?.bytesRead ?? 0;
      window.final = true;
      batch.reset(from);
      const cursor = new Cursor(window, framing, 0, blockEnd - from);
      const step = fillBatch(cursor, batch, count);
      if (step !== 'record') {
        throw new SmfError(
          'damaged',
          from,
          `${input.name} changed at offset ${from} while it was being read. Read it again.`,
        );
      }
      batch.reverse();
      yield batch;
    }
    if (failure) throw failure;
  } finally {
    await copy?.close();
  }
}

/** Walks forwards, up to the record at `start` if that is given, and notes where each batch lies. */
async function collectBookmarks(
  input: Input,
  chunks: AsyncIterable<Uint8Array>,
  { framing, start, onSkip }: ScanOptions,
): Promise<{ bookmarks: Bookmark[]; failure?: SmfError }> {
  const bookmarks: Bookmark[] = [];
  try {
    for await (const batch of walk(input, chunks, framing, () => onSkip)) {
      const { bookmark } = batch;
      if (start !== undefined && bookmark.to > start) {
        bookmarks.push({ ...bookmark, count: indexOfStart(input, batch, start) + 1 });
        return { bookmarks };
      }
      bookmarks.push(bookmark);
    }
  } catch (failure) {
    const isInData = failure instanceof SmfError && failure.reason !== 'unreadable';
    if (start !== undefined || !isInData) throw failure;
    return { bookmarks, failure };
  }
  if (start !== undefined) throw noRecordAt(input, start);
  return { bookmarks };
}
