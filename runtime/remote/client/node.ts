import type { Continuity, Outcome, Tracker } from '../../core/continuity.js';
import type { ViewDescriptor } from '../../core/descriptor.js';
import type { CatalogFunction, Endpoint, LockCall, NodeCall } from '../../core/endpoint.js';
import { Fault, INTERNAL_ERROR, ViewError } from '../../core/error.js';
import type { Row } from '../../core/row.js';
import { loggedOff, type Caller } from '../../core/session.js';
import { codeOf, messageOf } from '../../core/wording.js';
import type { Params } from '../methods.js';
import { toWire } from '../protocol.js';
import type { RemoteSettings } from '../settings.js';
import { Connection, CutOff, NotSent, type Result } from './connection.js';
import { withRemoteLock } from './lock.js';
import { asList, requestToWire, rowReader, searchToWire, selectToWire } from './rows.js';
import { SearchTurns } from './search-turns.js';

/** A node on another machine. It connects on first use, and again after a connection has broken. */
export class RemoteNode implements Endpoint {
  readonly node: RemoteSettings;
  readonly #caller: Caller;
  /** By the name of their view. */
  readonly #trackers = new Map<string, Tracker>();
  readonly #builtInViews: readonly string[];
  /** The actions and searches that are under way. */
  readonly #openCalls = new Set<NodeCall>();
  readonly #turns = new SearchTurns();
  #connection: Connection | undefined;
  /** Something was lost, and no call has failed for that yet. */
  #untoldLoss: { ending: string; loss: string } | undefined;
  #isClosed = false;

  constructor(
    node: RemoteSettings,
    caller: Caller,
    builtInViews: readonly string[],
    continuities: ReadonlyMap<string, Continuity>,
  ) {
    this.node = node;
    this.#builtInViews = builtInViews;
    for (const [view, continuity] of continuities) this.#trackers.set(view, continuity.track(node.localSettings));
    this.#caller = { ...caller, log: (message) => logSafely(caller, message) };
  }

  async process(call: NodeCall): Promise<Row> {
    const { view } = call.binding;
    const request = requestToWire(call.binding, call.request);
    const tracked = this.#trackers.get(view.name)?.begin(request);
    let result: Result;
    this.#openCalls.add(call);
    try {
      const params = { view: view.name, request, select: selectToWire(call), refused: tracked?.refused };
      result = await this.#withLossTold(this.#connect().request('process', params, view).answer);
    } catch (error) {
      // A call that cannot be sent gets here at once. The next may follow in the same turn, and must find this noted.
      tracked?.end(outcomeOf(error));
      throw error;
    } finally {
      this.#openCalls.delete(call);
    }
    tracked?.end('done');
    return rowReader(call, this.node, result.fields)(result.row);
  }

  find(call: NodeCall): AsyncGenerator<Row[]> {
    const request = requestToWire(call.binding, call.request);
    const { where, limit } = searchToWire(call, this.node);
    const params = { view: call.binding.view.name, request, select: selectToWire(call), where, limit };
    let readRow: ((values: unknown) => Row) | undefined;
    const rowsOf = ({ fields, rows }: Result): Row[] => {
      readRow ??= rowReader(call, this.node, fields);
      return asList(rows).map(readRow);
    };
    return this.#batches('find', params, rowsOf, call);
  }

  noteRefused({ name }: ViewDescriptor, request: unknown): Promise<void> {
    this.#trackers.get(name)?.noteRefused?.(toWire(request));
    return Promise.resolve();
  }

  async withLock<T>(call: LockCall<T>): Promise<T> {
    call.signal?.throwIfAborted();
    return await withRemoteLock(this.#connect(), call);
  }

  async callCatalog(method: CatalogFunction, name: string): Promise<unknown> {
    if (method !== 'listCatalog') {
      const { entry } = await this.#withLossTold(this.#connect().request(method, { name }).answer);
      return entry;
    }
    const batches: unknown[][] = [];
    for await (const entries of this.#batches(method, { name }, ({ rows }) => [...asList(rows)])) batches.push(entries);
    return batches.flat();
  }

  async close(): Promise<boolean> {
    this.#isClosed = true;
    const connection = this.#connection;
    const { result, failure } = (await connection?.logOff()) ?? {};
    if (connection?.hasLoggedOn && !result && !failure) {
      for (const tracker of this.#trackers.values()) tracker.noteBreak(true);
      this.#caller.log(
        `Node ${this.node.id} did not confirm the logoff, so its outcome is not known. Its locks are freed once its process ends.`,
      );
    }
    let hasDroppedWork = result?.hasDroppedWork === true;
    for (const [view, tracker] of this.#trackers) {
      const dropped = tracker.droppedWork?.();
      if (dropped === undefined) continue;
      this.#caller.log(`${view}: ${dropped}`);
      hasDroppedWork = true;
    }
    if (failure) throw failure;
    return hasDroppedWork;
  }

  /** Asks for each batch while the one before is being read, and never for more. */
  async *#batches<Item>(
    method: 'find' | 'listCatalog',
    params: Params<'find' | 'listCatalog'>,
    itemsOf: (batch: Result) => Item[],
    call?: NodeCall,
  ): AsyncGenerator<Item[]> {
    // This always takes a step, and so lets an action that was called earlier go first.
    await this.#turns.begin();
    let end: (() => Promise<unknown>) | undefined;
    if (call) this.#openCalls.add(call);
    try {
      const connection = this.#connect();
      const { id: search, answer } = connection.request(method, params, call?.binding.view);
      const ask = async (next: 'next' | 'end'): Promise<Result> => connection.request(next, { search }).answer;
      for (let coming: Promise<Result> | undefined = answer; coming;) {
        end = undefined;
        const batch: Result = await this.#turns.whileAwaiting(this.#withLossTold(coming));
        coming = batch.done === true ? undefined : ask('next');
        coming?.catch(() => undefined);
        end = coming && (() => ask('end').catch(throwIfOfService));
        const items = itemsOf(batch);
        if (items.length > 0) yield items;
      }
    } finally {
      this.#turns.end();
      try {
        if (end) await end();
      } finally {
        if (call) this.#openCalls.delete(call);
      }
    }
  }

  /** A call that is cut off is the one that fails for the loss. */
  #withLossTold(answer: Promise<Result>): Promise<Result> {
    return answer.catch((error: unknown) => {
      const untold = error instanceof CutOff ? this.#untoldLoss : undefined;
      if (!untold) throw error;
      this.#untoldLoss = undefined;
      throw new CutOff(INTERNAL_ERROR, `${(error as CutOff).message} ${untold.loss}`);
    });
  }

  /** @throws {NotSent} once after a loss, so that no program goes on as if it still held its locks. */
  #connect(): Connection {
    if (this.#isClosed) throw loggedOff();
    const untold = this.#untoldLoss;
    this.#untoldLoss = undefined;
    if (untold) throw new NotSent(INTERNAL_ERROR, `${untold.ending} ${untold.loss} This call was not sent.`);
    try {
      this.#connection ??= new Connection(this.node, this.#caller, {
        isHolding: () => [...this.#trackers.values()].some((tracker) => tracker.isHolding?.()),
        isCallingOwnService: (replaced) =>
          [...this.#openCalls]
            .map(({ binding }) => binding.view.name)
            .some((view) => replaced.includes(view) || !this.#builtInViews.includes(view)),
        onEnd: (ending) => this.#noteEnd(ending),
      });
      return this.#connection;
    } catch (cause) {
      // Node reports a missing program later, but throws for some other faults.
      const problem = `The command of node ${this.node.id} cannot be started (${codeOf(cause) ?? messageOf(cause)}).`;
      throw new NotSent(INTERNAL_ERROR, `${problem} Check it by running it yourself. This call was not sent.`, {
        cause,
      });
    }
  }

  #noteEnd(ending: string): void {
    const hadLoggedOn = this.#connection?.hasLoggedOn ?? false;
    this.#connection = undefined;
    for (const [view, tracker] of this.#trackers) {
      const loss = tracker.noteBreak(hadLoggedOn);
      if (loss === undefined) continue;
      this.#untoldLoss = { ending, loss };
      this.#caller.log(`${view}: ${ending} ${loss}`);
    }
  }
}

function outcomeOf(failure: unknown): Outcome {
  if (failure instanceof NotSent) return 'unsent';
  if (failure instanceof CutOff) return 'unknown';
  return failure instanceof Fault ? 'unheard' : 'failed';
}

/** A search that is left has ended in any case, so only its service's own failure to tidy up counts. */
function throwIfOfService(error: unknown): void {
  if (error instanceof ViewError) throw error;
}

/** The log is called from events, where a throw would keep a holder from hearing that its lock is lost. */
function logSafely({ log }: Caller, message: string): void {
  try {
    log(message);
  } catch (error) {
    process.emitWarning(`The function in the setting log threw: ${messageOf(error)}`);
  }
}
