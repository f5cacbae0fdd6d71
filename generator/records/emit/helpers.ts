// The functions for arrays and the rarer formats. A module gets only those that it calls, so no other pays for them.
import type { FieldFormat, Layout } from '../model.js';

const FLOAT = `/** Hexadecimal floating point: a sign, a power of 16 with 64 added, and a fraction. */
function float(record: RecordReader, at: number, length: number): number {
  const first = record.uint8(at);
  const low = length === 8 ? record.uint32(at + 4) : 0;
  const fraction = record.unsigned(at + 1, 3) / 2 ** 24 + low / 2 ** 56;
  const value = fraction * 16 ** ((first & 0x7f) - 64);
  return first >= 0x80 && value > 0 ? -value : value;
}`;

const CLOCK_DIGITS = `/** The seven digits of a packed time, whose sign is F or C. */
function clockDigits(record: RecordReader, at: number): number | undefined {
  const sign = record.uint8(at + 3) & 0xf;
  return sign === 0xf || sign === 0xc ? record.packed(at, 4) : undefined;
}`;

const PACKED_TIME = `/** Reads 0hhmmssF as seconds since midnight. */
function packedTime(record: RecordReader, at: number): number | undefined {
  const digits = clockDigits(record, at);
  if (digits === undefined) return undefined;
  const hours = Math.floor(digits / 10_000);
  const minutes = Math.floor(digits / 100) % 100;
  const seconds = digits % 100;
  return hours < 24 && minutes < 60 && seconds < 60 ? hours * 3600 + minutes * 60 + seconds : undefined;
}`;

const PACKED_DURATION = `/** Reads mmsstttF as seconds. */
function packedDuration(record: RecordReader, at: number): number | undefined {
  const digits = clockDigits(record, at);
  if (digits === undefined) return undefined;
  const minutes = Math.floor(digits / 100_000);
  const milliseconds = digits % 100_000;
  return milliseconds < 60_000 ? (minutes * 60_000 + milliseconds) / 1000 : undefined;
}`;

const IPV4_ADDRESS = `function ipv4Address(record: RecordReader, at: number): string {
  return [0, 1, 2, 3].map((index) => record.uint8(at + index)).join('.');
}`;

const IPV6_ADDRESS = `/** As RFC 5952 has it, the first of the longest runs of zeros becomes "::". A mapped IPv4 address stands alone. */
function ipv6Address(record: RecordReader, at: number): string {
  const isMapped = record.uint32(at) === 0 && record.uint32(at + 4) === 0 && record.uint32(at + 8) === 0xffff;
  if (isMapped) return ipv4Address(record, at + 12);
  const groups: string[] = [];
  let run = 0;
  let longestRun = 0;
  let runEnd = 0;
  for (let index = 0; index < 8; index++) {
    const group = record.uint16(at + 2 * index);
    groups.push(group.toString(16));
    run = group === 0 ? run + 1 : 0;
    if (run > longestRun) {
      longestRun = run;
      runEnd = index + 1;
    }
  }
  if (longestRun < 2) return groups.join(':');
  return groups.slice(0, runEnd - longestRun).join(':') + '::' + groups.slice(runEnd).join(':');
}`;

const HEX_DIGITS = `function hexDigits(record: RecordReader, at: number, length: number): string {
  let digits = '';
  for (let index = 0; index < length; index++) {
    const byte = record.uint8(at + index);
    digits += byte.toString(16).padStart(2, '0');
  }
  return digits.toUpperCase();
}`;

const ARRAY_OF = `/** Reads up to \`count\` elements of \`size\` bytes, as far as there is room. */
function arrayOf<Value>(at: number, count: number, size: number, room: number, read: (at: number) => Value): Value[] {
  const values: Value[] = [];
  const present = Math.min(count, Math.floor(room / size));
  for (let index = 0; index < present; index++) values.push(read(at + index * size));
  return values;
}`;

function helpersOf(format: FieldFormat, length: number): string[] {
  if (format === 'float') return [FLOAT];
  if (format === 'packed-time') return [PACKED_TIME, CLOCK_DIGITS];
  if (format === 'packed-duration') return [PACKED_DURATION, CLOCK_DIGITS];
  if (format === 'ip-address') return length === 4 ? [IPV4_ADDRESS] : [IPV6_ADDRESS, IPV4_ADDRESS];
  return format === 'hex' ? [HEX_DIGITS] : [];
}

export function emitHelpers(layout: Layout): string[] {
  const fields = [layout, ...layout.sections].flatMap((it) => it.fields);
  const helpers = fields.flatMap(({ format, length, elements }) =>
    elements === undefined ? helpersOf(format, length) : [ARRAY_OF, ...helpersOf(format, length / elements)],
  );
  return [...new Set(helpers)];
}
