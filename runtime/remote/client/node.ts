import type { ViewDescriptor } from '../../core/descriptor.js';
import type { CatalogFunction, Closing, Endpoint, LockCall, NodeCall } from '../../core/endpoint.js';
import { Fault, INTERNAL_ERROR, INVALID_OPERAND, ViewError } from '../../core/error.js';
import type { Row } from '../../core/row.js';
import { loggedOff, type Caller } from '../../core/session.js';
import { codeOf, messageOf } from '../../core/wording.js';
import { ArchiveRun } from '../../services/archive/remote-run.js';
import { Connection, CutOff, NotSent, type Result } from './connection.js';
import { HeldLocks } from '../../services/resource-control/remote-locks.js';
import { withRemoteLock } from './lock.js';
import { toWire } from '../protocol.js';
import { asList, requestToWire, rowReader, searchToWire, selectToWire } from './rows.js';
import { SearchTurns } from './search-turns.js';
import type { RemoteSettings } from '../settings.js';

const NO_SCRIPT =
  "ARCHIVE's statements were to go to a file, but this node would run them. Give the script to esyctl node.";

/** A node on another machine. It connects on first use, and again after a connection has broken. */
export class RemoteNode implements Endpoint {
  readonly node: RemoteSettings;
  readonly #caller: Caller;
  readonly #locks = new HeldLocks();
  readonly #run = new ArchiveRun();
  readonly #turns = new SearchTurns();
  #connection: Connection | undefined;
  /** Locks were lost, and no call has failed for that yet. */
  #untoldLoss: { ending: string; loss: string } | undefined;
  #isClosed = false;

  constructor(node: RemoteSettings, caller: Caller) {
    this.node = node;
    this.#caller = { ...caller, log: (message) => logSafely(caller, message) };
  }

  async process(call: NodeCall): Promise<Row> {
    const { name: view } = call.binding.view;
    const params = { view, request: requestToWire(call.binding, call.request), select: selectToWire(call) };
    const { view: module } = call.binding;
    const answer = view === 'ARCHIVE' ? this.#addToRun(params, module) : this.#call('process', params, module);
    const { fields, row } = await answer;
    if (view === 'RESOURCE-CONTROL') this.#locks.note(params.request);
    return rowReader(call, this.node, fields)(row);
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
    return this.#batches('find', params, rowsOf, call.binding.view);
  }

  noteRefused({ name }: ViewDescriptor, request: unknown): Promise<void> {
    if (name === 'ARCHIVE') this.#run.noteRefused(toWire(request));
    return Promise.resolve();
  }

  async withLock<T>(call: LockCall<T>): Promise<T> {
    call.signal?.throwIfAborted();
    return await withRemoteLock(this.#connect(), call);
  }

  async callCatalog(method: CatalogFunction, name: string): Promise<unknown> {
    if (method !== 'listCatalog') return (await this.#call(method, { name })).entry;
    const batches: unknown[][] = [];
    for await (const entries of this.#batches(method, { name }, ({ rows }) => [...asList(rows)])) batches.push(entries);
    return batches.flat();
  }

  async close(): Promise<Closing> {
    this.#isClosed = true;
    const connection = this.#connection;
    const { result, failure } = (await connection?.logOff()) ?? {};
    if (connection?.hasLoggedOn && !result && !failure) {
      this.#run.noteEndOfConnection(true);
      this.#caller.log(`Node ${this.node.id} did not confirm the logoff. Its locks are freed once its process ends.`);
    }
    if (this.#run.isBroken) this.#caller.log('ARCHIVE: logoff came before CLOSE, so a run was not made.');
    return {
      failures: failure ? [failure] : [],
      hasDroppedWork: this.#run.isBroken || result?.hasDroppedWork === true,
    };
  }

  async #addToRun(params: { request: unknown }, module: ViewDescriptor): Promise<Result> {
    if (this.node.wantsArchiveScript) throw new Fault(INVALID_OPERAND, NO_SCRIPT);
    const call = this.#run.begin(params.request);
    const { refused } = call;
    const noteFailure = (error: unknown): never => {
      if (error instanceof NotSent) this.#run.noteRefused(...refused, params.request);
      else if (error instanceof Fault && !(error instanceof CutOff)) call.noteUnheard();
      throw error;
    };
    let answer: Promise<Result>;
    try {
      answer = this.#connect().request('process', { ...params, refused }, module).answer;
    } catch (error) {
      // The next call may follow in the same turn, and must find this noted.
      return noteFailure(error);
    }
    const result = await this.#withLossTold(answer).catch(noteFailure);
    call.noteSuccess();
    return result;
  }

  /** Asks for each batch while the one before is being read, and never for more. */
  async *#batches<Item>(
    method: string,
    params: object,
    itemsOf: (batch: Result) => Item[],
    module?: ViewDescriptor,
  ): AsyncGenerator<Item[]> {
    // This always takes a step, and so lets an action that was called earlier go first.
    await this.#turns.begin();
    let end: (() => Promise<unknown>) | undefined;
    try {
      const connection = this.#connect();
      const { id: search, answer } = connection.request(method, params, module);
      const ask = async (next: string): Promise<Result> => connection.request(next, { search }).answer;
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
      if (end) await end();
    }
  }

  #call(method: string, params: object, module?: ViewDescriptor): Promise<Result> {
    return this.#withLossTold(this.#connect().request(method, params, module).answer);
  }

  /** A call that is cut off is the one that fails for the lost locks. */
  #withLossTold(answer: Promise<Result>): Promise<Result> {
    return answer.catch((error: unknown) => {
      const untold = error instanceof CutOff ? this.#untoldLoss : undefined;
      if (!untold) throw error;
      this.#untoldLoss = undefined;
      throw new CutOff(INTERNAL_ERROR, `${(error as CutOff).message} ${untold.loss}`);
    });
  }

  /** @throws {NotSent} once after locks were lost, so that no program goes on as if it held them. */
  #connect(): Connection {
    if (this.#isClosed) throw loggedOff();
    const untold = this.#untoldLoss;
    this.#untoldLoss = undefined;
    if (untold) throw new NotSent(INTERNAL_ERROR, `${untold.ending} ${untold.loss} This call was not sent.`);
    try {
      this.#connection ??= new Connection(this.node, this.#caller, (ending) => this.#noteEnd(ending));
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
    this.#run.noteEndOfConnection(this.#connection?.hasLoggedOn ?? false);
    this.#connection = undefined;
    const loss = this.#locks.lose();
    if (loss === undefined) return;
    this.#untoldLoss = { ending, loss };
    this.#caller.log(`RESOURCE-CONTROL: ${ending} ${loss}`);
  }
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
