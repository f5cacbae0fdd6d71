import type { Filter, Test } from './criteria.js';
import type { ViewDescriptor } from './descriptor.js';
import { trimBlanks, type Value } from './domain.js';
import { Fault, INVALID_OPERAND, type FaultOptions } from './error.js';
import type { CheckedOptions } from './options.js';
import type { CheckedRequest } from './request.js';
import type { Session } from './session.js';

export function fail(code: number, detail = '', options?: FaultOptions): never {
  throw new Fault(code, detail, options);
}

/** Reads a criterion as an input: its value as it stands, `*` included. */
export function oneValue({ field, only }: Filter, criterion: unknown): Value {
  const value = typeof criterion === 'string' ? trimBlanks(criterion) : only;
  return value ?? fail(INVALID_OPERAND, `${field.name} takes one value here, not a list or a range.`);
}

/** Implements `Search`, which says what each method promises. It tracks what is left for the core to do. */
export class OpenSearch {
  readonly session: Session;
  readonly fail = fail;
  /** The criteria that the service has not taken over. */
  filters: readonly Filter[];
  vouched = false;
  readonly #view: ViewDescriptor;
  readonly #request: CheckedRequest;
  readonly #options: CheckedOptions;

  /** `view` is the service's. */
  constructor(session: Session, view: ViewDescriptor, request: CheckedRequest, options: CheckedOptions) {
    this.session = session;
    this.filters = [...request.filters, ...options.where];
    this.#view = view;
    this.#request = request;
    this.#options = options;
  }

  take(property: string): Test | undefined {
    const tests = this.filters.filter(({ field }) => field.property === property).map(({ test }) => test);
    this.filters = this.filters.filter(({ field }) => field.property !== property);
    return tests.length > 1 ? (value) => tests.every((test) => test(value)) : tests[0];
  }

  only(property: string): Value | undefined {
    return this.#request.filters.find(({ field }) => field.property === property)?.only;
  }

  input(property: string): unknown {
    const given = this.#request.values[property];
    const filter = this.#request.filters.find(({ field }) => field.property === property);
    if (!filter) return given;
    this.filters = this.filters.filter((other) => other !== filter);
    return oneValue(filter, given);
  }

  needed(): string[] {
    const fields = [...this.#options.select, ...this.filters.map(({ field }) => field)];
    const properties = new Set(fields.map(({ property }) => property));
    return [...properties].filter((property) => Object.hasOwn(this.#view.fields, property));
  }

  limit(): number {
    return this.filters.length > 0 ? Infinity : this.#options.limit;
  }

  vouch(): void {
    this.vouched = true;
  }
}
