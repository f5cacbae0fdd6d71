// Turns the conditions of `--where` into a test for rows.
import { isIPv6, SocketAddress } from 'node:net';
import { compareScalars, ORDERINGS, wildcardTest } from '../../core/criteria.js';
import { groupBy } from '../../core/maps.js';
import { quoted } from '../../core/wording.js';
import { columnNamed, holdsNumbers, type Column, type ColumnType, type Value } from './column.js';
import { parseCondition, parseNumber, type Condition } from './condition.js';
import { QueryError } from './errors.js';

type Scalar = number | bigint | string;
type Test = (value: Value) => boolean;

/** The start of a date and time, down to any of its parts. */
const TIME_PREFIX = /^\d{4}(?:-\d\d(?:-\d\d(?:T\d\d(?::\d\d(?::\d\d(?:\.\d{1,6})?)?)?)?)?)?$/;
const EXAMPLES = { date: '2026-01-31', timestamp: '2026-01-31T08:30:00.00', instant: '2026-01-31T08:30:00.000000' };

/** All conditions must hold. But several with `=` on one field mean any of their values, as in `esyctl find`. */
export function parseWhere<Source>(
  conditions: readonly string[] = [],
  columns: readonly Column<Source>[],
  subject: string,
): (source: Source) => boolean {
  const checks = conditions.map((written) => {
    const condition = parseCondition(written, 'trimmed');
    if (!condition?.name) {
      const remedy = "Write FIELD=value, or 'FIELD>value' in quotes, which keep the shell from taking > for a file.";
      throw new QueryError(`${quoted(written)} is no condition. ${remedy}`);
    }
    const column = columnNamed(condition.name, columns, subject);
    return { key: condition.operator === 'eq' ? column : written, read: column.read, test: testOf(column, condition) };
  });
  const groups = [...groupBy(checks, ({ key }) => key).values()];
  return (source) => groups.every((group) => group.some(({ read, test }) => test(read(source))));
}

/** An absent value passes only `FIELD=`, which asks for just that. */
function testOf<Source>(column: Column<Source>, { sign, operator, text }: Condition): Test {
  const holdsOrder = ORDERINGS.get(operator);
  if (text === '') {
    if (holdsOrder) throw new QueryError(`${column.name}${sign} needs a value to compare with.`);
    return (value) => (value === undefined || value === '') === (operator === 'eq');
  }
  if (holdsOrder && column.type === 'address') throw new QueryError(`${column.name} takes = or !=, as with 10.1.*.`);
  const { wanted, comparable } = operandOf(column, text);
  const matches = typeof wanted === 'string' && wanted.includes('*') ? wildcardTest(wanted) : undefined;
  const equals = (value: Scalar): boolean => matches?.(String(value)) ?? compareScalars(value, wanted) === 0;
  const meets = (value: Scalar): boolean => holdsOrder?.(compareScalars(value, wanted)) ?? equals(value);
  const test = (value: Scalar): boolean => meets(comparable(value));
  return (value) => {
    if (value === undefined) return false;
    const holds = typeof value === 'object' ? value.some(test) : test(value);
    return operator === 'ne' ? !holds : holds;
  };
}

/** Reads the value of a condition. A time is compared only as far as it is given, so a date stands for its whole day. */
function operandOf<Source>(
  column: Column<Source>,
  text: string,
): { wanted: Scalar; comparable: (value: Scalar) => Scalar } {
  const { name, type } = column;
  if (holdsNumbers(column)) return { wanted: numberOf(name, text), comparable: (value) => value };
  if (type !== 'date' && type !== 'timestamp' && type !== 'instant')
    return { wanted: column.parse?.(text) ?? spelledAs(type, text), comparable: (value) => value };

  const example = EXAMPLES[type];
  const wanted = text.replace(/[ t]/, 'T').replace(type === 'instant' ? /Z$/i : /^$/, '');
  const isValid = TIME_PREFIX.test(wanted) && wanted.length <= example.length && isInCalendar(wanted);
  if (!isValid) throw new QueryError(`${name} takes a time such as ${example}, or its start, not ${quoted(text)}.`);
  return { wanted, comparable: (value) => String(value).slice(0, wanted.length) };
}

/** Hexadecimal digits and IPv6 addresses have several spellings, and a column has one of them. */
function spelledAs(type: ColumnType, text: string): string {
  if (type === 'hex') return text.toUpperCase().replace(/^0X/, '');
  if (type !== 'address') return text;
  if (!isIPv6(text)) return text.toLowerCase();
  return new SocketAddress({ address: text, family: 'ipv6' }).address.replace(/^::ffff:(?=.*\.)/, '');
}

function isInCalendar(prefix: string): boolean {
  const toSeconds = (prefix + '0000-01-01T00:00:00'.slice(prefix.length)).slice(0, 19);
  const time = Date.parse(`${toSeconds}Z`);
  return !Number.isNaN(time) && new Date(time).toISOString().startsWith(toSeconds);
}

function numberOf(name: string, text: string): number | bigint {
  const number = parseNumber(text);
  if (number !== undefined) return number;
  throw new QueryError(`${name} takes a number such as 12, 0.5 or 0x80, not ${quoted(text)}. Times are in seconds.`);
}
