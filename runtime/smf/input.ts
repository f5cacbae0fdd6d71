// The bytes of a dump, wherever they come from.
import { readSync } from 'node:fs';
import { open, type FileHandle } from 'node:fs/promises';
import { setImmediate } from 'node:timers/promises';
import { codeOf, messageOf } from '../core/wording.js';
import { BrokenInput } from './error.js';
import { CHUNK } from './walker.js';

/** A path, the bytes themselves, or a stream of bytes. */
export type SmfSource = string | URL | Uint8Array | AsyncIterable<Uint8Array>;

/** The event loop gets a turn after this many reads. */
const READS_A_TURN = 4;

export class Input {
  /** For messages. */
  readonly name: string;
  /** Set once the first bytes are read. */
  gzipped = false;
  /** How many bytes have been read, before unpacking. */
  consumed = 0;
  /** Present for a regular file, which can be read again at any offset. */
  file: { handle: FileHandle; size: number } | undefined;
  readonly #source: SmfSource;
  #handle: FileHandle | undefined;

  constructor(source: SmfSource) {
    const isPath = typeof source === 'string' || source instanceof URL;
    if (!isPath && !(source instanceof Uint8Array) && !(Symbol.asyncIterator in Object(source))) {
      throw new TypeError('An SMF source is a path, a Uint8Array or a stream of bytes.');
    }
    this.name = isPath ? String(source) : 'The input';
    this.#source = source;
  }

  /** Unpacked, and in pieces of at most `CHUNK`. A piece is valid until the next is asked for. */
  async *chunks(): AsyncGenerator<Uint8Array> {
    const raw = this.#raw();
    try {
      let head: Uint8Array = new Uint8Array();
      for (let next; head.length < 2 && !(next = await raw.next()).done;) {
        head = head.length === 0 && next.value.length > 1 ? next.value : Buffer.concat([head, next.value]);
      }
      this.gzipped = head[0] === 0x1f && head[1] === 0x8b && (head[2] ?? 8) === 8;
      const all = (async function* () {
        yield head;
        yield* raw;
      })();
      for await (const chunk of this.gzipped ? unpacked(all) : all) {
        for (let start = 0; start < chunk.length; start += CHUNK) yield chunk.subarray(start, start + CHUNK);
      }
    } finally {
      await raw.return(undefined);
    }
  }

  async close(): Promise<void> {
    await this.#handle?.close();
  }

  async *#raw(): AsyncGenerator<Uint8Array> {
    const source = this.#source;
    try {
      const chunks =
        typeof source === 'string' || source instanceof URL
          ? this.#read(source)
          : source instanceof Uint8Array
            ? [source]
            : source;
      for await (const chunk of chunks) {
        if (!(chunk instanceof Uint8Array))
          throw new TypeError('the stream gives text, not bytes; open it with no encoding');
        this.consumed += chunk.length;
        yield chunk;
      }
    } catch (error) {
      throw unreadable(error);
    }
  }

  /** From the page cache, reading in this thread is three times as fast as handing each read to another. */
  async *#read(path: string | URL): AsyncGenerator<Uint8Array> {
    const handle = (this.#handle = await open(path));
    const stats = await handle.stat();
    if (stats.isFile()) this.file = { handle, size: stats.size };
    const buffer = Buffer.allocUnsafeSlow(CHUNK);
    for (let reads = 1; ; reads++) {
      // A pipe can keep us waiting for any length of time.
      const size = this.file ? readSync(handle.fd, buffer) : (await handle.read(buffer)).bytesRead;
      if (size === 0) return;
      yield buffer.subarray(0, size);
      if (reads % READS_A_TURN === 0) await setImmediate();
    }
  }
}

async function* unpacked(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const { gunzip, GzipError } = await import('../files/gunzip.js');
  try {
    yield* gunzip(chunks);
  } catch (error) {
    throw error instanceof GzipError ? new BrokenInput(error.reason, error.message, error.cause) : error;
  }
}

export function unreadable(cause: unknown): BrokenInput {
  const known: Partial<Record<string, string>> = { ENOENT: 'there is no such file', EISDIR: 'it is a folder' };
  return new BrokenInput('unreadable', known[codeOf(cause) ?? ''] ?? messageOf(cause), cause);
}
