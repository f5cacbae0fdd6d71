// Turns the conditions of `--where` into a test for rows.
import { quoted } from '../../core/wording.js';
import { CliError } from '../../cli/cli-error.js';
import { columnNamed, holdsNumbers, type Column, type Value } from './column.js';

type Scalar = number | bigint | string;
type Test = (value: Value) => boolean;

const CONDITION = /^\s*([^=<>!\s]+)\s*(!=|<>|<=|>=|==|<|>|=)(?![<>])\s*([^]*?)\s*$/;
const SYNONYMS: Partial<Record<string, string>> = { '<>': '!=', '==': '=' };

const COMPARISONS: Partial<Record<string, (value: Scalar, wanted: Scalar) => boolean>> = {
  '<': (value, wanted) => value < wanted,
  '<=': (value, wanted) => value <= wanted,
  '>': (value, wanted) => value > wanted,
  '>=': (value, wanted) => value >= wanted,
};

/** The start of a date and time, down to any of its parts. */
const TIME_PREFIX = /^\d{4}(?:-\d\d(?:-\d\d(?:T\d\d(?::\d\d(?::\d\d(?:\.\d{1,6})?)?)?)?)?)?$/;
const EXAMPLES = { date: '2026-01-31', timestamp: '2026-01-31T08:30:00.00', instant: '2026-01-31T08:30:00.000000' };

/** All conditions must hold. But several with `=` on one field mean any of their values, as in `esyctl find`. */
export function parseWhere<Source>(
  conditions: readonly string[] = [],
  columns: readonly Column<Source>[],
  subject: string,
): (source: Source) => boolean {
  const groups = new Map<unknown, { column: Column<Source>; tests: Test[] }>();
  for (const condition of conditions) {
    const [, name, written, text] = CONDITION.exec(condition) ?? [];
    if (name === undefined || written === undefined || text === undefined) {
      const remedy = "Write FIELD=value, or 'FIELD>value' in quotes, which keep the shell from taking > for a file.";
      throw new CliError(`${quoted(condition)} is no condition. ${remedy}`, 2);
    }
    const column = columnNamed(name, columns, subject);
    const operator = SYNONYMS[written] ?? written;
    const key = operator === '=' ? column : condition;
    const tests = [...(groups.get(key)?.tests ?? []), testOf(column, operator, text)];
    groups.set(key, { column, tests });
  }
  const all = [...groups.values()];
  return (source) =>
    all.every(({ column, tests }) => {
      const value = column.read(source);
      return tests.some((test) => test(value));
    });
}

/** An absent value passes only `FIELD=`, which asks for just that. */
function testOf<Source>(column: Column<Source>, operator: string, text: string): Test {
  const compare = COMPARISONS[operator];
  if (text === '') {
    if (compare) throw new CliError(`${column.name}${operator} needs a value to compare with.`, 2);
    return (value) => (value === undefined || value === '') === (operator === '=');
  }
  const { wanted, comparable } = operandOf(column, text);
  const hasWildcard = typeof wanted === 'string' && wanted.includes('*');
  const equals = (value: Scalar): boolean =>
    hasWildcard ? matchesPattern(String(value), wanted) : value >= wanted && value <= wanted;
  const test = (value: Scalar): boolean => (compare ? compare(comparable(value), wanted) : equals(comparable(value)));
  return (value) => {
    if (value === undefined) return false;
    const holds = typeof value === 'object' ? value.some(test) : test(value);
    return operator === '!=' ? !holds : holds;
  };
}

/** Reads the value of a condition. A time is compared only as far as it is given, so a date stands for its whole day. */
function operandOf<Source>(
  column: Column<Source>,
  text: string,
): { wanted: Scalar; comparable: (value: Scalar) => Scalar } {
  const { name, type } = column;
  if (holdsNumbers(column)) return { wanted: parseNumber(name, text), comparable: (value) => value };
  if (type !== 'date' && type !== 'timestamp' && type !== 'instant')
    return { wanted: column.parse?.(text) ?? text, comparable: (value) => value };

  const example = EXAMPLES[type];
  const wanted = text.replace(/[ t]/, 'T').replace(type === 'instant' ? /Z$/i : /^$/, '');
  const isValid = TIME_PREFIX.test(wanted) && wanted.length <= example.length && isInCalendar(wanted);
  if (!isValid) throw new CliError(`${name} takes a time such as ${example}, or its start, not ${quoted(text)}.`, 2);
  return { wanted, comparable: (value) => String(value).slice(0, wanted.length) };
}

function isInCalendar(prefix: string): boolean {
  const toSeconds = (prefix + '0000-01-01T00:00:00'.slice(prefix.length)).slice(0, 19);
  const time = Date.parse(`${toSeconds}Z`);
  return !Number.isNaN(time) && new Date(time).toISOString().startsWith(toSeconds);
}

function parseNumber(name: string, text: string): number | bigint {
  if (/^(?:[+-]?\d+|0x[\da-f]+)$/i.test(text)) {
    return Number.isSafeInteger(Number(text)) ? Number(text) : BigInt(text);
  }
  if (/^[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d{1,3})?$/i.test(text)) return Number(text);
  throw new CliError(`${name} takes a number such as 12, 0.5 or 0x80, not ${quoted(text)}. Times are in seconds.`, 2);
}

/** Whether a text has the pattern's pieces in order, with anything in place of each star. */
function matchesPattern(text: string, pattern: string): boolean {
  const [first = '', ...pieces] = pattern.split('*');
  const last = pieces.pop() ?? '';
  let position = first.length;
  for (const piece of pieces) {
    const found = text.indexOf(piece, position);
    if (found < 0) return false;
    position = found + piece.length;
  }
  return text.startsWith(first) && text.endsWith(last) && position <= text.length - last.length;
}
