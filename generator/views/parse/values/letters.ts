// A list of single letters in a longer field may be one of flags that stand side by side, as R, W and X do in "RW".
import type { Field, View } from '../../model.js';
import { selectorOf } from '../../selector.js';

/** How many characters a field has left when it holds all its values at once. `undefined`: they are no such letters. */
export function spareRoomForLetters({ values, format }: Pick<Field, 'values' | 'format'>): number | undefined {
  const { type, length = 0 } = format;
  const letters = values.filter(({ value }) => value !== '');
  const isLongerText = (type === 'A' || type === 'U') && length > 1;
  if (!isLongerText || values.length <= 1 || !letters.every(({ value }) => /^[A-Z]$/.test(value))) return undefined;
  return length >= letters.length ? length - letters.length : undefined;
}

/** Opens each list of letters that has room to spare, except that of the selector: a call has one function. */
export function openListsOfLetters(view: View, unlistedFields: readonly Field[]): void {
  const selector = selectorOf(view);
  for (const field of [...view.fields, ...unlistedFields]) {
    if (field !== selector && spareRoomForLetters(field) !== undefined) field.open = true;
  }
}
