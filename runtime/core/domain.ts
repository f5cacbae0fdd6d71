import { isBytes } from './built-ins.js';
import type { FieldDescriptor } from './descriptor.js';
import { formatOf, kindOf, type Format, type Kind } from './format.js';

/** One value of a field, in any format. */
export type Value = string | number | boolean | Uint8Array;

/** The values that a format can hold. */
export interface Domain {
  /** What a row holds when the field is not set. */
  readonly empty: Value;
  /** Completes "must be ...". */
  readonly expected: string;
  /** The value in its canonical form, or `undefined` if the format cannot hold it exactly. */
  readonly normalize: (value: unknown) => Value | undefined;
}

const BLANK = 0x20;

/** Longer text is refused as a decimal before it is parsed. */
const MAX_DECIMAL_TEXT = 99;

/** The first year that Natural's dates can hold. */
const FIRST_YEAR = '1582';

export function domainOf(field: FieldDescriptor): Domain {
  return DOMAINS[kindOf(field)](formatOf(field));
}

const DOMAINS: Record<Kind, (format: Format) => Domain> = {
  text: ({ length = 0 }) => ({
    empty: '',
    expected: `text of at most ${length} character${length === 1 ? '' : 's'}`,
    normalize(value) {
      if (typeof value !== 'string' || !value.isWellFormed()) return undefined;
      const text = trimBlanks(value);
      return text.length <= length || characterCount(text) <= length ? text : undefined;
    },
  }),
  number: numberDomain,
  decimal: decimalDomain,
  bytes: ({ length = 0 }) => ({
    empty: new Uint8Array(),
    expected: `a Uint8Array of at most ${length} bytes`,
    normalize: (value) => (isBytes(value) && value.length <= length ? value : undefined),
  }),
  boolean: () => ({
    empty: false,
    expected: 'true or false',
    normalize: (value) => (typeof value === 'boolean' ? value : undefined),
  }),
  date: () => calendarDomain('a date YYYY-MM-DD, from 1582 on', /^\d{4}-\d\d-\d\d$/),
  time: () =>
    calendarDomain('a time YYYY-MM-DDTHH:MM:SS.t, from 1582 on', /^\d{4}-\d\d-\d\dT([01]\d|2[0-3])(:[0-5]\d){2}\.\d$/),
};

function decimalDomain({ length = 0, decimals = 0 }: Format): Domain {
  return {
    empty: '0',
    expected: `a decimal string with at most ${length} digits before the point and ${decimals} after`,
    normalize(value) {
      if (typeof value !== 'string' || value.length > MAX_DECIMAL_TEXT) return undefined;
      const match = /^([+-]?)(\d+)(?:\.(\d+))?$/.exec(value);
      if (!match) return undefined;
      const whole = (match[2] ?? '').replace(/^0+/, '');
      const fraction = (match[3] ?? '').replace(/0+$/, '');
      if (whole.length > length || fraction.length > decimals) return undefined;
      const isZero = whole === '' && fraction === '';
      const sign = match[1] === '-' && !isZero ? '-' : '';
      const point = fraction === '' ? '' : '.';
      return `${sign}${whole || '0'}${point}${fraction}`;
    },
  };
}

function floatDomain(bytes: number): Domain {
  const narrow = bytes === 4 ? Math.fround : Number;
  return {
    empty: 0,
    expected: `a finite number in the range of ${bytes} bytes`,
    normalize: (value) => (typeof value === 'number' && Number.isFinite(narrow(value)) ? value : undefined),
  };
}

/** The range of a format. The length counts bytes for B (unsigned) and I (signed), and digits for N and P. */
function rangeOf(type: Format['type'], length: number, scale: number): { min: number; max: number } {
  const bits = length * 8;
  if (type === 'B') return { min: 0, max: 2 ** bits - 1 };
  if (type === 'I') return { min: -(2 ** (bits - 1)), max: 2 ** (bits - 1) - 1 };
  const max = (10 ** length * scale - 1) / scale;
  return { min: -max, max };
}

function numberDomain({ type, length = 0, decimals = 0 }: Format): Domain {
  if (type === 'F') return floatDomain(length);
  const scale = 10 ** decimals;
  const { min, max } = rangeOf(type, length, scale);
  return {
    empty: 0,
    expected: decimals
      ? `a number from ${min} to ${max} with at most ${decimals} decimals`
      : `a whole number from ${min} to ${max}`,
    normalize(value) {
      if (typeof value !== 'number' || value < min || value > max) return undefined;
      const isExact = Math.round(value * scale) / scale === value;
      return isExact ? value : undefined;
    },
  };
}

function calendarDomain(expected: string, shape: RegExp): Domain {
  return {
    empty: '',
    expected,
    normalize(value) {
      if (typeof value !== 'string') return undefined;
      const text = trimBlanks(value);
      if (text === '') return text;
      return shape.test(text) && isDay(text.slice(0, 'YYYY-MM-DD'.length)) ? text : undefined;
    },
  };
}

function isDay(day: string): boolean {
  // Date rolls 30 February over into March, so the day of the month is compared.
  return day >= FIRST_YEAR && new Date(day).getUTCDate() === Number(day.slice('YYYY-MM-'.length));
}

/** Removes the blanks at the end of a text, since Natural pads text with them. Tabs and line ends stay. */
export function trimBlanks(text: string): string {
  let end = text.length;
  while (end > 0 && text.charCodeAt(end - 1) === BLANK) end--;
  return end === text.length ? text : text.slice(0, end);
}

/** The number of code points: a character beyond the basic plane takes two units of a string but counts once. */
export function characterCount(text: string): number {
  return text.replace(/[\uD800-\uDBFF]/g, '').length;
}
