import { decodeText } from '../../runtime/core/encoding.js';
import type { Source } from './source.js';

const DDM_EXTENSION = /\.nsd$/i;
/** "DB: 012 FILE: 041" */
const DDM_START = /^\s*DB:\s*\d+\s+FILE:/i;
const SNIFFED_BYTES = 256;

/** Whether a file is a Natural DDM, by its name or its first line. This is quick, and loads no parser. */
export function isDdmFile({ file, content }: Source): boolean {
  if (DDM_EXTENSION.test(file)) return true;
  const start = typeof content === 'string' ? content : decodeStart(content.subarray(0, SNIFFED_BYTES));
  return DDM_START.test(start.slice(0, SNIFFED_BYTES));
}

/** The cut may fall within a character, which makes the bytes no text. The first line is ASCII in any case. */
function decodeStart(bytes: Uint8Array): string {
  return decodeText(bytes) ?? new TextDecoder().decode(bytes);
}
