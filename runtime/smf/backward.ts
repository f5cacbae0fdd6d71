// Records have no trailing length, so a dump is walked forwards once, and then read again batch by batch from the end.
import { randomUUID } from 'node:crypto';
import { open, rm, type FileHandle } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { codeOf } from '../core/wording.js';
import { Batch, type Bookmark } from './batch.js';
import { Cursor } from './cursor.js';
import { SmfError } from './error.js';
import { indexOfStart, noRecordAt, walk, type ScanOptions } from './forward.js';
import { unreadable, type Input } from './input.js';
import { fill, newWindow } from './walker.js';

/** After damage it gives the good records before it, last to first, and then throws. */
export async function* scanBackward(input: Input, options: ScanOptions): AsyncGenerator<Batch> {
  const spool = new Spool(input);
  try {
    const { bookmarks, failure } = await survey(input, spool.tee(), options);
    const window = newWindow();
    const batch = new Batch(window);
    for (const { framing, from, to, blockEnd, count } of bookmarks.reverse()) {
      [window.length, window.final] = [await spool.read(window.bytes, from, to), true];
      batch.reset(from);
      if (fill(new Cursor(window, framing, 0, blockEnd - from), batch, count) !== 'record') {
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
    await spool.close();
  }
}

async function survey(
  input: Input,
  chunks: AsyncIterable<Uint8Array>,
  { framing, start, onSkip }: ScanOptions,
): Promise<{ bookmarks: Bookmark[]; failure?: SmfError }> {
  const bookmarks: Bookmark[] = [];
  try {
    for await (const batch of walk(input, chunks, framing, () => onSkip)) {
      const isLast = start !== undefined && batch.bookmark.to > start;
      bookmarks.push(isLast ? { ...batch.bookmark, count: indexOfStart(input, batch, start) + 1 } : batch.bookmark);
      if (isLast) return { bookmarks };
    }
  } catch (failure) {
    if (start !== undefined || !(failure instanceof SmfError) || failure.reason === 'unreadable') throw failure;
    return { bookmarks, failure };
  }
  if (start !== undefined) throw noRecordAt(input, start);
  return { bookmarks };
}

/** Makes an input readable at any offset. A stream or a gzipped file is copied to a temporary file for that. */
class Spool {
  readonly #input: Input;
  #copy: FileHandle | undefined;

  constructor(input: Input) {
    this.#input = input;
  }

  async *tee(): AsyncGenerator<Uint8Array> {
    const input = this.#input;
    for await (const chunk of input.chunks()) {
      if (input.gzipped || !input.file) await this.#keep(chunk);
      yield chunk;
    }
  }

  async read(bytes: Uint8Array, from: number, to: number): Promise<number> {
    try {
      return (await (this.#copy ?? this.#input.file?.handle)?.read(bytes, 0, to - from, from))?.bytesRead ?? 0;
    } catch (error) {
      throw unreadable(error).at(this.#input.name, from);
    }
  }

  async close(): Promise<void> {
    await this.#copy?.close();
  }

  async #keep(chunk: Uint8Array): Promise<void> {
    try {
      if (!this.#copy) {
        const path = join(tmpdir(), `esy-smf-${randomUUID()}`);
        this.#copy = await open(path, 'wx+', 0o600);
        // With no name, it goes when the process does, however that ends.
        await rm(path);
      }
      await this.#copy.writeFile(chunk);
    } catch (cause) {
      const finding = `cannot be copied to ${tmpdir()} for reading backwards (${codeOf(cause) ?? ''}). Free some space there, or set TMPDIR.`;
      throw new SmfError('unreadable', 0, `${this.#input.name} ${finding}`, { cause });
    }
  }
}
