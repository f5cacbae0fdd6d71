/// <reference lib="esnext.disposable" preserve="true" />
import type { Criterion } from '../core/criteria.js';
import type { View, ViewTypes } from '../core/descriptor.js';
import type { System } from '../core/system.js';
import type { PropertyOf, Refusal, RequestOf, RowOf, ValueOf } from '../core/view-types.js';

// The requests have no `NoInfer`: around a union, it hides the docs of each function's own fields from the editor.

/** A logon. `S` is the system of its node, and decides which views, fields and values the compiler accepts. */
export interface Client<S extends System = 'OS/390'> extends AsyncDisposable {
  /** Reads all rows of a view that needs no criteria. */
  find<Types extends ViewTypes>(
    view: View<Types> & Refusal<Types, S, 'find'> & NeedsNoCriteria<Types, S>,
  ): Rows<RowOf<Types, S>>;
  /** Searches a view. Nothing is checked or read until the rows are asked for. */
  find<Types extends ViewTypes, P extends PropertyOf<RowOf<Types, S>> = never, E extends ErrorMode = 'throw'>(
    view: View<Types> & Refusal<Types, S, 'find'>,
    request: RequestOf<Types, 'find', S>,
    options?: FindOptions<NoInfer<RowOf<Types, S>>, P, E>,
  ): Rows<Selected<RowOf<Types, S>, P, E> & AddedErrorFields<RowOf<Types, S>, E>>;
  /** Performs an action and gives its row. */
  process<Types extends ViewTypes, P extends PropertyOf<RowOf<Types, S>> = never, E extends ErrorMode = 'throw'>(
    view: View<Types> & Refusal<Types, S, 'process'>,
    request: RequestOf<Types, 'process', S>,
    options?: ProcessOptions<P, E>,
  ): Promise<Selected<RowOf<Types, S>, P, E> & AddedErrorFields<RowOf<Types, S>, E>>;
  /** Ends open searches and releases all that the client holds. Calling it again does nothing. */
  logoff(): Promise<void>;
}

/** The result of a search. Each way of reading it runs the search anew; leaving a loop early releases what it held. */
export interface Rows<Row> extends AsyncIterable<Row> {
  toArray(): Promise<Row[]>;
  /** The first row, or `undefined` if there is none. */
  first(): Promise<Row | undefined>;
  /** The rows in arrays, as the service delivers them: the fastest way to read many. */
  batches(): AsyncIterable<Row[]>;
}

/** Picks one of a client's nodes. Default: the first. */
export interface NodeChoice {
  node?: number | undefined;
  nodeName?: string | undefined;
}

type ErrorMode = 'throw' | 'fields';

/** The options of `process`. */
export interface ProcessOptions<Property extends string = string, E extends ErrorMode = ErrorMode> {
  /** The properties that a row holds. By default, all. */
  select?: readonly Property[] | undefined;
  /** With `'fields'`, every row has `errorCode` and `errorText`, and a failure is not thrown but arrives in them. */
  errors?: E | undefined;
  /** The id or name of the node to call. By default, the one that the request names, or else the first. */
  node?: number | string | undefined;
  /** Fails the call with the signal's reason. An action that was begun is not interrupted, and may still be done. */
  signal?: AbortSignal | undefined;
}

/** The options of `find`. */
export interface FindOptions<
  Row,
  Property extends string = string,
  E extends ErrorMode = ErrorMode,
> extends ProcessOptions<Property, E> {
  /** Further criteria, on any field, descriptor or not. */
  where?: { [P in PropertyOf<Row>]?: Criterion<ValueOf<Row, P>> | undefined } | undefined;
  /** The most rows to give. */
  limit?: number | undefined;
}

type Selected<Row, P extends string, E extends ErrorMode> = [P] extends [never]
  ? Row
  : Row extends unknown
    ? Pick<Row, (P | (E extends 'fields' ? 'errorCode' | 'errorText' : never)) & keyof Row>
    : never;

/** What every row holds with `errors: 'fields'`. */
export interface ErrorFields {
  /** The code of the failure, or 0 if there was none. */
  errorCode: number;
  /** The text for that code, or `''`. */
  errorText: string;
}

/** What `errors: 'fields'` adds to a row whose page lacks ERROR-CODE or ERROR-TEXT. Other rows keep their type. */
type AddedErrorFields<Row, E extends ErrorMode> = [E] extends ['fields']
  ? [Row] extends [ErrorFields]
    ? unknown
    : Omit<ErrorFields, keyof Row>
  : unknown;

type NeedsNoCriteria<Types extends ViewTypes, S extends System> =
  Record<string, never> extends RequestOf<Types, 'find', S>
    ? unknown
    : `${Types['name']} has required fields. Give them as the second argument.`;
