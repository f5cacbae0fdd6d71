import type { Binding } from './binding.js';
import { isRecord, type Filter } from './criteria.js';
import type { Value } from './domain.js';
import { Fault, INTERNAL_ERROR, type ViewError } from './error.js';
import { emptyOf, fieldMisfit, fitField, type Field, type FieldValue } from './field.js';
import { ownValue } from './request.js';
import type { Service } from './service.js';
import type { NodeSettings, Session } from './session.js';
import { quoted, suggestion } from './wording.js';

export type Row = Record<string, unknown>;

/** Turns what a service gives into the rows that a caller's types promise. */
export class RowShaper {
  readonly #binding: Binding;
  readonly #service: Service;
  readonly #node: NodeSettings;
  readonly #selected: unknown;

  constructor(binding: Binding, service: Service, node: NodeSettings, request: Record<string, unknown>) {
    this.#binding = binding;
    this.#service = service;
    this.#node = node;
    this.#selected = binding.selector && request[binding.selector.property];
  }

  shape(served: unknown, fields: Iterable<Field>): Row {
    const source = asRow(served);
    const row: Row = {};
    for (const field of fields) row[field.property] = this.#read(source, field);
    return row;
  }

  /** A multiple field passes if any of its occurrences does. */
  passes(served: unknown, filters: readonly Filter[]): boolean {
    const source = asRow(served);
    return filters.every(({ field, test }) => {
      const value = this.#read(source, field);
      return field.occurrences === undefined ? test(value as Value) : (value as Value[]).some(test);
    });
  }

  #read(source: Row, field: Field): FieldValue {
    const served = ownValue(source, field.property) ?? this.#implied(field);
    if (served === undefined) return emptyOf(field);
    const value = fitField(field, served);
    if (value !== undefined) return value;
    const remedy =
      this.#service.view === this.#binding.view
        ? 'Mend the service, or widen the field in errata.json and regenerate.'
        : "Regenerate your module with the errata of the service's view; for a built-in one, " +
          '--errata node_modules/esy-views/spec/errata.json.';
    throw new Fault(
      INTERNAL_ERROR,
      `The module cannot hold what the service returned: ${fieldMisfit(field, served)} ${remedy}`,
    );
  }

  #implied(field: Field): unknown {
    return field === this.#binding.selector ? this.#selected : nodeValue(field, this.#node);
  }
}

const reported = new WeakMap<Service, Set<string>>();

/** The compiler lets a misspelt property pass in what a function returns, and its value would be lost in silence. */
export function reportStrays(served: unknown, service: Service, { log }: Session): void {
  const { name, fields } = service.view;
  for (const key in isRecord(served) ? served : {}) {
    if (key in fields || reported.get(service)?.has(key)) continue;
    reported.set(service, (reported.get(service) ?? new Set<string>()).add(key));
    const hint = suggestion(key, Object.keys(fields));
    if (hint) log(`${name}: its service gave ${quoted(key)}, which is no field and is dropped.${hint}`);
  }
}

/** A failure as Natural programs receive it: a row that is empty but for the error and the node. */
export function errorRow(error: ViewError, fields: Iterable<Field>, node: NodeSettings): Row {
  const row: Row = {};
  for (const field of fields) {
    row[field.property] =
      field.name === 'SYSTEM-MESSAGE-CODE' ? error.systemMessageCode : (nodeValue(field, node) ?? emptyOf(field));
  }
  return { ...row, errorCode: error.code, errorText: error.text };
}

function nodeValue({ name }: Field, node: NodeSettings): Value | undefined {
  return name === 'NODE' ? node.id : name === 'NODE-NAME' ? node.name : undefined;
}

function asRow(served: unknown): Row {
  if (isRecord(served)) return served;
  throw new Fault(INTERNAL_ERROR, `The service gave ${quoted(served)} in place of a row. Return an object of fields.`);
}
