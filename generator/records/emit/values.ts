// For each format: the code that reads a field, and the type of its value.
import type { FieldType } from '../../../runtime/core/records/layout.js';
import type { FieldFormat, RecordField } from '../model.js';

export interface ValueCode {
  code: string;
  typeScriptType: string;
  type: FieldType;
  /** The bytes may hold no value. */
  mayBeAbsent?: true;
  /** What the doc comment says of the value. */
  unit?: string;
}

/** The longest fields whose every value a `number` holds exactly. */
const MAX_BINARY_FOR_NUMBER = 6;
const MAX_PACKED_FOR_NUMBER = 8;

const UNSIGNED_READERS: Partial<Record<number, string>> = { 1: 'uint8', 2: 'uint16', 4: 'uint32', 8: 'uint64' };

const READERS: Record<FieldFormat, (at: string, length: number) => ValueCode> = {
  binary: (at, length) => ({
    code: readUnsigned(at, length),
    typeScriptType: length > MAX_BINARY_FOR_NUMBER ? 'bigint' : 'number',
    type: length === 8 ? 'uint64' : integerType(8 * length + 1),
  }),
  signed: (at, length) => ({
    code: `record.${length > MAX_BINARY_FOR_NUMBER ? 'bigSigned' : 'signed'}(${at}, ${length})`,
    typeScriptType: length > MAX_BINARY_FOR_NUMBER ? 'bigint' : 'number',
    type: integerType(8 * length),
  }),
  packed: (at, length) => ({
    code: `record.${length > MAX_PACKED_FOR_NUMBER ? 'bigPacked' : 'packed'}(${at}, ${length})`,
    typeScriptType: length > MAX_PACKED_FOR_NUMBER ? 'bigint' : 'number',
    type: integerType((2 * length - 1) * Math.log2(10) + 1),
    mayBeAbsent: true,
  }),
  ebcdic: readText,
  'packed-date': (at) => date(`record.packedDate(${at})`),
  'year-day': (at) => date(`record.yearDay(${at})`),
  hundredths: (at, length) => seconds(`${readNumber(at, length)} / 100`),
  milliseconds: (at, length) => seconds(`${readNumber(at, length)} / 1000`),
  microseconds: (at, length) => seconds(`${readNumber(at, length)} / 1e6`),
  '128us': (at, length) => seconds(`(${readNumber(at, length)} * 128) / 1e6`),
  '1024us': (at, length) => seconds(`(${readNumber(at, length)} * 1024) / 1e6`),
  'tod-duration': (at) => seconds(`record.todDuration(${at})`),
  'tod-clock': (at) => ({
    code: `record.todClock(${at})`,
    typeScriptType: 'string',
    type: 'instant',
    mayBeAbsent: true,
    unit: 'As YYYY-MM-DDTHH:MM:SS.ffffffZ.',
  }),
  // The functions that these call are in helpers.ts.
  float: (at, length) => ({ code: `float(record, ${at}, ${length})`, typeScriptType: 'number', type: 'float' }),
  'packed-time': (at) => ({ ...seconds(`packedTime(record, ${at})`), mayBeAbsent: true }),
  'packed-duration': (at) => ({ ...seconds(`packedDuration(record, ${at})`), mayBeAbsent: true }),
  'ip-address': (at, length) => ({
    code: `${length === 4 ? 'ipv4Address' : 'ipv6Address'}(record, ${at})`,
    typeScriptType: 'string',
    type: 'address',
  }),
  hex: readHex,
};

/** In a section, the code counts from the variable `at`. That of an array or a variable text stops at the variable `length`. */
export function valueCode({ format, offset, length, variable, elements }: RecordField, isInSection = false): ValueCode {
  const inSection = offset === 0 ? 'at' : `at + ${offset}`;
  const at = isInSection ? inSection : String(offset);
  const room = offset === 0 ? 'length' : `length - ${offset}`;
  if (variable) return format === 'hex' ? readHex(at, room) : readText(at, room);
  if (elements === undefined) return READERS[format](at, length);

  const size = length / elements;
  const { code, typeScriptType, type, mayBeAbsent, unit } = READERS[format]('start', size);
  return {
    code: `arrayOf(${at}, ${elements}, ${size}, ${room}, (start) => ${code})`,
    typeScriptType: `readonly ${mayBeAbsent ? `(${typeScriptType} | undefined)` : typeScriptType}[]`,
    type,
    unit: [`Up to ${elements} elements.`, unit].filter(Boolean).join(' '),
  };
}

function readText(at: string, length: number | string): ValueCode {
  return { code: `record.text(${at}, ${length})`, typeScriptType: 'string', type: 'text' };
}

function readHex(at: string, length: number | string): ValueCode {
  return {
    code: `hexDigits(record, ${at}, ${length})`,
    typeScriptType: 'string',
    type: 'hex',
    unit: 'As hexadecimal digits.',
  };
}

function readUnsigned(at: string, length: number): string {
  const reader = UNSIGNED_READERS[length];
  if (reader) return `record.${reader}(${at})`;
  return `record.${length > MAX_BINARY_FOR_NUMBER ? 'bigUnsigned' : 'unsigned'}(${at}, ${length})`;
}

function readNumber(at: string, length: number): string {
  const code = readUnsigned(at, length);
  return length > MAX_BINARY_FOR_NUMBER ? `Number(${code})` : code;
}

/** The type for integers of this many bits, with their sign. */
function integerType(bits: number): FieldType {
  if (bits <= 32) return 'int32';
  return bits <= 64 ? 'int64' : 'digits';
}

function seconds(code: string): ValueCode {
  return { code, typeScriptType: 'number', type: 'seconds', unit: 'In seconds.' };
}

function date(code: string): ValueCode {
  return { code, typeScriptType: 'string', type: 'date', mayBeAbsent: true, unit: 'As YYYY-MM-DD.' };
}
