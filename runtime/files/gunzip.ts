import { createGunzip } from 'node:zlib';
import { codeOf, messageOf } from '../core/wording.js';

/** Gzipped data that cannot be unpacked to their end. */
export class GzipError extends Error {
  readonly reason: 'cut' | 'damaged';

  constructor(reason: GzipError['reason'], message: string, cause?: unknown) {
    super(message, { cause });
    this.reason = reason;
  }
}

/** Deflate packs at most a thousand to one, so a slice of this size bounds the memory that its output takes. */
const SLICE = 2 ** 15;

/** Unpacks gzipped data, and gives all that precedes any damage. A pipeline would drop the output that it has buffered when it meets an error, and with it good records. */
export async function* gunzip(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const stream = createGunzip({ chunkSize: 2 ** 17 });
  const output: Uint8Array[] = [];
  let failure: unknown;
  let settle = (): void => undefined;
  stream.on('data', (chunk: Uint8Array) => output.push(chunk));
  stream.on('error', (error) => (failure = error)).on('close', () => settle());
  /** Does something to the stream, and gives the output that results. */
  async function* outputOf(action: () => void): AsyncGenerator<Uint8Array> {
    if (!stream.destroyed)
      await new Promise<void>((resolve) => {
        settle = resolve;
        action();
      });
    // Reading makes the stream hand what it still holds to the listener above.
    while (stream.read() !== null) continue;
    yield* output.splice(0);
    if (failure)
      throw new GzipError(
        codeOf(failure) === 'Z_BUF_ERROR' ? 'cut' : 'damaged',
        `gzip reports ${messageOf(failure)}`,
        failure,
      );
  }

  try {
    let written = 0;
    for await (const chunk of chunks) {
      for (let start = 0; start < chunk.length; start += SLICE) {
        const slice = chunk.subarray(start, start + SLICE);
        yield* outputOf(() =>
          stream.write(slice, (error) => {
            if (!error) settle();
          }),
        );
        written += slice.length;
        // zlib stops in silence at a zero after the end. Padding is harmless, but anything else would be lost.
        const unread = slice.subarray(Math.max(slice.length - (written - stream.bytesWritten), 0));
        if (unread.some(Boolean)) throw new GzipError('damaged', 'other data follow its gzip data');
      }
    }
    if (written === stream.bytesWritten) yield* outputOf(() => stream.end());
  } finally {
    stream.destroy();
  }
}
