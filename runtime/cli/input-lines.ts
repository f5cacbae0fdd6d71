import { decodeText, markedEncoding } from '../core/encoding.js';
import { CliError } from './cli-error.js';

/** The limit for a line. The longest call, with all its multiple fields filled, is under 10 kB. */
const MAX_LINE_BYTES = 2 ** 20;

const LINE_FEED = 0x0a;
const CARRIAGE_RETURN = 0x0d;

/** Gives each line as soon as it is whole, or the reason why it cannot be read. */
export async function* inputLines(input: AsyncIterable<Buffer>): AsyncGenerator<string | CliError> {
  let pieces: Buffer[] = [];
  let size = 0;
  const add = (piece: Buffer): void => {
    size += piece.length;
    if (size <= MAX_LINE_BYTES) pieces.push(piece);
  };
  const takeLine = (): string | CliError => {
    const line =
      size > MAX_LINE_BYTES
        ? new CliError('The line is longer than 1 MiB, which is the limit.')
        : decodeText(Buffer.concat(pieces));
    pieces = [];
    size = 0;
    return line ?? new CliError('The line is no text. Send one JSON object a line, in UTF-8.');
  };
  for await (const chunk of convertUtf16(input)) {
    let start = 0;
    for (const [index, byte] of chunk.entries()) {
      if (byte !== LINE_FEED && byte !== CARRIAGE_RETURN) continue;
      add(chunk.subarray(start, index));
      start = index + 1;
      if (size > 0) yield takeLine();
    }
    add(chunk.subarray(start));
  }
  if (size > 0) yield takeLine();
}

/** Converts input in UTF-16 to UTF-8. PowerShell redirects into UTF-16, whose line ends are not single bytes. */
async function* convertUtf16(input: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  let isFirstChunk = true;
  for await (const chunk of input) {
    if (isFirstChunk) {
      const encoding = markedEncoding(chunk);
      if (encoding?.startsWith('utf-16')) decoder = new TextDecoder(encoding);
      isFirstChunk = false;
    }
    yield decoder ? Buffer.from(decoder.decode(chunk, { stream: true })) : chunk;
  }
}
