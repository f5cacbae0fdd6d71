// The words of a layout's Format column, and the lengths that each format may have.
import type { FieldFormat } from './model.js';

const MAX_NUMBER_LENGTH = 256;
const MAX_PACKED_LENGTH = 16;

const FORMAT_LENGTHS: Record<FieldFormat, { least: number; most: number } | { either: [number, number] }> = {
  binary: { least: 1, most: MAX_NUMBER_LENGTH },
  signed: { least: 1, most: MAX_NUMBER_LENGTH },
  packed: { least: 1, most: MAX_PACKED_LENGTH },
  ebcdic: { least: 1, most: Infinity },
  'packed-date': { least: 4, most: 4 },
  'year-day': { least: 3, most: 3 },
  hundredths: { least: 1, most: 8 },
  milliseconds: { least: 1, most: 8 },
  microseconds: { least: 1, most: 8 },
  '128us': { least: 1, most: 8 },
  '1024us': { least: 1, most: 8 },
  'tod-clock': { least: 8, most: 8 },
  'tod-duration': { least: 8, most: 8 },
  float: { either: [4, 8] },
  'packed-time': { least: 4, most: 4 },
  'packed-duration': { least: 4, most: 4 },
  'ip-address': { either: [4, 16] },
  hex: { least: 1, most: Infinity },
};

export const FORMATS = Object.keys(FORMAT_LENGTHS) as FieldFormat[];

const FLOAT_WORDS = ['float', 'floating', 'floating point', 'floating-point'].flatMap((word) => [
  word,
  ...['long', 'short'].flatMap((size) => [`${size} ${word}`, `${word} ${size}`]),
  ...['hex', 'hexadecimal'].map((base) => `${base} ${word}`),
]);

const WORDS = new Map<string, FieldFormat>([
  ...FORMATS.map((format) => [format, format] as const),
  ['bin', 'binary'],
  ['unsigned', 'binary'],
  ['unsigned binary', 'binary'],
  ['unsigned integer', 'binary'],
  ['bitstring', 'binary'],
  ['bit string', 'binary'],
  ['flags', 'binary'],
  ['address', 'binary'],
  ['integer', 'binary'],
  ['binary unsigned', 'binary'],
  ['binary signed', 'signed'],
  ['signed binary', 'signed'],
  ['signed integer', 'signed'],
  ['packed decimal', 'packed'],
  ['character', 'ebcdic'],
  ['char', 'ebcdic'],
  ['hexadecimal', 'hex'],
  ...[...FLOAT_WORDS, 'l_float', 's_float', 'hfp'].map((word) => [word, 'float'] as const),
]);

export function formatNamed(word: string): FieldFormat | undefined {
  return WORDS.get(word.toLowerCase().replace(/[()]/g, '').replace(/\s+/g, ' '));
}

export function allowsLength(format: FieldFormat, length: number): boolean {
  const lengths = FORMAT_LENGTHS[format];
  return 'either' in lengths ? lengths.either.includes(length) : length >= lengths.least && length <= lengths.most;
}

/** Such as `4 or 8`, or `at most 16`. */
export function describeLengths(format: FieldFormat): string {
  const lengths = FORMAT_LENGTHS[format];
  if ('either' in lengths) return lengths.either.join(' or ');
  return lengths.least === lengths.most ? String(lengths.most) : `at most ${lengths.most}`;
}
