// What both sides of a connection agree on. docs/protocol.md describes it, and programs may rely on it.
import { isBytes } from '../core/built-ins.js';
import { isRecord } from '../core/criteria.js';
import { ViewError } from '../core/error.js';
import { printable } from '../core/wording.js';

export const PROTOCOL_VERSION = 1;

/** The longest call, with all its multiple fields filled, is under 10 kB. */
export const MAX_REQUEST_BYTES = 2 ** 20;
export const MAX_ANSWER_BYTES = 2 ** 26;

// JSON-RPC's own codes, and two of those that it leaves to servers. A view's codes are above zero.
export const PARSE_ERROR = -32700;
export const INVALID_REQUEST = -32600;
export const METHOD_NOT_FOUND = -32601;
export const INVALID_PARAMS = -32602;
export const INTERNAL_RPC_ERROR = -32603;
export const LOGON_REFUSED = -32000;
export const TOO_MANY_CALLS = -32001;

export type Id = number | string;

/** A message that the far side refuses before it reaches a service. */
export class Refusal extends Error {
  readonly code: number;

  constructor(code: number, message: string) {
    super(message);
    this.code = code;
  }
}

/** A request is an object of criteria, which are lists or objects of values. Anything deeper is no value. */
const MAX_DEPTH = 4;

/** Makes a value fit for JSON. What JSON would drop or change becomes `null`, which every field refuses. */
export function toWire(value: unknown, depth = 0): unknown {
  if (typeof value === 'string' || typeof value === 'boolean') return value;
  if (typeof value === 'number') return Number.isFinite(value) ? value : { $number: String(value) };
  if (isBytes(value)) return { $bytes: Buffer.from(value.buffer, value.byteOffset, value.length).toString('base64') };
  if (depth === MAX_DEPTH) return null;
  if (Array.isArray(value)) return Array.from(value, (item) => toWire(item, depth + 1));
  if (!isRecord(value) || '$number' in value || '$bytes' in value) return null;
  return mapValues(value, (item) => toWire(item, depth + 1));
}

export function fromWire(value: unknown, depth = 0): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if ('$number' in value && typeof value.$number === 'string') return Number(value.$number);
  if ('$bytes' in value && typeof value.$bytes === 'string') {
    const { buffer, byteOffset, length } = Buffer.from(value.$bytes, 'base64');
    return new Uint8Array(buffer, byteOffset, length);
  }
  if (depth === MAX_DEPTH) return null;
  if (Array.isArray(value)) return value.map((item) => fromWire(item, depth + 1));
  return mapValues(value, (item) => fromWire(item, depth + 1));
}

/** Copies an object with its values converted. Texts, and what is `undefined`, stay as they are. */
function mapValues(record: object, convert: (value: unknown) => unknown): Record<string, unknown> {
  const copy: Record<string, unknown> = { ...record };
  for (const key of Object.keys(copy)) {
    const value = copy[key];
    if (typeof value !== 'string' && value !== undefined) copy[key] = convert(value);
  }
  return copy;
}

export interface WireError {
  code: number;
  message: string;
  /** Only for the failure of a view. */
  data?: { view: string; text: string; systemMessageCode: string } | undefined;
}

export function errorToWire({ code, message, view, text, systemMessageCode }: ViewError): WireError {
  return { code, message, data: { view, text, systemMessageCode } };
}

/** A program that does not catch the error prints its message, so nothing in it may drive a terminal. */
export function errorFromWire({ code, message }: WireError, data: NonNullable<WireError['data']>): ViewError {
  const { view, text, systemMessageCode } = data;
  const cause =
    systemMessageCode === ''
      ? undefined
      : Object.assign(new Error('A system call failed there.'), { code: printable(systemMessageCode) });
  const error = new ViewError({ view: printable(view), code, text: printable(text), cause });
  const header = `${error.name}: ${error.message}`;
  error.message = printable(message);
  if (error.stack?.startsWith(header))
    error.stack = `${error.name}: ${error.message}${error.stack.slice(header.length)}`;
  return error;
}
