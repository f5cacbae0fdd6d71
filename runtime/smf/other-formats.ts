// Files that users bring in place of a dump, and what to do about each.
import type { Window } from './cursor.js';
import { decodeEbcdic } from '../core/ebcdic.js';
import { HEADER_LENGTH, isHeader } from './header.js';

const TRANSFER = 'Transfer it again in binary with `quote site rdw`.';

const SIGNATURES: [start: RegExp, finding: string][] = [
  [/^(?:0201|0501|0700)/, 'is packed with TERSE. Unpack it first, with AMATERSE on the host or tersedecompress here.'],
  [/^504b0304/, 'is a ZIP archive. Unpack it first.'],
  [/^(?:425a68|fd377a585a|28b52ffd|1f8b|1f9d)/, 'is compressed twice, or not with gzip. Unpack it first.'],
];

/** Completes a sentence that begins with the file's name, if the file is of a kind that we know. */
export function otherFormat({ bytes, length }: Window): string | undefined {
  const head = Buffer.from(bytes.subarray(0, Math.min(length, 64)));
  if (decodeEbcdic(head.subarray(2, 8)) === 'INMR01')
    return 'is a TSO XMIT file. Unpack it first, with RECEIVE on the host, and transfer the data set.';

  const withRdw = Buffer.concat([Buffer.alloc(4), head]);
  if (
    withRdw.length >= HEADER_LENGTH &&
    isHeader(new DataView(withRdw.buffer, withRdw.byteOffset), 0) &&
    head.readUint8(10) >= 0x80
  ) {
    return `starts with an SMF header but has no record lengths. ${TRANSFER}`;
  }
  const signature = SIGNATURES.find(([start]) => start.test(head.toString('hex')));
  if (signature) return signature[1];
  // Translation leaves the zero that a time begins with and the 0 or 1 of the century, and makes the system id ASCII.
  const text = head.toString('latin1').replaceAll('\u0001', '\0');
  if (/^(?:.{4,6})?.{2,4}\0.{3,6}\0.{3,6}[A-Z$#@][A-Z0-9$#@ ]{3}/s.test(text)) {
    return `was transferred in text mode, which translated it to ASCII beyond repair. ${TRANSFER}`;
  }
  return undefined;
}

export function notSmf({ bytes, length }: Window): string {
  const isText = !/[^\t-\r -~\x80-\xff]/.test(Buffer.from(bytes.subarray(0, Math.min(length, 512))).toString('latin1'));
  const finding = isText ? 'it holds text' : 'no record header is near its start';
  return `is not an SMF dump: ${finding}. Check the name. If it should be one, t${TRANSFER.slice(1)}`;
}
