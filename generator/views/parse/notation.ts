import { parseFormat } from '../../../runtime/core/format.js';
import { quoted } from '../../../runtime/core/wording.js';
import type { Format } from '../model.js';
import type { Findings } from './findings.js';
import type { Cell } from './lines.js';

/** Text in the shape of a format, valid or not. */
export const FORMAT_LIKE = String.raw`(?:[A-Z]\d+(?:[.,]\d+)?|[DTL])`;

/** `M/10` or `M10`. */
export const MULTIPLE = String.raw`M ?/? ?\d{1,5}`;

export function readFormat({ text, at }: Cell, field: string, findings: Findings): Format | undefined {
  const format = parseFormat(text.replace(/[()\s]/g, ''));
  if (!format) {
    const found = text === '' ? 'no format' : `the format ${quoted(text)}, which Natural does not have`;
    findings.error(at, `${field} has ${found}. Write one such as A8, N7.2 (up to 29 digits), B4, I4, L, D or T.`);
  }
  return format;
}

/** The number of occurrences in `M/10`, or `undefined` for any other text. */
export function parseMultiple(text: string): number | undefined {
  return new RegExp(`^${MULTIPLE}$`, 'i').test(text) ? Number(text.replace(/\D/g, '')) || undefined : undefined;
}
