import type { Filter, Test } from './criteria.js';
import { trimBlanks, type Value } from './domain.js';
import { Fault, INVALID_OPERAND, type FaultOptions } from './error.js';
import type { CheckedOptions } from './options.js';
import type { CheckedRequest } from './request.js';
import type { Session } from './session.js';

export function fail(code: number, detail = '', options?: FaultOptions): never {
  throw new Fault(code, detail, options);
}

/** Implements `Search`, which says what each method promises. It tracks what is left for the core to do. */
export class OpenSearch {
  readonly session: Session;
  readonly fail = fail;
  /** The criteria that the service has not taken over. */
  filters: readonly Filter[];
  vouched = false;
  readonly #request: CheckedRequest;
  readonly #options: CheckedOptions;

  constructor(session: Session, request: CheckedRequest, options: CheckedOptions) {
    this.session = session;
    this.filters = [...request.filters, ...options.where];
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
    const value = typeof given === 'string' ? trimBlanks(given) : filter.only;
    return value ?? fail(INVALID_OPERAND, `${filter.field.name} takes one value here, not a list or a range.`);
  }

  needed(): string[] {
    const fields = [...this.#options.select, ...this.filters.map(({ field }) => field)];
    return [...new Set(fields.map(({ property }) => property))];
  }

  limit(): number {
    return this.filters.length > 0 ? Infinity : this.#options.limit;
  }

  vouch(): void {
    this.vouched = true;
  }
}
