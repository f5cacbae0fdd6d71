import { bind } from '../core/binding.js';
import { isAbortSignal } from '../core/built-ins.js';
import { isRecord } from '../core/criteria.js';
import type { Statement, ViewDescriptor } from '../core/descriptor.js';
import { trimBlanks } from '../core/domain.js';
import type { Endpoint, NodeCall } from '../core/endpoint.js';
import { Fault, INVALID_OPERAND, toViewError } from '../core/error.js';
import { checkOptions } from '../core/options.js';
import { checkStatement } from '../core/request.js';
import { errorRow, type Row } from '../core/row.js';
import { loggedOff, type NodeLabel, type Session } from '../core/session.js';
import { unlessAborted, waitAtMost } from '../core/wait.js';
import { listed, quoted } from '../core/wording.js';
import { LocalNode } from './local-node.js';
import { rowsOf, untilAborted } from './rows.js';
import type { Rows } from './types.js';

/** How many milliseconds logoff waits for open searches to end. */
const MAX_SEARCH_WAIT = 1000;

/** `Client` without its types: it takes each call to its node, and trusts nothing that it is given. */
export class UntypedClient implements AsyncDisposable {
  /** Whether logoff dropped work that was begun. */
  hasDroppedWork = false;
  readonly #endpoints: readonly [Endpoint, ...Endpoint[]];
  readonly #searches = new Set<AsyncGenerator>();
  readonly #actions = new Set<Promise<Row>>();
  #logoff: Promise<void> | undefined;

  constructor(endpoints: readonly [Endpoint, ...Endpoint[]]) {
    this.#endpoints = endpoints;
  }

  async process(view: ViewDescriptor, request: unknown, options?: unknown): Promise<Row> {
    checkView(view);
    const action = this.#performAction(view, request, options);
    const signal = signalOf(options);
    // Logoff waits for an action even if its caller no longer does.
    const forget = (): boolean => this.#actions.delete(action);
    this.#actions.add(action);
    action.then(forget, forget);
    try {
      return await (signal ? unlessAborted(action, signal) : action);
    } catch (error) {
      return this.#throwOrErrorRow(error, view, request, options);
    }
  }

  find(view: ViewDescriptor, request: unknown = {}, options?: unknown): Rows<Row> {
    checkView(view);
    return rowsOf((maxRows) => this.#search(view, request, options, maxRows), signalOf(options));
  }

  /** Tells a view's service of a call that failed outside it. If its node is not known, all are told. */
  async reportRefusal(view: ViewDescriptor, request: unknown, node?: Endpoint): Promise<void> {
    const endpoints = node ? [node] : this.#endpoints;
    await Promise.all(endpoints.map((endpoint) => endpoint.noteRefused(view, request)));
  }

  logoff(): Promise<void> {
    this.#logoff ??= this.#close();
    return this.#logoff;
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.logoff();
  }

  /** The node that a call names, or the first node if it names none. */
  endpointFor(request: unknown, options?: unknown): Endpoint {
    if (this.#logoff) throw loggedOff();
    const endpoint = this.#findEndpoint(request, options);
    if (endpoint) return endpoint;
    const { id, name, option } = requestedNode(request, options);
    const byFields = [id, name].filter((part) => part !== undefined).map(quoted);
    const known = this.#endpoints.map(({ node }) => `${node.id} (${node.name})`);
    const client = `The client has ${listed(known)}`;
    if (option !== undefined && byFields.length > 0) {
      const problem = `The option node is ${quoted(option)}, and the request names node ${byFields.join(' named ')}.`;
      throw new Fault(INVALID_OPERAND, `${problem} ${client}; name one of them, in one place.`);
    }
    const asked = option === undefined ? byFields.join(' named ') : quoted(option);
    throw new Fault(INVALID_OPERAND, `There is no node ${asked}. ${client}; add others in the setting nodes.`);
  }

  /** The node of a call; the first one stands in for an unknown one. */
  nodeFor(request: unknown, options?: unknown): NodeLabel {
    return (this.#findEndpoint(request, options) ?? this.#endpoints[0]).node;
  }

  #findEndpoint(request: unknown, options: unknown): Endpoint | undefined {
    const { id, name, option } = requestedNode(request, options);
    return this.#endpoints.find(({ node }) => {
      const idMatches = id === undefined || id === null || id === node.id;
      const nameMatches = name === undefined || name === null || name === node.name;
      const optionMatches = option === undefined || option === node.id || option === node.name;
      return idMatches && nameMatches && optionMatches;
    });
  }

  /** Checks an action and hands it to its node. Nothing is awaited before that, so calls keep their order. */
  async #performAction(view: ViewDescriptor, request: unknown, options: unknown): Promise<Row> {
    let endpoint: Endpoint;
    let call: NodeCall;
    try {
      endpoint = this.endpointFor(request, options);
      call = prepareCall(endpoint.node, view, 'PROCESS', request, options);
    } catch (error) {
      await this.reportRefusal(view, request, this.#findEndpoint(request, options));
      throw error;
    }
    const row = endpoint.process(call);
    return call.options.addsErrorFields ? row.then(withErrorFields) : row;
  }

  async *#search(view: ViewDescriptor, request: unknown, options: unknown, maxRows: number): AsyncGenerator<Row[]> {
    try {
      const endpoint = this.endpointFor(request, options);
      const call = prepareCall(endpoint.node, view, 'FIND', request, options);
      const limit = Math.min(call.options.limit, maxRows);
      const batches = endpoint.find({ ...call, options: { ...call.options, limit } });
      this.#searches.add(batches);
      try {
        const { signal, addsErrorFields } = call.options;
        for await (const rows of signal ? untilAborted(batches, signal) : batches)
          yield addsErrorFields ? rows.map(withErrorFields) : rows;
      } finally {
        this.#searches.delete(batches);
      }
      // Logoff ends a search early, and that must not look like the end of the rows.
      if (this.#logoff) throw loggedOff();
    } catch (error) {
      await this.reportRefusal(view, request, this.#findEndpoint(request, options));
      yield [this.#throwOrErrorRow(error, view, request, options)];
    }
  }

  /** Throws a failure, or gives it as a row if the caller asked for that. */
  #throwOrErrorRow(error: unknown, view: ViewDescriptor, request: unknown, options: unknown): Row {
    signalOf(options)?.throwIfAborted();
    const node = this.nodeFor(request, options);
    const failure = toViewError(error, view, node.os);
    if (!isRecord(options) || options.errors !== 'fields') throw failure;
    const { select } = options;
    const fields = [...bind(view, node.os).fields.values()];
    const selected = Array.isArray(select) ? fields.filter((it) => select.includes(it.property)) : fields;
    return errorRow(failure, selected, node);
  }

  async #close(): Promise<void> {
    // A search that is waiting for its service cannot be ended until that answers, and must not keep the locks held.
    const searches = Promise.allSettled([...this.#searches].map((search) => search.return(undefined)));
    await Promise.allSettled(this.#actions);
    await waitAtMost(searches, MAX_SEARCH_WAIT);
    const closings = this.#endpoints.map((endpoint) => endpoint.close());
    await Promise.allSettled(closings);
    this.hasDroppedWork = (await Promise.all(closings)).includes(true);
  }
}

function signalOf(options: unknown): AbortSignal | undefined {
  return isRecord(options) && isAbortSignal(options.signal) ? options.signal : undefined;
}

/** It copies the row, as one that a service vouched for is its own. */
function withErrorFields(row: Row): Row {
  return { ...row, errorCode: row.errorCode ?? 0, errorText: row.errorText ?? '' };
}

function prepareCall(
  node: NodeLabel,
  view: ViewDescriptor,
  statement: Statement,
  request: unknown,
  options: unknown,
): NodeCall {
  const binding = bind(view, node.os);
  checkStatement(binding, statement);
  return { binding, request, options: checkOptions(binding, statement, options) };
}

/** The node that a request names. It is for the functions that take a client as their first argument. */
export function endpointOf(client: unknown, request: unknown): Endpoint {
  if (client instanceof UntypedClient) return client.endpointFor(request);
  throw new TypeError(`Give the client that logon resolves to, not ${quoted(client)}.`);
}

/** The session with the node that a request names, unless that node is on another machine. */
export function sessionOf(client: unknown, request?: unknown): Session | undefined {
  const endpoint = endpointOf(client, request);
  return endpoint instanceof LocalNode ? endpoint.session : undefined;
}

/** What the fields NODE and NODE-NAME say, and the option `node`. */
function requestedNode(request: unknown, options: unknown): { id?: unknown; name?: unknown; option: unknown } {
  const option = isRecord(options) ? unlessBlank(options.node) : undefined;
  if (!isRecord(request)) return { option };
  return { id: unlessBlank(request.node), name: unlessBlank(request.nodeName), option };
}

/** Trims a text, and gives `undefined` for a blank one. Other values stay as they are. */
function unlessBlank(value: unknown): unknown {
  if (typeof value !== 'string') return value;
  return trimBlanks(value) || undefined;
}

function checkView(view: unknown): void {
  if (!isRecord(view) || typeof view.name !== 'string' || !isRecord(view.fields)) {
    throw new TypeError(`Give a view from a generated module, such as ActiveJobs, not ${quoted(view)}.`);
  }
}
