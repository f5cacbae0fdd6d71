import { parseFormat } from '../../../runtime/core/format.js';
import { quoted } from '../../../runtime/core/wording.js';
import { dynamicFormat, dynamicLengthMessage } from '../assumed-size.js';
import { printFormat, type Format } from '../model.js';
import type { Entry } from './entries.js';

/** Text of this length is assumed where a DDM gives none. It is the longest that an ordinary Adabas field holds. */
const ASSUMED_LENGTH = 253;

/** Gives an entry's format. If it had to be assumed, `assumption` says so in a sentence. */
export function formatOfEntry({ name, format: letter, length, isDynamic }: Entry): {
  format: Format;
  assumption?: string;
} {
  // A DDM gives the stored length of these, which their formats do not have.
  if (letter === 'D' || letter === 'T' || letter === 'L') return { format: { type: letter } };
  const canBeDynamic = letter === 'A' || letter === 'B' || letter === 'U';
  if (isDynamic && canBeDynamic) return { format: dynamicFormat(letter), assumption: dynamicLengthMessage(name) };
  const format = parseFormat(letter + length);
  if (format) return { format };

  const isLong = /^\d{1,9}$/.test(length) && Number(length) > ASSUMED_LENGTH;
  const assumed = (isLong ? parseFormat(`A${length}`) : undefined) ?? { type: 'A', length: ASSUMED_LENGTH };
  const found = letter + length === '' ? 'no format' : `the format ${quoted(letter + length)}, which cannot be typed`;
  return { format: assumed, assumption: `${name} has ${found}; assuming ${printFormat(assumed)}.` };
}
