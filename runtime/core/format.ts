import type { FieldDescriptor, ViewDescriptor } from './descriptor.js';

/** A Natural format. `N7.2` has seven digits before the point and two after. */
export interface Format {
  type: 'A' | 'U' | 'N' | 'P' | 'I' | 'F' | 'B' | 'L' | 'D' | 'T';
  length?: number;
  decimals?: number;
}

/** How the values of a format are held in JavaScript. A `decimal` is a string: it has more digits than a number. */
export type Kind = 'text' | 'number' | 'decimal' | 'bytes' | 'boolean' | 'date' | 'time';

const MAX_DIGITS = 29;
const MAX_EXACT_DIGITS = 15;
/** A longer binary field is held as bytes, not as a number. */
const MAX_NUMERIC_BYTES = 4;
const MAX_LENGTH = 2 ** 30;

/** Reads a format such as `A8`, `N7.2` or `D`. Gives `undefined` for one that Natural does not have. */
export function parseFormat(text: string): Format | undefined {
  const match = /^([AUNPIFBLDT])(?:(\d+)(?:[.,](\d+))?)?$/.exec(text.toUpperCase());
  if (!match) return undefined;
  const type = match[1] as Format['type'];
  if (match[2] === undefined) return 'LDT'.includes(type) ? { type } : undefined;
  const length = Number(match[2]);
  const decimals = Number(match[3] ?? 0);
  if (!isValidSize(type, length, decimals)) return undefined;
  return decimals > 0 ? { type, length, decimals } : { type, length };
}

function isValidSize(type: Format['type'], length: number, decimals: number): boolean {
  if (type === 'N' || type === 'P') return length + decimals >= 1 && length + decimals <= MAX_DIGITS;
  if (decimals > 0) return false;
  if (type === 'I') return [1, 2, 4].includes(length);
  if (type === 'F') return [4, 8].includes(length);
  return 'AUB'.includes(type) && length >= 1 && length <= MAX_LENGTH;
}

export function formatOf(field: FieldDescriptor): Format {
  const format = parseFormat(field.format);
  if (!format) throw new TypeError(`${field.name} has the unknown format ${field.format}. Regenerate its module.`);
  return format;
}

export function kindOf(field: FieldDescriptor): Kind {
  if (field.bytes) return 'bytes';
  const { type, length = 0, decimals = 0 } = formatOf(field);
  switch (type) {
    case 'A':
    case 'U':
      return 'text';
    case 'N':
    case 'P':
      return length + decimals > MAX_EXACT_DIGITS ? 'decimal' : 'number';
    case 'I':
    case 'F':
      return 'number';
    case 'B':
      return length > MAX_NUMERIC_BYTES ? 'bytes' : 'number';
    case 'L':
      return 'boolean';
    case 'D':
      return 'date';
    case 'T':
      return 'time';
  }
}

/** The length in a field's format. Services ask for it here, so that no length is written a second time. */
export function lengthOf(view: ViewDescriptor, property: string): number {
  const field = view.fields[property];
  if (!field) throw new TypeError(`${view.name} has no property ${property}.`);
  return formatOf(field).length ?? 0;
}
