// The bytes of a dump, wherever they come from.
import { readSync } from 'node:fs';
import { open, type FileHandle } from 'node:fs/promises';
import { setImmediate } from 'node:timers/promises';
import { isBytes, isUrl } from '../core/built-ins.js';
import { codeOf, messageOf } from '../core/wording.js';
import { BrokenInput } from './damage.js';
import { MAX_CHUNK } from './walker.js';

/** A path, the bytes themselves, or a stream of bytes. */
export type SmfSource = string | URL | Uint8Array | AsyncIterable<Uint8Array>;

/** The event loop gets a turn after this many reads. */
const READS_PER_TURN = 4;

const GZIP_MAGIC = [0x1f, 0x8b];
const DEFLATE_METHOD = 8;

export class Input {
  /** What messages call the input. */
  readonly name: string;
  /** Whether it is gzipped. This is known once the first bytes are read. */
  gzipped = false;
  /** How many bytes have been read, before unpacking. */
  consumed = 0;
  /** The open file, if it is a regular one, which can be read again at any offset. */
  file: { handle: FileHandle; size: number } | undefined;
  readonly #source: SmfSource;
  #handle: FileHandle | undefined;

  constructor(source: SmfSource) {
    const isKnownKind = isPath(source) || isBytes(source) || Symbol.asyncIterator in Object(source);
    if (!isKnownKind) {
      throw new TypeError('An SMF source is a path, a Uint8Array or a stream of bytes.');
    }
    this.name = isPath(source) ? String(source) : 'The input';
    this.#source = source;
  }

  /** Gives the bytes, unpacked, in pieces of at most `MAX_CHUNK`. A piece is valid until the next is asked for. */
  async *chunks(): AsyncGenerator<Uint8Array> {
    const raw = this.#raw();
    try {
      const head = await readHead(raw);
      this.gzipped = isGzip(head);
      const all = (async function* () {
        yield head;
        yield* raw;
      })();
      for await (const chunk of this.gzipped ? unpacked(all) : all) {
        for (let start = 0; start < chunk.length; start += MAX_CHUNK) yield chunk.subarray(start, start + MAX_CHUNK);
      }
    } finally {
      await raw.return(undefined);
    }
  }

  async close(): Promise<void> {
    await this.#handle?.close();
  }

  async *#raw(): AsyncGenerator<Uint8Array> {
    try {
      for await (const chunk of this.#sourceChunks()) {
        if (!isBytes(chunk)) throw new TypeError('the stream gives text, not bytes; open it with no encoding');
        this.consumed += chunk.length;
        yield chunk;
      }
    } catch (error) {
      throw unreadable(error);
    }
  }

  #sourceChunks(): AsyncIterable<Uint8Array> | Uint8Array[] {
    const source = this.#source;
    if (isPath(source)) return this.#readFile(source);
    return isBytes(source) ? [source] : source;
  }

  /** Reads a regular file synchronously. From the page cache, that is three times as fast as using another thread. */
  async *#readFile(path: string | URL): AsyncGenerator<Uint8Array> {
    const handle = await open(path);
    this.#handle = handle;
    const stats = await handle.stat();
    if (stats.isFile()) this.file = { handle, size: stats.size };
    const buffer = Buffer.allocUnsafeSlow(MAX_CHUNK);
    for (let reads = 1; ; reads++) {
      // A pipe can keep us waiting for any length of time.
      const size = this.file ? readSync(handle.fd, buffer) : (await handle.read(buffer)).bytesRead;
      if (size === 0) return;
      yield buffer.subarray(0, size);
      if (reads % READS_PER_TURN === 0) await setImmediate();
    }
  }
}

function isPath(source: SmfSource): source is string | URL {
  return typeof source === 'string' || isUrl(source);
}

/** Takes chunks until there are enough bytes to recognise gzip, or no more, and gives them as one. */
async function readHead(chunks: AsyncGenerator<Uint8Array>): Promise<Uint8Array> {
  let head: Uint8Array = new Uint8Array();
  while (head.length < GZIP_MAGIC.length) {
    const next = await chunks.next();
    if (next.done) break;
    const isEnoughAlone = head.length === 0 && next.value.length >= GZIP_MAGIC.length;
    head = isEnoughAlone ? next.value : Buffer.concat([head, next.value]);
  }
  return head;
}

function isGzip(head: Uint8Array): boolean {
  const method = head[GZIP_MAGIC.length] ?? DEFLATE_METHOD;
  return GZIP_MAGIC.every((byte, index) => head[index] === byte) && method === DEFLATE_METHOD;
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
