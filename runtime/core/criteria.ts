import { trimBlanks, type Value } from './domain.js';
import { Fault, INVALID_OPERAND } from './error.js';
import { misfit, type Field } from './field.js';
import { listed, quoted } from './wording.js';

/**
 * What a search asks of a field: a value, any of several, or comparisons that must all hold. In a string that stands
 * alone or in an array, `*` matches any run of characters; in a comparison it is just a character.
 */
export type Criterion<T> = T | Wildcard<T> | readonly (T | Wildcard<T>)[] | Comparisons<T | Blank<T>>;

/** Equal, not equal, less than, at most, greater than, at least. */
export interface Comparisons<T> {
  eq?: T | undefined;
  ne?: T | undefined;
  lt?: T | undefined;
  le?: T | undefined;
  gt?: T | undefined;
  ge?: T | undefined;
}

type Blank<T> = T extends string ? '' : never;
type Wildcard<T> = T extends string ? '' | `${string}*${string}` : never;

export type Test = (value: Value) => boolean;

/** A checked criterion. */
export interface Filter {
  readonly field: Field;
  readonly test: Test;
  /** The one value that passes, if only one does. */
  readonly only: Value | undefined;
}

const ORDERINGS = new Map<string, (order: number) => boolean>([
  ['lt', (order) => order < 0],
  ['le', (order) => order <= 0],
  ['gt', (order) => order > 0],
  ['ge', (order) => order >= 0],
]);

/** Checks a criterion against its field. `invalid` is the code to raise if it does not suit. */
export function compileFilter(field: Field, criterion: unknown, invalid: number): Filter {
  const fit = (value: unknown): Value => {
    const fitted = field.fit(value);
    if (fitted === undefined) throw new Fault(invalid, misfit(field, value));
    return fitted;
  };
  const equal = (value: unknown): Filter => {
    const only = fit(value);
    const test: Test = only instanceof Uint8Array ? (it) => compare(field, it, only) === 0 : (it) => it === only;
    return { field, test, only };
  };
  const alone = (value: unknown): Filter =>
    typeof value === 'string' && value.includes('*') && ['text', 'date', 'time'].includes(field.kind)
      ? { field, test: wildcard(trimBlanks(value)), only: undefined }
      : equal(value);
  const comparison = ([operator, value]: [string, unknown]): Filter => {
    if (operator === 'eq') return equal(value);
    if (operator === 'ne') {
      const { test } = equal(value);
      return { field, test: (it) => !test(it), only: undefined };
    }
    const holds = ORDERINGS.get(operator);
    if (!holds) {
      const known = listed(['eq', 'ne', ...ORDERINGS.keys()], 'or');
      throw new Fault(
        INVALID_OPERAND,
        `${quoted(operator)} in the criterion for ${field.name} is no comparison. Use ${known}.`,
      );
    }
    // A bound need not fit the format: every N3 is less than 1000.
    const bound = field.kind === 'number' && typeof value === 'number' && !Number.isNaN(value) ? value : fit(value);
    return { field, test: (it) => holds(compare(field, it, bound)), only: undefined };
  };

  if (Array.isArray(criterion)) {
    const filters = Array.from(criterion, alone);
    return { field, test: (it) => filters.some(({ test }) => test(it)), only: undefined };
  }
  if (!isRecord(criterion)) return alone(criterion);
  const filters = Object.entries(criterion)
    .filter(([, value]) => value !== undefined)
    .map(comparison);
  const [first] = filters;
  if (first && filters.length === 1) return first;
  return { field, test: (it) => filters.every(({ test }) => test(it)), only: undefined };
}

/** An object of named values, as opposed to an array, a Date, a RegExp or bytes. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === '[object Object]';
}

/** Taking each piece at its first place is enough, so there is no backtracking that a pattern could make slow. */
function wildcard(pattern: string): Test {
  const [first = '', ...pieces] = pattern.split('*');
  const last = pieces.pop() ?? '';
  return (value) => {
    const text = value as string;
    if (!text.startsWith(first)) return false;
    let position = first.length;
    for (const piece of pieces) {
      position = text.indexOf(piece, position);
      if (position < 0) return false;
      position += piece.length;
    }
    return text.length - last.length >= position && text.endsWith(last);
  };
}

function compare(field: Field, left: Value, right: Value): number {
  if (left instanceof Uint8Array && right instanceof Uint8Array) {
    const at = left.findIndex((byte, index) => byte !== right[index]);
    return at < 0 ? left.length - right.length : (left[at] ?? 0) - (right[at] ?? -1);
  }
  const [a, b] = field.kind === 'decimal' ? [scaled(left as string), scaled(right as string)] : [left, right];
  return a < b ? -1 : a > b ? 1 : 0;
}

function scaled(decimal: string): bigint {
  const [whole = '', fraction = ''] = decimal.split('.');
  return BigInt(whole + fraction.padEnd(29, '0'));
}
