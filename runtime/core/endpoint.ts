// The one place at which the client is cut. Behind it lies a node of this process, or one on another machine.
import type { Binding } from './binding.js';
import type { ViewDescriptor } from './descriptor.js';
import type { Fault, ViewError } from './error.js';
import type { CheckedOptions } from './options.js';
import type { Row } from './row.js';
import type { NodeLabel, Session } from './session.js';

/** A call whose options are checked. Its request is not, since only the service knows the codes for its faults. */
export interface NodeCall {
  readonly binding: Binding;
  readonly request: unknown;
  readonly options: CheckedOptions;
}

/** A checked call of `withLock`. */
export interface LockCall<Result> {
  readonly view: string;
  /** The fields of an ENQ-USE. */
  readonly request: Record<string, unknown>;
  /** In milliseconds. */
  readonly timeout: number | undefined;
  readonly signal: AbortSignal | undefined;
  readonly work: (signal: AbortSignal) => Result | Promise<Result>;
  /** Gives the reason that the work's signal has after a fault. */
  readonly asViewError: (fault: Fault) => ViewError;
  /** Does it all on a node of this process. The caller has that code loaded, so no later call can overtake this one. */
  readonly holdIn: (session: Session, isServiceReplaced: boolean) => Promise<Result>;
}

export type CatalogFunction = 'lookupCatalog' | 'listCatalog' | 'migrate';

/** One client's logon to one node. Actions and refusals reach their service in the order of these calls. */
export interface Endpoint {
  readonly node: NodeLabel;
  process(call: NodeCall): Promise<Row>;
  find(call: NodeCall): AsyncGenerator<Row[]>;
  /** Tells a view's service of a call that failed before it got there. It never fails. */
  noteRefused(view: ViewDescriptor, request: unknown): Promise<void>;
  withLock<Result>(call: LockCall<Result>): Promise<Result>;
  callCatalog(name: CatalogFunction, argument: string): Promise<unknown>;
  /** Tells whether work that was begun has been dropped. The log then says which. */
  close(): Promise<boolean>;
}
