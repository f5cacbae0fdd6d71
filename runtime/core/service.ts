import type { View, ViewDescriptor, ViewTypes } from './descriptor.js';
import type { FaultOptions } from './error.js';
import type { FieldRule, FieldRules } from './request.js';
import type { OpenSearch } from './search.js';
import type { Session } from './session.js';
import type { PropertyOf, RequestOf, RowOf, ValueOf } from './view-types.js';

/** What a handler is given beside the request. */
export interface Call<Types extends ViewTypes = ViewTypes> {
  readonly session: Session;
  /** Ends the call with one of the view's codes. `detail` names the cause and the remedy. */
  fail(code: Types['errorCode'], detail?: string, options?: FaultOptions): never;
}

type Property<Types extends ViewTypes> = PropertyOf<RowOf<Types>>;

/**
 * A search. A handler may ignore all of this and deliver every row: the core filters, selects and counts. One that can
 * do better takes criteria over, before it delivers its first row.
 */
export interface Search<Types extends ViewTypes = ViewTypes> extends Call<Types> {
  /** Takes over all criteria on a field, and gives the test that rows must now pass. Absent: there are none. */
  take<P extends Property<Types>>(property: P): ((value: ValueOf<RowOf<Types>, P>) => boolean) | undefined;
  /** The one value that the criteria let a field have, if they do. The core still tests it. */
  only<P extends Property<Types>>(property: P): ValueOf<RowOf<Types>, P> | undefined;
  /** Takes a field over as an input: its value as it stands, `*` included. A list or range is refused. */
  input<P extends Property<Types>>(property: P): ValueOf<RowOf<Types>, P> | undefined;
  /** The properties still needed: those selected, then those with criteria not taken over. */
  needed(): readonly Property<Types>[];
  /** How many rows are wanted at most. `Infinity` if there is no limit, or the core may yet discard rows. */
  limit(): number;
  /**
   * Promises that each row is a new object with exactly the properties needed, all of them valid. The core then passes
   * batches on as they are, unless it has to filter them or the caller uses another module for the view.
   */
  vouch(): void;
}

/** A row as a service gives it: what is left out is empty. */
export type ServedRow<Types extends ViewTypes> = Optional<RowOf<Types>>;
type Optional<Row> = { [P in keyof Row]?: Row[P] | undefined };

/** Rows, one at a time or in arrays. Arrays are much faster. */
export type Delivery<Row> = Iterable<Row | readonly Row[]> | AsyncIterable<Row | readonly Row[]>;

/** What `serve` takes. Requests arrive checked. */
export interface Handlers<Types extends ViewTypes> {
  /** The view's own codes for missing or invalid fields. The fields are checked in this order. */
  rules?: Partial<Record<Property<Types>, FieldRule<Types['errorCode']>>>;
  find?: (
    request: RequestOf<Types, 'find'>,
    search: Search<Types>,
  ) => Delivery<ServedRow<Types>> | Promise<Delivery<ServedRow<Types>>>;
  process?: (request: RequestOf<Types, 'process'>, call: Call<Types>) => ServedRow<Types> | Promise<ServedRow<Types>>;
}

/** @internal For a service whose actions build on each other: it sees each request as it was given, blanks included. */
interface Guard {
  /** Throws to refuse a request that has passed the view's own checks. */
  check(request: Record<string, unknown>): void;
  /** Hears of each action that is refused before it reaches the handler. */
  noteRefused(request: unknown, session: Session): void;
}

/** Makes a view work. Give it to `logon` in `services`. */
export interface Service {
  readonly view: ViewDescriptor;
  /** @internal */
  readonly rules: FieldRules;
  /** @internal */
  readonly guard?: Guard;
  /** @internal */
  readonly find: ((request: object, search: OpenSearch) => Delivery<object> | Promise<Delivery<object>>) | undefined;
  /** @internal */
  readonly process: ((request: object, call: Call) => object | undefined | Promise<object | undefined>) | undefined;
}

/**
 * Makes a typed service for a generated view. It replaces a built-in service of the same name.
 *
 * The compiler infers the type arguments. Those after `Types` only serve its message about a wrong row.
 */
export function serve<
  Types extends ViewTypes,
  Found = never,
  ValidFound extends Result<Types, 'find'> = never,
  Done = never,
  ValidDone extends Result<Types, 'process'> = never,
>(
  view: View<Types>,
  handlers: {
    /** The view's own codes for missing or invalid fields. The fields are checked in this order. */
    rules?: NoInfer<NonNullable<Handlers<Types>['rules']>>;
    /** Answers a search with an array of rows, or with a generator of rows or of arrays of rows. */
    find?: CheckedHandler<Types, 'find', Found, ValidFound>;
    /** Performs an action, and returns its row. */
    process?: CheckedHandler<Types, 'process', Done, ValidDone>;
  },
): Service {
  // The types are dropped here; the core's checks of requests and rows uphold them at run time.
  const untyped = handlers as unknown as Partial<Pick<Service, 'find' | 'process'>> & {
    rules?: Record<string, FieldRule>;
  };
  return {
    view,
    rules: new Map(Object.entries(untyped.rules ?? {})),
    find: untyped.find?.bind(handlers),
    process: untyped.process?.bind(handlers),
  };
}

// The types below put the compiler's message about a wrong row in one sentence. They stay in this file, unexported,
// so that the compiler can write them out in a user's declarations.

type Method = 'find' | 'process';
type Handler<Types extends ViewTypes, M extends Method> = NonNullable<Handlers<Types>[M]>;
type Result<Types extends ViewTypes, M extends Method> = ReturnType<Handler<Types, M>>;

/**
 * The handler's type if its result is valid, and otherwise a sentence for the compiler to show. Left to itself, the
 * compiler would explain a wrong row through every layer of promises and iterators.
 *
 * `Given` and `Valid` are both inferred from the handler's result, in the last branch, which is never taken. `Valid`
 * falls back to its constraint if the result is wrong. Otherwise the two are identical, which the compiler can see
 * even in generic code.
 */
type CheckedHandler<Types extends ViewTypes, M extends Method, Given, Valid> = [Given] extends [Valid]
  ? NoInfer<Handler<Types, M>>
  : [Given] extends [unknown]
    ? NoInfer<WrongHandler<Types, M, Given>>
    : ((...args: never) => Given) | ((...args: never) => Valid);

/** No function is a sentence, so this refuses the handler. The handler's type keeps the editor's completions working. */
type WrongHandler<Types extends ViewTypes, M extends Method, Given> = Complaint<Types, M, Awaited<Given>> &
  Handler<Types, M>;

/** A sentence for each wrong field. If no field is to blame, it says what the handler must return. */
type Complaint<Types extends ViewTypes, M extends Method, Given> = M extends 'find'
  ? OrElse<WrongFields<RowOf<Types>, RowsIn<Given>>, `find must return or yield rows with fields of ${Types['name']}.`>
  : OrElse<WrongFields<RowOf<Types>, Given>, `process must return one row with fields of ${Types['name']}.`>;

type OrElse<Sentence, Fallback> = [Sentence] extends [never] ? Fallback : Sentence;

type RowsIn<Given> = Given extends Iterable<infer Item> | AsyncIterable<infer Item>
  ? Item extends readonly (infer Row)[]
    ? Row
    : Item
  : never;

type WrongFields<Row, Given> = Given extends unknown
  ? {
      [P in keyof Given & PropertyOf<Row>]: Given[P] extends FieldOf<Row, P> | undefined
        ? never
        : `In a returned row, ${P} must be ${InWords<FieldOf<Row, P>>}.`;
    }[keyof Given & PropertyOf<Row>]
  : never;

type FieldOf<Row, P extends string> = Row extends Record<P, infer Value> ? Value : never;

type InWords<Value> = [Value] extends [readonly (infer Item)[]]
  ? `an array, each item ${InWords<Item>}`
  : [Value] extends [number]
    ? 'a number'
    : [Value] extends [boolean]
      ? 'a boolean'
      : [Value] extends [Uint8Array]
        ? 'a Uint8Array'
        : string extends Value
          ? 'a string'
          : 'one of its listed values';
