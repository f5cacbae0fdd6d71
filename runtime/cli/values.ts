// Between the values of fields and their text on a command line, in JSON and in CSV.
import { isBytes } from '../core/built-ins.js';
import { valuesOf, type FieldDescriptor } from '../core/descriptor.js';
import { kindOf } from '../core/format.js';
import { printable } from '../core/wording.js';
import { parseNumber } from '../smf/query/condition.js';
import { CliError } from './cli-error.js';

/** A number with more digits than this would be rounded. */
const MAX_EXACT_DIGITS = 15;

/**
 * Reads a field's value from text. Text that the format cannot take is passed on as it is, so that the view refuses it
 * with its own code.
 */
export function parseValue(field: FieldDescriptor, text: string): unknown {
  switch (kindOf(field)) {
    case 'number':
      return exactNumber(text) ?? text;
    case 'boolean':
      return /^(?:true|false)$/i.test(text) ? text.toLowerCase() === 'true' : text;
    case 'bytes':
      if (/^(?:[0-9a-f]{2})*$/i.test(text)) return Buffer.from(text, 'hex');
      throw new CliError(`${field.name} holds bytes. Write them in hexadecimal, two digits each.`);
    default:
      return valuesOf(field).find(({ value }) => value.toUpperCase() === text.toUpperCase())?.value ?? text;
  }
}

/** A number may be written in every way that `--where` takes. */
function exactNumber(text: string): number | undefined {
  const hasFewDigits = text.replace(/\D/g, '').length <= MAX_EXACT_DIGITS;
  const number = hasFewDigits ? parseNumber(text.trim()) : undefined;
  return typeof number === 'number' ? number : undefined;
}

function hex(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('hex');
}

/** Gives JSON on one line, with bytes in hexadecimal, and with nothing in it that a terminal would obey. */
export function toJson(value: unknown): string {
  return printable(
    JSON.stringify(value, function (this: Record<string, unknown>, key, item: unknown) {
      const original = this[key];
      return isBytes(original) ? hex(original) : item;
    }),
  );
}

export function toText(value: unknown): string {
  if (isBytes(value)) return hex(value);
  return Array.isArray(value) ? value.map(toText).join(',') : String(value);
}
