// Files that users bring in place of a dump, and what to do about each.
import type { Window } from './cursor.js';
import { decodeEbcdic } from '../core/ebcdic.js';
import { HEADER_LENGTH, isHeader } from './header.js';

const TRANSFER_ADVICE = 'Transfer it again in binary with `quote site rdw`.';

/** Where a header's system id begins if the RDW is missing. */
const SYSTEM_ID_WITHOUT_RDW = 10;

/** No letter or digit of EBCDIC has a lower code than this. */
const MIN_EBCDIC_ALPHANUMERIC = 0x80;

/** The first bytes of packed files, in hexadecimal. */
const SIGNATURES: [start: RegExp, explanation: string][] = [
  [/^(?:0201|0501|0700)/, 'is packed with TERSE. Unpack it first, with AMATERSE on the host or tersedecompress here.'],
  [/^504b0304/, 'is a ZIP archive. Unpack it first.'],
  [/^(?:425a68|fd377a585a|28b52ffd|1f8b|1f9d)/, 'is compressed twice, or not with gzip. Unpack it first.'],
];

/** Completes a sentence that begins with the file's name, if the file is of a kind that we know. */
export function explainOtherFormat({ bytes, length }: Window): string | undefined {
  const head = Buffer.from(bytes.subarray(0, Math.min(length, 64)));
  if (decodeEbcdic(head.subarray(2, 8)) === 'INMR01') {
    return 'is a TSO XMIT file. Unpack it first, with RECEIVE on the host, and transfer the data set.';
  }
  if (isHeaderWithoutRdw(head)) return `starts with an SMF header but has no record lengths. ${TRANSFER_ADVICE}`;
  const signature = SIGNATURES.find(([start]) => start.test(head.toString('hex')));
  if (signature) return signature[1];
  if (isHeaderInAscii(head)) {
    return `was transferred in text mode, which translated it to ASCII beyond repair. ${TRANSFER_ADVICE}`;
  }
  return undefined;
}

function isHeaderWithoutRdw(head: Buffer): boolean {
  const emptyRdw = Buffer.alloc(4);
  const record = Buffer.concat([emptyRdw, head]);
  if (record.length < HEADER_LENGTH) return false;
  const view = new DataView(record.buffer, record.byteOffset);
  return isHeader(view, 0) && head.readUint8(SYSTEM_ID_WITHOUT_RDW) >= MIN_EBCDIC_ALPHANUMERIC;
}

/** Translation leaves the zero that a time begins with and the 0 or 1 of the century, and makes the system id ASCII. */
function isHeaderInAscii(head: Buffer): boolean {
  const text = head.toString('latin1').replaceAll('\u0001', '\0');
  return /^(?:.{4,6})?.{2,4}\0.{3,6}\0.{3,6}[A-Z$#@][A-Z0-9$#@ ]{3}/s.test(text);
}

/** Completes a sentence that begins with the file's name, for a file of no known kind. */
export function explainNotSmf({ bytes, length }: Window): string {
  const head = Buffer.from(bytes.subarray(0, Math.min(length, 512))).toString('latin1');
  const isText = !/[^\t-\r -~\x80-\xff]/.test(head);
  const explanation = isText ? 'it holds text' : 'no record header is near its start';
  return `is not an SMF dump: ${explanation}. Check the name. If it should be one, t${TRANSFER_ADVICE.slice(1)}`;
}
