// Works out the size of an array. Most pages give the length of one element, and some that of the whole.
import { MAX_ELEMENTS } from '../arrays.js';
import type { DraftRow } from '../draft.js';
import { allowsLength } from '../formats.js';
import type { Reporter } from './reporter.js';

/** Gives the length of one element, or nothing if the array is left out. `rows` are those of its table. */
export function elementLength(
  row: DraftRow,
  length: number,
  rows: readonly DraftRow[],
  reporter: Reporter,
): number | undefined {
  const { name: field, elements = 1, offset, format, at } = row;
  if (elements === 'variable') {
    const problem = `${field} is left out, since its number of elements is not one fixed number.`;
    reporter.warn(at, problem, { field, elements: 'NUMBER' });
    return undefined;
  }
  if (elements > MAX_ELEMENTS) {
    const problem = `${field} is left out, since an array may have at most ${MAX_ELEMENTS} elements.`;
    reporter.warn(at, problem, { field, elements: MAX_ELEMENTS });
    return undefined;
  }
  if (elements === 1 || row.isSizeSettled || length % elements !== 0) return length;

  const share = length / elements;
  const room = Math.min(...rows.map((it) => it.offset - offset).filter((distance) => distance > 0));
  const isPossible = (size: number): boolean => format === undefined || allowsLength(format, size);
  // If the next field leaves no room for the elements, their overlap is reported.
  if (!isPossible(share)) return length;
  if (!isPossible(length)) return share;
  if (room === length) {
    const problem = `The next field follows ${field} after ${length} bytes, so its ${elements} elements have ${share} each.`;
    reporter.note(at, `${problem} To confirm that`, { field, elements, length: share });
    return share;
  }
  if (room !== length * elements) {
    const problem = `Each of the ${elements} elements of ${field} is taken to have ${length} bytes.`;
    reporter.note(at, `${problem} If that is the length of them all`, { field, elements, length: share });
  }
  return length;
}
