import { bind } from '../core/binding.js';
import { isRecord } from '../core/criteria.js';
import type { Statement, ViewDescriptor } from '../core/descriptor.js';
import { trimBlanks } from '../core/domain.js';
import { Fault, INVALID_OPERAND, toViewError } from '../core/error.js';
import { executeFind, executeProcess, type PreparedCall } from '../core/execute.js';
import { checkOptions } from '../core/options.js';
import { checkStatement } from '../core/request.js';
import { errorRow, type Row } from '../core/row.js';
import type { Service } from '../core/service.js';
import { loggedOff, type NodeSettings } from '../core/session.js';
import { waitAtMost } from '../core/wait.js';
import { listed, quoted } from '../core/wording.js';
import { rowsOf } from './rows.js';
import { loadBuiltIn } from './services.js';
import type { OpenSession } from './session.js';
import type { Rows } from './types.js';

/** How many milliseconds logoff waits for open searches to end. */
const MAX_SEARCH_WAIT = 1000;

/** `Client` without its types: it takes each call to its node and service, and trusts nothing that it is given. */
export class UntypedClient implements AsyncDisposable {
  readonly #sessions: readonly [OpenSession, ...OpenSession[]];
  /** The services, by view name. Calls that wait for one to load share its promise, and so keep their order. */
  readonly #services: Map<string, Promise<Service>>;
  readonly #searches = new Set<AsyncGenerator>();
  readonly #actions = new Set<Promise<Row>>();
  #logoff: Promise<void> | undefined;

  constructor(sessions: readonly [OpenSession, ...OpenSession[]], services: readonly Service[]) {
    this.#sessions = sessions;
    this.#services = new Map(services.map((service) => [service.view.name, Promise.resolve(service)]));
  }

  async process(view: ViewDescriptor, request: unknown, options?: unknown): Promise<Row> {
    checkView(view);
    const action = this.#performAction(view, request, options);
    this.#actions.add(action);
    try {
      return await action;
    } catch (error) {
      return this.#throwOrErrorRow(error, view, request, options);
    } finally {
      this.#actions.delete(action);
    }
  }

  find(view: ViewDescriptor, request: unknown = {}, options?: unknown): Rows<Row> {
    checkView(view);
    return rowsOf((maxRows) => this.#search(view, request, options, maxRows));
  }

  /** Tells a view's service of a call that failed outside it. If its node is not clear, all are told. */
  reportRefusal(view: ViewDescriptor, request: unknown): Promise<void> {
    const session = isRecord(request) ? this.#findSession(request) : undefined;
    const notify = ({ guard }: Service): void => {
      const sessions = session ? [session] : this.#sessions;
      for (const each of sessions) guard?.noteRefused(request, each);
    };
    return this.#serviceFor(view)
      .then(notify)
      .catch(() => undefined);
  }

  logoff(): Promise<void> {
    this.#logoff ??= this.#close();
    return this.#logoff;
  }

  /** Whether logoff dropped work that was begun. */
  get hasDroppedWork(): boolean {
    return this.#sessions.some((session) => session.hasDroppedWork);
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.logoff();
  }

  /** The session with the node that a request names, or with the first node if it names none. */
  sessionFor(request: unknown): OpenSession {
    if (this.#logoff) throw loggedOff();
    const session = this.#findSession(request);
    if (session) return session;
    const { id, name } = requestedNode(request);
    const asked = [id, name].filter((part) => part !== undefined).map(quoted);
    const known = this.#sessions.map(({ node }) => `${node.id} (${node.name})`);
    throw new Fault(
      INVALID_OPERAND,
      `There is no node ${asked.join(' named ')}. The client has ${listed(known)}; add others in the setting nodes.`,
    );
  }

  /** The node of a request; the first one stands in for an unknown one. */
  nodeFor(request: unknown): NodeSettings {
    return (this.#findSession(request) ?? this.#sessions[0]).node;
  }

  #findSession(request: unknown): OpenSession | undefined {
    const { id, name } = requestedNode(request);
    return this.#sessions.find(({ node }) => {
      const idMatches = id === undefined || id === null || id === node.id;
      const nameMatches = name === undefined || name === null || name === node.name;
      return idMatches && nameMatches;
    });
  }

  /**
   * Checks an action and hands it to its service. Actions and refusals each take one step from the service's promise,
   * and so reach it in the order of the calls.
   */
  async #performAction(view: ViewDescriptor, request: unknown, options: unknown): Promise<Row> {
    let call: PreparedCall;
    try {
      call = this.#prepare(view, 'PROCESS', request, options);
    } catch (error) {
      await this.reportRefusal(view, request);
      throw error;
    }
    return this.#serviceFor(view).then((service) => executeProcess(service, call));
  }

  #prepare(view: ViewDescriptor, statement: Statement, request: unknown, options: unknown): PreparedCall {
    const session = this.sessionFor(request);
    const binding = bind(view, session.node.os);
    checkStatement(binding, statement);
    return { binding, session, request, options: checkOptions(binding, statement, options) };
  }

  #serviceFor({ name }: ViewDescriptor): Promise<Service> {
    let service = this.#services.get(name);
    if (!service) {
      service = loadBuiltIn(name);
      this.#services.set(name, service);
    }
    return service;
  }

  async *#search(view: ViewDescriptor, request: unknown, options: unknown, maxRows: number): AsyncGenerator<Row[]> {
    try {
      const call = this.#prepare(view, 'FIND', request, options);
      const service = await this.#serviceFor(view);
      const limit = Math.min(call.options.limit, maxRows);
      const batches = executeFind(service, { ...call, options: { ...call.options, limit } });
      this.#searches.add(batches);
      try {
        yield* batches;
      } finally {
        this.#searches.delete(batches);
      }
      // Logoff ends a search early, and that must not look like the end of the rows.
      if (this.#logoff) throw loggedOff();
    } catch (error) {
      await this.reportRefusal(view, request);
      yield [this.#throwOrErrorRow(error, view, request, options)];
    }
  }

  /** Throws a failure, or gives it as a row if the caller asked for that. */
  #throwOrErrorRow(error: unknown, view: ViewDescriptor, request: unknown, options: unknown): Row {
    const node = this.nodeFor(request);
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
    const failures = (await Promise.all(this.#sessions.map((session) => session.close()))).flat();
    if (failures.length > 0) throw failures[0];
  }
}

/** The session that a request names. It is for the functions that take a client as their first argument. */
export function sessionOf(client: unknown, request: unknown): OpenSession {
  if (client instanceof UntypedClient) return client.sessionFor(request);
  throw new TypeError(`Give the client that logon resolves to, not ${quoted(client)}.`);
}

function requestedNode(request: unknown): { id?: unknown; name?: unknown } {
  if (!isRecord(request)) return {};
  return { id: unlessBlank(request.node), name: unlessBlank(request.nodeName) };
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
