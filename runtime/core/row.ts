import type { Binding } from './binding.js';
import { isRecord, type Filter } from './criteria.js';
import type { Statement } from './descriptor.js';
import { trimBlanks, type Value } from './domain.js';
import { Fault, INTERNAL_ERROR, type ViewError } from './error.js';
import { emptyOf, explainInvalidField, normalizeField, type Field, type FieldValue } from './field.js';
import { getOrInsert } from './maps.js';
import { ownValue } from './request.js';
import type { Service } from './service.js';
import type { NodeLabel, NodeSettings, Session } from './session.js';
import { quoted, suggestion } from './wording.js';

export type Row = Record<string, unknown>;

export const REGENERATE =
  "Regenerate your module with the errata of the service's view; for a built-in one, with esygen --built-in-errata.";

const MEND_SERVICE = 'Mend the service, or widen the field in errata.json and regenerate.';

/** What a service gave for a field, as the caller's module holds it. */
export function checkServed(field: Field, served: unknown, remedy: string): FieldValue {
  const value = served === undefined ? emptyOf(field) : normalizeField(field, served);
  if (value !== undefined) return value;
  const problem = `The module cannot hold what the service returned: ${explainInvalidField(field, served)}`;
  throw new Fault(INTERNAL_ERROR, `${problem} ${remedy}`);
}

/** Turns what a service gives into the rows that a caller's types promise. */
export class RowShaper {
  readonly #selector: Field | undefined;
  readonly #selected: unknown;
  readonly #node: NodeSettings;
  /** What to do about a value that the caller's module cannot hold. */
  readonly #remedy: string;
  /** The filters that all rows so far have failed for want of a value. Absent before the first row. */
  #unfilled: readonly Filter[] | undefined;

  constructor(binding: Binding, service: Service, node: NodeSettings, request: Row, statement: Statement) {
    this.#selector = binding.selector;
    this.#selected = binding.selector && request[binding.selector.property];
    this.#node = node;
    const mend =
      service.view === binding.view ? MEND_SERVICE : `${REGENERATE} If you have, correct the field in errata.json.`;
    const outcome = statement === 'PROCESS' ? 'The action itself was done.' : 'Or leave the field out with select.';
    this.#remedy = `${mend} ${outcome}`;
  }

  shape(served: unknown, fields: Iterable<Field>): Row {
    const source = asRow(served);
    const row: Row = {};
    for (const field of fields) row[field.property] = this.#read(source, field);
    return row;
  }

  /** Whether a row passes all filters. A multiple field passes if any of its occurrences does. */
  passes(served: unknown, filters: readonly Filter[]): boolean {
    const source = asRow(served);
    if (this.#unfilled?.length !== 0) {
      const lacksValue = ({ field }: Filter): boolean => this.#served(source, field) === undefined;
      this.#unfilled = (this.#unfilled ?? filters).filter((it) => lacksValue(it) && !this.#meets(source, it));
    }
    return filters.every((filter) => this.#meets(source, filter));
  }

  /** The fields for want of which `passes` has failed every row. They may be inputs that the page does not mark so. */
  neverFilled(): Field[] {
    return (this.#unfilled ?? []).map(({ field }) => field);
  }

  #meets(source: Row, { field, test }: Filter): boolean {
    // Another module may have stored a longer text. That must not fail a search which does not match it.
    const served = this.#served(source, field);
    const isFreeText = field.kind === 'text' && !field.values && field.occurrences === undefined;
    if (isFreeText && typeof served === 'string') return test(trimBlanks(served));
    const value = this.#read(source, field);
    return field.occurrences === undefined ? test(value as Value) : (value as Value[]).some(test);
  }

  #read(source: Row, field: Field): FieldValue {
    const served = this.#served(source, field);
    // The node is the caller's own choice, even if its id is too long for an early page.
    if (typeof served === 'number' && field.kind === 'number' && served === nodeValue(field, this.#node)) return served;
    return checkServed(field, served, this.#remedy);
  }

  /** The service need not give the selector, NODE or NODE-NAME. */
  #served(source: Row, field: Field): unknown {
    const given = ownValue(source, field.property);
    return given ?? (field === this.#selector ? this.#selected : nodeValue(field, this.#node));
  }
}

/** The unknown properties that have been seen in each service's rows, so that each is logged only once. */
const seenUnknownKeys = new WeakMap<Service, Set<string>>();

/**
 * Logs a row's properties that look like misspelt fields. The compiler lets them pass in what a function returns, and
 * their values would be lost in silence.
 */
export function warnOfMisspeltFields(served: unknown, service: Service, { log }: Session): void {
  const { name, fields } = service.view;
  if (!isRecord(served)) return;
  for (const key in served) {
    if (key in fields) continue;
    const seen = getOrInsert(seenUnknownKeys, service, () => new Set());
    if (seen.has(key)) continue;
    seen.add(key);
    const hint = suggestion(key, Object.keys(fields));
    if (hint) log(`${name}: its service gave ${quoted(key)}, which is no field and is dropped.${hint}`);
  }
}

/** A failure as Natural programs receive it: a row that is empty but for the error and the node. */
export function errorRow(error: ViewError, fields: Iterable<Field>, node: NodeLabel): Row {
  const row: Row = {};
  for (const field of fields) {
    row[field.property] =
      field.name === 'SYSTEM-MESSAGE-CODE' ? error.systemMessageCode : (nodeValue(field, node) ?? emptyOf(field));
  }
  return { ...row, errorCode: error.code, errorText: error.text };
}

/** The value of NODE or NODE-NAME. Any other field has none. */
export function nodeValue({ name }: Field, node: NodeLabel): Value | undefined {
  if (name === 'NODE') return node.id;
  if (name === 'NODE-NAME') return node.name;
  return undefined;
}

function asRow(served: unknown): Row {
  if (isRecord(served)) return served;
  throw new Fault(INTERNAL_ERROR, `The service gave ${quoted(served)} in place of a row. Return an object of fields.`);
}
