// One logon to a far side: JSON-RPC over a command's pipes. Once it has ended, it is never used again.
import * as v from 'valibot';
import { isRecord } from '../../core/criteria.js';
import type { ViewDescriptor } from '../../core/descriptor.js';
import { Fault, INTERNAL_ERROR, INVALID_OPERAND } from '../../core/error.js';
import { loggedOff, type Caller } from '../../core/session.js';
import { waitAtMost } from '../../core/wait.js';
import { printable, quoted } from '../../core/wording.js';
import { TOO_LONG, type Line } from '../../files/lines.js';
import { Command } from './command.js';
import { Heartbeat } from './heartbeat.js';
import { Outbox, type Outgoing } from './outbox.js';
import { METHODS, slotsFor, type Method, type Params } from '../methods.js';
import { errorFromWire, MAX_REQUEST_BYTES, PROTOCOL_VERSION, type WireError } from '../protocol.js';
import type { RemoteSettings } from '../settings.js';

const errorSchema = v.object({
  code: v.number(),
  message: v.string(),
  data: v.optional(v.object({ view: v.string(), text: v.string(), systemMessageCode: v.string() })),
});

/** Every message but a result, which is the usual one and is checked more quickly by hand. */
const messageSchema = v.union([
  v.object({ jsonrpc: v.literal('2.0'), id: v.nullable(v.number()), error: errorSchema }),
  v.object({ method: v.literal('log'), params: v.object({ message: v.string() }) }),
  v.object({ method: v.literal('lockLost'), params: v.object({ lock: v.number(), error: errorSchema }) }),
]);

export type Result = Record<string, unknown>;

/** The failure of a call that the far side has surely not seen. */
export class NotSent extends Fault {}

/** The failure of a call that was sent, and then got no answer. */
export class CutOff extends Fault {}

interface Call extends Outgoing {
  line: string;
  resolve: (result: Result) => void;
  reject: (error: unknown) => void;
}

export const UNKNOWN_OUTCOME =
  'The outcome of this call is not known, and it is not repeated. Check it before you call again.';

export const UNKNOWN_COVER = 'It is not known how much of the work ran under the lock, so check its outcome.';

const DEFAULT_SILENCE = 30_000;

/** A user's own service may block its far side. */
const DEFAULT_SILENCE_OF_OWN_SERVICE = 600_000;

/** The node that a connection belongs to. */
export interface Owner {
  /** Whether it holds something on the far side beside the locks of `withLock`. */
  isHolding(): boolean;
  /** Whether a call of a user's own service is open. `replaced` names the built-in views that have one there. */
  isCallingOwnService(replaced: readonly unknown[]): boolean;
  /** It is called if the connection fails, before any call hears of that. */
  onEnd(ending: string): void;
}

export class Connection {
  /** For each lock that is held, by the id of its call: what to tell if it is lost. */
  readonly holders = new Map<number, (reason: Error) => void>();
  hasLoggedOn = false;
  /** Why it has ended, in sentences. */
  #ending: string | undefined;
  #isLoggingOff = false;
  readonly #node: RemoteSettings;
  readonly #log: Caller['log'];
  readonly #owner: Owner;
  readonly #command: Command;
  readonly #outbox = new Outbox<Call>();
  readonly #sent = new Map<number, Call>();
  /** The module that the far side was last told of, by the name of its view. */
  readonly #modules = new Map<string, ViewDescriptor>();
  #hasMisspoken = false;
  #lastId = 0;
  #heartbeat: Heartbeat | undefined;
  /** The id of the question for a sign of life that is open. It is no call, and so keeps no process alive. */
  #pingId: number | undefined;

  constructor(node: RemoteSettings, { user, jobName, log }: Caller, owner: Owner) {
    this.#node = node;
    this.#log = log;
    this.#owner = owner;
    this.#command = new Command(node.command, {
      onData: () => this.#heartbeat?.noteSign(),
      onLine: (line) => this.#receive(line),
      onEnd: (cause) => this.#fail(cause),
    });
    void this.#logOn({ protocol: PROTOCOL_VERSION, system: node.os, user, jobName });
  }

  /**
   * `module` is the caller's view, for a call that has one.
   *
   * @throws {NotSent} at once, if the call is too long or the connection has ended.
   */
  request<Name extends Method>(
    method: Name,
    params: Params<Name>,
    module?: ViewDescriptor,
  ): { id: number; answer: Promise<Result> } {
    if (module) this.#use(module);
    if (this.#ending !== undefined) throw this.#isLoggingOff ? loggedOff() : new NotSent(INTERNAL_ERROR, this.#ending);
    const id = ++this.#lastId;
    const line = lineOf(id, method, params);
    const bytes = Buffer.byteLength(line);
    if (bytes > MAX_REQUEST_BYTES)
      throw new NotSent(INVALID_OPERAND, 'The call passes 1 MiB, which is the limit. Split it.');
    const answer = new Promise<Result>((resolve, reject) => {
      const { kind } = METHODS[method];
      // What may wait for any length of time must hold up no other call.
      const slots = kind === 'action' ? slotsFor(method, bytes) : 0;
      const call = { id, line, slots, resolve, reject };
      if (kind === 'control') this.#send(call);
      else this.#outbox.add(call);
    });
    this.#sendWaiting();
    return { id, answer };
  }

  /** Takes back a call that has not been sent, and says whether there was one. It gets no answer. */
  withdraw(id: number): boolean {
    return this.#outbox.withdraw(id);
  }

  /** Gives the far side's answer, or none if the connection had ended or gave none. Either way the logon is over. */
  async logOff(): Promise<{ result?: Result; failure?: Error | undefined }> {
    this.#isLoggingOff = true;
    const outcome: { result?: Result; failure?: Error | undefined } = {};
    if (this.hasLoggedOn && this.#ending === undefined) {
      const answered = this.request('logoff', {}).answer.then(
        (result) => (outcome.result = result),
        (error: unknown) => (outcome.failure = this.#ending === undefined ? (error as Error) : undefined),
      );
      await waitAtMost(answered, this.#node.connectTimeout);
    }
    this.#endCalls('', loggedOff(), loggedOff(), loggedOff());
    await this.#command.stop((outcome.result ?? outcome.failure) !== undefined);
    return outcome;
  }

  /** A far side of release 0.2.0 refuses this, and checks calls against its own view alone. */
  #use(descriptor: ViewDescriptor): void {
    if (this.#modules.get(descriptor.name) === descriptor) return;
    this.request('useModule', { descriptor }).answer.catch(() => undefined);
    this.#modules.set(descriptor.name, descriptor);
  }

  async #logOn(params: Params<'logon'>): Promise<void> {
    const { answer } = this.request('logon', params);
    const { connectTimeout } = this.#node;
    if (!(await waitAtMost(answer, connectTimeout))) {
      this.#fail(`There was no answer within ${connectTimeout} ms, which is its setting connectTimeout.`);
    }
    try {
      const { protocol, replaced } = await answer;
      if (protocol !== PROTOCOL_VERSION) {
        throw new Error(
          `It speaks protocol ${quoted(protocol)}, and this client ${PROTOCOL_VERSION}. Install the same release on both sides.`,
        );
      }
      this.hasLoggedOn = true;
      this.#startHeartbeat(Array.isArray(replaced) ? replaced : []);
      this.#sendWaiting();
    } catch (error) {
      this.#fail((error as Error).message, '');
    }
  }

  #startHeartbeat(replaced: readonly unknown[]): void {
    const { silenceTimeout } = this.#node;
    if (silenceTimeout === 0 || this.#ending !== undefined) return;
    this.#heartbeat = new Heartbeat(silenceTimeout ?? DEFAULT_SILENCE, {
      limit: () => {
        if (this.#sent.size === 0 && this.holders.size === 0 && !this.#owner.isHolding()) return 0;
        const isPatient = this.#owner.isCallingOwnService(replaced);
        return silenceTimeout ?? (isPatient ? DEFAULT_SILENCE_OF_OWN_SERVICE : DEFAULT_SILENCE);
      },
      // A far side of release 0.2.0 refuses the method, which is an answer too.
      ask: () => {
        if (this.#pingId !== undefined) return;
        this.#pingId = ++this.#lastId;
        this.#command.write(lineOf(this.#pingId, 'ping', {}));
      },
      onSilence: (limit) =>
        this.#fail(`It gave no sign of life within ${limit} ms, which is its setting silenceTimeout.`),
    });
  }

  #sendWaiting(): void {
    if (!this.hasLoggedOn || this.#isLoggingOff || this.#hasMisspoken) return;
    for (const call of this.#outbox.ready()) this.#send(call);
  }

  #send(call: Call): void {
    if (this.#sent.size === 0) this.#command.keepAlive(true);
    this.#sent.set(call.id, call);
    this.#command.write(call.line);
  }

  #receive(line: Line): void {
    if (this.#ending !== undefined || this.#hasMisspoken) return;
    const message = parseMessage(line);
    if (!message) {
      const what = line === TOO_LONG ? 'a line that passes 64 MiB' : quoted(line.toString('utf8', 0, 200));
      const remedy = 'Only "esyctl node" may write there, so silence the login script, and use no terminal (ssh -T).';
      this.#failSoon(`Its standard output has ${what}, which is no message of a node.`, remedy);
    } else if (!('method' in message)) {
      if (message.id === this.#pingId) this.#pingId = undefined;
      else this.#settle(message);
    } else if (message.method === 'log') {
      this.#log(message.params.message);
    } else {
      this.holders.get(message.params.lock)?.(failureOf(message.params.error));
    }
  }

  #settle(answer: { id: number | null } & ({ result: Result } | { error: WireError })): void {
    const call = this.#sent.get(answer.id ?? NaN);
    if (!call) {
      this.#failSoon('error' in answer ? printable(answer.error.message) : 'It answered a call that was not made.');
      return;
    }
    this.#sent.delete(call.id);
    this.#outbox.release(call);
    if ('result' in answer) call.resolve(answer.result);
    else call.reject(failureOf(answer.error));
    this.#sendWaiting();
    if (this.#sent.size === 0) this.#command.keepAlive(false);
  }

  /** The answers before a wrong line must first reach their callers, who may have got a lock that is now lost. */
  #failSoon(cause: string, remedy?: string): void {
    this.#hasMisspoken = true;
    setImmediate(() => this.#fail(cause, remedy));
  }

  #fail(cause: string, remedy = "Check the node's command by running it yourself."): void {
    if (this.#ending !== undefined) return;
    const { id, name } = this.#node;
    const node = `node ${id} (${printable(name)})`;
    const details = `${cause}${this.#command.lastWords()}`;
    const ending = this.hasLoggedOn
      ? `The connection to ${node} broke. ${details}`
      : `There is no connection to ${node}. ${details} ${remedy}`.trimEnd();
    const lost = 'So this client has lost its locks there. Others may hold them now; take them again.';
    if (!this.#isLoggingOff) this.#owner.onEnd(ending);
    this.#endCalls(
      ending,
      new NotSent(INTERNAL_ERROR, `${ending} This call was not sent.`),
      new CutOff(INTERNAL_ERROR, `${ending} ${UNKNOWN_OUTCOME}`),
      new Fault(INTERNAL_ERROR, `${ending} ${lost} ${UNKNOWN_COVER}`),
    );
    void this.#command.stop(false);
  }

  #endCalls(ending: string, forWaiting: Fault, forSent: Fault, forHolders: Fault): void {
    this.#ending ??= ending;
    this.#heartbeat?.stop();
    for (const tell of this.holders.values()) tell(forHolders);
    for (const call of this.#sent.values()) call.reject(forSent);
    for (const call of this.#outbox.clear()) call.reject(forWaiting);
    this.#sent.clear();
  }
}

function lineOf(id: number, method: Method, params: object): string {
  return `${JSON.stringify({ jsonrpc: '2.0', id, method, params })}\n`;
}

function parseMessage(line: Line): { id: number; result: Result } | v.InferOutput<typeof messageSchema> | undefined {
  try {
    const json: unknown = line === TOO_LONG ? undefined : JSON.parse(line.toString());
    const { id, result } = isRecord(json) && json.jsonrpc === '2.0' ? json : {};
    return typeof id === 'number' && isRecord(result) ? { id, result } : v.parse(messageSchema, json);
  } catch {
    return undefined;
  }
}

/** An error with no view is a refusal by the protocol itself, which comes before any service. */
function failureOf(error: WireError): Error {
  return error.data ? errorFromWire(error, error.data) : new Fault(INTERNAL_ERROR, printable(error.message));
}
