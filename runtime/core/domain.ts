import type { FieldDescriptor } from './descriptor.js';
import { formatOf, kindOf, type Format, type Kind } from './format.js';

export type Value = string | number | boolean | Uint8Array;

/** The values that a format can hold. */
export interface Domain {
  /** What a row holds when the field is not set. */
  readonly empty: Value;
  /** Completes "must be ...". */
  readonly expected: string;
  /** The value in its canonical form, or `undefined` if the format cannot hold it exactly. */
  readonly fit: (value: unknown) => Value | undefined;
}

export function domainOf(field: FieldDescriptor): Domain {
  return DOMAINS[kindOf(field)](formatOf(field));
}

const DOMAINS: Record<Kind, (format: Format) => Domain> = {
  text: ({ length = 0 }) => ({
    empty: '',
    expected: `text of at most ${length} character${length === 1 ? '' : 's'}`,
    fit(value) {
      if (typeof value !== 'string' || !value.isWellFormed()) return undefined;
      const text = trimBlanks(value);
      return text.length <= length || characterCount(text) <= length ? text : undefined;
    },
  }),
  number: numberDomain,
  decimal: ({ length = 0, decimals = 0 }) => ({
    empty: '0',
    expected: `a decimal string with at most ${length} digits before the point and ${decimals} after`,
    fit(value) {
      const match = typeof value === 'string' && value.length < 100 && /^([+-]?)(\d+)(?:\.(\d+))?$/.exec(value);
      if (!match) return undefined;
      const whole = (match[2] ?? '').replace(/^0+/, '');
      const fraction = (match[3] ?? '').replace(/0+$/, '');
      if (whole.length > length || fraction.length > decimals) return undefined;
      const sign = match[1] === '-' && whole + fraction !== '' ? '-' : '';
      return `${sign}${whole || '0'}${fraction && '.'}${fraction}`;
    },
  }),
  bytes: ({ length = 0 }) => ({
    empty: new Uint8Array(),
    expected: `a Uint8Array of at most ${length} bytes`,
    fit: (value) => (value instanceof Uint8Array && value.length <= length ? value : undefined),
  }),
  boolean: () => ({
    empty: false,
    expected: 'true or false',
    fit: (value) => (typeof value === 'boolean' ? value : undefined),
  }),
  date: () => calendarDomain('a date YYYY-MM-DD, from 1582 on', /^\d{4}-\d\d-\d\d$/),
  time: () =>
    calendarDomain('a time YYYY-MM-DDTHH:MM:SS.t, from 1582 on', /^\d{4}-\d\d-\d\dT([01]\d|2[0-3])(:[0-5]\d){2}\.\d$/),
};

function numberDomain({ type, length = 0, decimals = 0 }: Format): Domain {
  if (type === 'F') {
    const narrow = length === 4 ? Math.fround : Number;
    return {
      empty: 0,
      expected: `a finite number in the range of ${length} bytes`,
      fit: (value) => (typeof value === 'number' && Number.isFinite(narrow(value)) ? value : undefined),
    };
  }
  const scale = 10 ** decimals;
  const bits = length * 8;
  const max = type === 'B' ? 2 ** bits - 1 : type === 'I' ? 2 ** (bits - 1) - 1 : (10 ** length * scale - 1) / scale;
  const min = type === 'B' ? 0 : type === 'I' ? -max - 1 : -max;
  return {
    empty: 0,
    expected: decimals
      ? `a number from ${min} to ${max} with at most ${decimals} decimals`
      : `a whole number from ${min} to ${max}`,
    fit: (value) =>
      typeof value === 'number' && value >= min && value <= max && Math.round(value * scale) / scale === value
        ? value
        : undefined,
  };
}

function calendarDomain(expected: string, shape: RegExp): Domain {
  return {
    empty: '',
    expected,
    fit(value) {
      if (typeof value !== 'string') return undefined;
      const text = trimBlanks(value);
      return text === '' || (shape.test(text) && isDay(text.slice(0, 10))) ? text : undefined;
    },
  };
}

function isDay(day: string): boolean {
  // Date rolls 30 February over into March, so the day of the month is compared.
  return day >= '1582' && new Date(day).getUTCDate() === Number(day.slice(8));
}

/** Natural pads text with blanks, so those at the end do not count. Tabs and line ends do. */
export function trimBlanks(text: string): string {
  let end = text.length;
  while (end > 0 && text.charCodeAt(end - 1) === 32) end--;
  return end === text.length ? text : text.slice(0, end);
}

/** The number of code points: a character beyond the basic plane takes two units of a string but counts once. */
export function characterCount(text: string): number {
  return text.replace(/[\uD800-\uDBFF]/g, '').length;
}
