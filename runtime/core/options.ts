import { fieldNamed, type Binding } from './binding.js';
import { isAbortSignal } from './built-ins.js';
import { compileFilter, isRecord, type Filter } from './criteria.js';
import type { Statement } from './descriptor.js';
import { Fault, INVALID_OPERAND } from './error.js';
import type { Field } from './field.js';
import { listed, quoted, suggestion } from './wording.js';

export interface CheckedOptions {
  readonly select: readonly Field[];
  /** Each filter comes with its criterion as it was given. */
  readonly where: readonly (Filter & { readonly criterion: unknown })[];
  readonly limit: number;
  readonly signal: AbortSignal | undefined;
  /** Under `errors: 'fields'`, each row gets the error fields, even if its page lacks them. */
  readonly addsErrorFields: boolean;
}

const ERROR_FIELDS = ['errorCode', 'errorText'];

const OPTIONS: Record<Statement, readonly string[]> = {
  FIND: ['select', 'where', 'limit', 'errors', 'node', 'signal'],
  PROCESS: ['select', 'errors', 'node', 'signal'],
};

export function checkOptions(binding: Binding, statement: Statement, options: unknown = {}): CheckedOptions {
  if (!isRecord(options)) throw new Fault(INVALID_OPERAND, `The options must be an object, not ${quoted(options)}.`);
  const known = OPTIONS[statement];
  const unknown = Object.keys(options).find((name) => !known.includes(name) && options[name] !== undefined);
  if (unknown !== undefined) {
    throw new Fault(
      INVALID_OPERAND,
      `${statement} takes ${listed(known)}, not ${quoted(unknown)}.${suggestion(unknown, known)}`,
    );
  }
  const { select, where = {}, limit = Infinity, errors = 'throw' } = options;
  const signal = checkSignal(options.signal);
  signal?.throwIfAborted();
  if (errors !== 'throw' && errors !== 'fields') {
    throw new Fault(INVALID_OPERAND, `errors must be "throw" or "fields", not ${quoted(errors)}.`);
  }
  if (typeof limit !== 'number' || limit < 0 || Math.floor(limit) !== limit) {
    throw new Fault(INVALID_OPERAND, `limit must be a whole number from 0 up, not ${quoted(limit)}.`);
  }
  if (!isRecord(where)) throw new Fault(INVALID_OPERAND, `where must be an object of criteria, not ${quoted(where)}.`);
  return {
    select: select === undefined ? [...binding.fields.values()] : selectFields(binding, select, errors === 'fields'),
    where: compileWhere(binding, where),
    limit,
    signal,
    addsErrorFields: errors === 'fields',
  };
}

export function checkSignal(signal: unknown): AbortSignal | undefined {
  if (signal === undefined || isAbortSignal(signal)) return signal;
  throw new Fault(INVALID_OPERAND, 'signal must be an AbortSignal.');
}

function compileWhere(binding: Binding, where: Record<string, unknown>): CheckedOptions['where'] {
  const filters: CheckedOptions['where'][number][] = [];
  for (const [property, criterion] of Object.entries(where)) {
    const field = fieldNamed(binding, property);
    if (criterion !== undefined) filters.push({ ...compileFilter(field, criterion, INVALID_OPERAND), criterion });
  }
  return filters;
}

function selectFields(binding: Binding, select: unknown, withErrors: boolean): Field[] {
  if (!Array.isArray(select)) {
    throw new Fault(INVALID_OPERAND, `select must be an array of properties, not ${quoted(select)}.`);
  }
  const errorProperties = withErrors ? ERROR_FIELDS.filter((property) => binding.fields.has(property)) : [];
  const properties = new Set([...select.map(String), ...errorProperties]);
  return [...properties].map((property) => fieldNamed(binding, property));
}
