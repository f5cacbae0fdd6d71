import { decodeText, markedEncoding } from '../core/encoding.js';
import { CliError } from './cli-error.js';

/** The longest call, with all its multiple fields filled, is under 10 kB. */
const MAX_LINE_BYTES = 2 ** 20;

/** Gives each line as soon as it is whole, or the reason why it cannot be read. */
export async function* inputLines(input: AsyncIterable<Buffer>): AsyncGenerator<string | CliError> {
  let pieces: Buffer[] = [];
  let size = 0;
  const add = (piece: Buffer): void => {
    size += piece.length;
    if (size <= MAX_LINE_BYTES) pieces.push(piece);
  };
  const finish = (): string | CliError => {
    const line =
      size > MAX_LINE_BYTES
        ? new CliError('The line is longer than 1 MiB, which is the limit.')
        : decodeText(Buffer.concat(pieces));
    [pieces, size] = [[], 0];
    return line ?? new CliError('The line is no text. Send one JSON object a line, in UTF-8.');
  };
  for await (const chunk of withoutUtf16(input)) {
    let start = 0;
    for (const [index, byte] of chunk.entries()) {
      if (byte !== 0x0a && byte !== 0x0d) continue;
      add(chunk.subarray(start, index));
      start = index + 1;
      if (size > 0) yield finish();
    }
    add(chunk.subarray(start));
  }
  if (size > 0) yield finish();
}

/** PowerShell redirects into UTF-16, whose line ends are not single bytes. */
async function* withoutUtf16(input: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let decoder: InstanceType<typeof TextDecoder> | null | undefined;
  for await (const chunk of input) {
    if (decoder === undefined) {
      const encoding = markedEncoding(chunk);
      decoder = encoding?.startsWith('utf-16') ? new TextDecoder(encoding) : null;
    }
    yield decoder ? Buffer.from(decoder.decode(chunk, { stream: true })) : chunk;
  }
}
