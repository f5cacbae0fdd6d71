// A field that is an array, and its elements.
import type { RecordField } from './model.js';

/** Each element is a column. IBM's longest arrays have some hundreds. */
export const MAX_ELEMENTS = 4096;

/** The columns of a field in a table: itself, or one for each element, as `NAME_1`. */
export function columnsOf({ elements, ...field }: RecordField): RecordField[] {
  if (elements === undefined) return [field];
  const length = field.length / elements;
  return Array.from({ length: elements }, (_, index) => ({
    ...field,
    name: `${field.name}_${index + 1}`,
    offset: field.offset + index * length,
    length,
  }));
}
