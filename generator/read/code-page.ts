// A file that is not Unicode is read as Windows-1252. This finds where that guess gives nonsense.
import { isUtf8 } from 'node:buffer';
import { markedEncoding } from '../../runtime/core/encoding.js';
import type { Source } from './source.js';

export const UNKNOWN_CODE_PAGE = 'This is text in a code page that cannot be told, and not in Windows-1252.';

/** The bytes to which Windows-1252 gives no character. */
const UNASSIGNED = /[\u0080-\u009f]/;
/** Japanese kana in Shift JIS, whose second bytes are often ASCII and so break up a run. */
const KANA = /(?:ƒ.){3}/;
/** Short Chinese words, or Cyrillic ones, that stand between blanks. */
const SHORT_WORDS = /(?<!\S)[\u00b0-\u00ff]{2,3} [\u00b0-\u00ff]{2,3}(?!\w)/;
const NON_ASCII_RUN = /[\u00a1-\uffff]{4,}/g;
const PUNCTUATION = /[‘’‚“”„‹›«»–—…•]/g;

/** Gives the number of the first line that is nonsense, if there is one. `text` is what `content` was decoded to. */
export function findGarbledLine(content: Source['content'], text: string): number | undefined {
  const isUnicode = typeof content === 'string' || markedEncoding(content) !== undefined || isUtf8(content);
  if (isUnicode) return undefined;
  const index = text.split('\n').findIndex(isGarbled);
  return index === -1 ? undefined : index + 1;
}

/**
 * Cyrillic or Asian text that is read as Windows-1252 has runs of various accented letters and signs. A run in Western
 * text is punctuation, or repeats one character.
 */
function isGarbled(line: string): boolean {
  const runs = line.match(NON_ASCII_RUN) ?? [];
  if ([UNASSIGNED, KANA, SHORT_WORDS].some((sign) => sign.test(line))) return true;
  return runs.some((run) => new Set(run.replace(PUNCTUATION, '')).size > 1);
}
