import { isBytes } from './built-ins.js';
import { trimBlanks, type Value } from './domain.js';
import { Fault, INVALID_OPERAND } from './error.js';
import { explainInvalidValue, type Field } from './field.js';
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

export const ORDERINGS = new Map<string, (order: number) => boolean>([
  ['lt', (order) => order < 0],
  ['le', (order) => order <= 0],
  ['gt', (order) => order > 0],
  ['ge', (order) => order >= 0],
]);

/** The kinds of field in whose criteria `*` is a wildcard. */
const WILDCARD_KINDS = ['text', 'date', 'time'];

/** The most digits that a Natural number can have after the point. */
const MAX_DECIMALS = 29;

/** Checks a criterion against its field. `invalidCode` is the code to raise if it does not suit. */
export function compileFilter(field: Field, criterion: unknown, invalidCode: number): Filter {
  if (Array.isArray(criterion)) {
    const filters = Array.from(criterion, (value) => valueOrPatternFilter(field, value, invalidCode));
    return { field, test: (it) => filters.some(({ test }) => test(it)), only: undefined };
  }
  if (!isRecord(criterion)) return valueOrPatternFilter(field, criterion, invalidCode);
  const filters = Object.entries(criterion)
    .filter(([, value]) => value !== undefined)
    .map(([operator, value]) => comparisonFilter(field, operator, value, invalidCode));
  const [first] = filters;
  if (first && filters.length === 1) return first;
  return { field, test: (it) => filters.every(({ test }) => test(it)), only: undefined };
}

function valueOrPatternFilter(field: Field, value: unknown, invalidCode: number): Filter {
  const isPattern = typeof value === 'string' && value.includes('*') && WILDCARD_KINDS.includes(field.kind);
  if (isPattern) return { field, test: wildcardTest(trimBlanks(value)), only: undefined };
  return equalityFilter(field, value, invalidCode);
}

function equalityFilter(field: Field, value: unknown, invalidCode: number): Filter {
  const only = checkValue(field, value, invalidCode);
  if (isBytes(only)) return { field, test: (it) => compare(field, it, only) === 0, only };
  return { field, test: (it) => it === only, only };
}

function comparisonFilter(field: Field, operator: string, value: unknown, invalidCode: number): Filter {
  if (operator === 'eq') return equalityFilter(field, value, invalidCode);
  if (operator === 'ne') {
    const { test } = equalityFilter(field, value, invalidCode);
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
  // A numeric bound need not fit the format: every N3 is less than 1000.
  const isNumericBound = field.kind === 'number' && typeof value === 'number' && !Number.isNaN(value);
  const bound = isNumericBound ? value : checkValue(field, value, invalidCode);
  return { field, test: (it) => holds(compare(field, it, bound)), only: undefined };
}

/** Gives a value in its canonical form, or throws if the field cannot hold it. */
function checkValue(field: Field, value: unknown, invalidCode: number): Value {
  const canonical = field.normalize(value);
  if (canonical === undefined) throw new Fault(invalidCode, explainInvalidValue(field, value));
  return canonical;
}

/** An object of named values, as opposed to an array, a Date, a RegExp or bytes. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === '[object Object]';
}

/**
 * Makes the test for a pattern with `*` in it. Taking each piece at its first place is enough, so there is no
 * backtracking that a pattern could make slow.
 */
export function wildcardTest(pattern: string): Test {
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

/** Gives a negative number if `left` comes first, a positive one if `right` does, and 0 if they are equal. */
function compare(field: Field, left: Value, right: Value): number {
  if (isBytes(left) && isBytes(right)) return compareBytes(left, right);
  if (field.kind === 'decimal') return compareScalars(toFixedPoint(left as string), toFixedPoint(right as string));
  return compareScalars(left, right);
}

function compareBytes(left: Uint8Array, right: Uint8Array): number {
  const firstDifference = left.findIndex((byte, index) => byte !== right[index]);
  if (firstDifference < 0) return left.length - right.length;
  return (left[firstDifference] ?? 0) - (right[firstDifference] ?? -1);
}

export function compareScalars(left: Value | bigint, right: Value | bigint): number {
  if (left < right) return -1;
  return left > right ? 1 : 0;
}

function toFixedPoint(decimal: string): bigint {
  const [whole = '', fraction = ''] = decimal.split('.');
  return BigInt(whole + fraction.padEnd(MAX_DECIMALS, '0'));
}
