// Node's TextDecoder has no EBCDIC. Each of these code pages is an arrangement of the 256 characters of Latin-1.
import { getOrInsert } from './maps.js';

export const CODE_PAGES = ['037', '1047', '500', '273'] as const;

/** An EBCDIC code page: US, Open Systems, international or German. */
export type CodePage = (typeof CODE_PAGES)[number];

const PAGE_037 = [
  '\x00\x01\x02\x03\x9c\x09\x86\x7f\x97\x8d\x8e\x0b\x0c\x0d\x0e\x0f',
  '\x10\x11\x12\x13\x9d\x85\x08\x87\x18\x19\x92\x8f\x1c\x1d\x1e\x1f',
  '\x80\x81\x82\x83\x84\x0a\x17\x1b\x88\x89\x8a\x8b\x8c\x05\x06\x07',
  '\x90\x91\x16\x93\x94\x95\x96\x04\x98\x99\x9a\x9b\x14\x15\x9e\x1a',
  ' \xa0âäàáãåçñ¢.<(+|&éêëèíîïìß!$*);¬',
  '-/ÂÄÀÁÃÅÇÑ¦,%_>?øÉÊËÈÍÎÏÌ`:#@\'="',
  'Øabcdefghi«»ðýþ±°jklmnopqrªºæ¸Æ¤',
  'µ~stuvwxyz¡¿ÐÝÞ®^£¥·©§¶¼½¾[]¯¨´×',
  '{ABCDEFGHI\xadôöòóõ}JKLMNOPQR¹ûüùúÿ',
  '\\÷STUVWXYZ²ÔÖÒÓÕ0123456789³ÛÜÙÚ\x9f',
].join('');

/** Where 037 has a character of the first string, the page has the one at that place in the second. */
const DIFFERENCES: Record<CodePage, [string, string]> = {
  '037': ['', ''],
  '1047': ['¬Ý^[]¨', '^[¬Ý¨]'],
  '500': ['¢|!¬^[]', '[!]^¢¬|'],
  '273': ['ä¢|ß!¬Ä¦@~^§[]{ö}ü\\ÖÜ', '{Ä!~Ü^[ö§ß¢@¬|ä¦ü}Ö\\]'],
};

const tables = new Map<CodePage, Uint8Array>();

/** The Latin-1 code of each byte. */
export function ebcdicTable(codePage: CodePage): Uint8Array {
  return getOrInsert(tables, codePage, makeTable);
}

function makeTable(codePage: CodePage): Uint8Array {
  if (!CODE_PAGES.includes(codePage)) {
    throw new TypeError(`codePage must be one of the strings ${CODE_PAGES.join(', ')}.`);
  }
  const [from, to] = DIFFERENCES[codePage];
  return Uint8Array.from(PAGE_037, (character) => {
    const replacement = to[from.indexOf(character)];
    return (replacement ?? character).charCodeAt(0);
  });
}

/** Decodes EBCDIC text, such as a field in the body of a record. Nothing is trimmed. */
export function decodeEbcdic(bytes: Uint8Array, codePage: CodePage = '037'): string {
  const table = ebcdicTable(codePage);
  let text = '';
  for (const byte of bytes) text += String.fromCharCode(table[byte] ?? 0);
  return text;
}
