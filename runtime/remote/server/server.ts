// JSON-RPC on the far side: checks each message, keeps the limits, and answers.
import * as v from 'valibot';
import { BUILT_IN } from '../../client/services.js';
import { isRecord } from '../../core/criteria.js';
import { ViewError } from '../../core/error.js';
import { validate } from '../../core/schema.js';
import { messageOf, quoted } from '../../core/wording.js';
import { TOO_LONG, type Line } from '../../files/lines.js';
import { MAX_SLOTS, METHODS, slotsFor, type Method, type Params } from '../methods.js';
import * as protocol from '../protocol.js';
import { Refusal, type Id } from '../protocol.js';
import { ServedLogon, type Offer } from './served-logon.js';

const MAX_ID_LENGTH = 100;
const MAX_BYTES_A_CHARACTER = 3;

const idSchema = v.union([v.pipe(v.number(), v.finite()), v.pipe(v.string(), v.maxLength(MAX_ID_LENGTH))]);
const requestSchema = v.object({
  jsonrpc: v.literal('2.0'),
  id: v.optional(idSchema),
  method: v.string(),
  params: v.optional(v.unknown()),
});

/** It refuses bytes that are no UTF-8, where a lenient one would change a name. */
const utf8 = new TextDecoder('utf-8', { fatal: true });

export class Server {
  readonly #offer: Offer;
  readonly #write: (line: string) => void;
  #logon: ServedLogon | undefined;
  /** The ids of the calls that are unanswered, or whose lock or search is open. */
  readonly #openIds = new Set<Id>();
  /** The calls that are under way, but for those that wait for a lock. */
  readonly #answering = new Set<Promise<void>>();
  #slots = 0;

  constructor(offer: Offer, write: (line: string) => void) {
    this.#offer = offer;
    this.#write = write;
  }

  /** Starts a call at once, so that calls reach their services in the order in which they came. */
  receive(line: Line): void {
    let json: unknown;
    let id: Id | null = null;
    try {
      json = parseLine(line);
      if (isRecord(json) && v.is(idSchema, json.id)) id = json.id;
      if (!v.is(requestSchema, json)) {
        throw new Refusal(protocol.INVALID_REQUEST, 'The line is no request of JSON-RPC 2.0. Send one object a line.');
      }
      if (id === null) throw new Refusal(protocol.INVALID_REQUEST, 'A request needs an id.');
      this.#start(id, json.method, json.params ?? {}, (line as Buffer).length);
    } catch (error) {
      this.#logon?.noteRefusedMessage(json);
      // JSON-RPC forbids an answer to a notification.
      const isNotification = id === null && v.is(requestSchema, json);
      if (!isNotification) this.#send({ id }, { error: toWireError(error) });
    }
  }

  async close(): Promise<void> {
    await Promise.all(this.#answering);
    await this.#logon?.logoff().catch(() => undefined);
  }

  #start(id: Id, name: string, given: unknown, bytes: number): void {
    if (!Object.hasOwn(METHODS, name))
      throw new Refusal(protocol.METHOD_NOT_FOUND, `There is no method ${quoted(name)}.`);
    const method = name as Method;
    const params = checkParams(method, given);
    if (method === 'logon') {
      this.#logOn(id, params as Params<'logon'>);
      return;
    }
    const logon = this.#logon;
    if (!logon) throw new Refusal(protocol.LOGON_REFUSED, 'The first call must be logon.');
    const slots = slotsFor(method, bytes);
    if (this.#slots + slots > slotLimitFor(method)) {
      throw new Refusal(
        protocol.TOO_MANY_CALLS,
        'Too many calls, locks and searches are open on this connection. End some first.',
      );
    }
    if (this.#openIds.has(id)) throw new Refusal(protocol.INVALID_REQUEST, `The id ${quoted(id)} is in use.`);
    this.#openIds.add(id);
    this.#slots += slots;
    const answering = this.#answer(id, (logon[method] as (params: unknown, id: Id) => Promise<object>)(params, id));
    if (method !== 'lock') this.#answering.add(answering);
    void answering.then(async () => {
      this.#answering.delete(answering);
      await logon.ended(id);
      this.#openIds.delete(id);
      this.#slots -= slots;
    });
  }

  #logOn(id: Id, params: Params<'logon'>): void {
    if (this.#logon) throw new Refusal(protocol.LOGON_REFUSED, 'One process serves one logon.');
    const notify = (method: string, notice: object): void => this.#send({ method }, { params: notice });
    try {
      this.#logon = new ServedLogon(params, this.#offer, notify);
    } catch (error) {
      throw new Refusal(protocol.LOGON_REFUSED, messageOf(error));
    }
    const replaced = this.#offer.settings.services.map(({ view }) => view.name).filter((name) => BUILT_IN.has(name));
    this.#send({ id }, { result: { protocol: protocol.PROTOCOL_VERSION, ...(replaced.length > 0 && { replaced }) } });
  }

  async #answer(id: Id, result: Promise<object>): Promise<void> {
    try {
      this.#send({ id }, { result: await result });
    } catch (error) {
      this.#send({ id }, { error: toWireError(error) });
    }
  }

  #send(message: { id: Id | null } | { method: string }, more: object): void {
    let line = JSON.stringify({ jsonrpc: '2.0', ...message, ...more });
    const mayBeTooLong = line.length * MAX_BYTES_A_CHARACTER > protocol.MAX_ANSWER_BYTES;
    if (mayBeTooLong && Buffer.byteLength(line) > protocol.MAX_ANSWER_BYTES) {
      const error = {
        code: protocol.INTERNAL_RPC_ERROR,
        message: 'A message from the node passes 64 MiB, which is the limit.',
      };
      line = JSON.stringify({ jsonrpc: '2.0', ...message, ...('id' in message ? { error } : { params: error }) });
    }
    this.#write(`${line}\n`);
  }
}

/** What stays open leaves room for the calls that are made meanwhile. What ends something is not refused when it is needed most. */
function slotLimitFor(method: Method): number {
  const { kind } = METHODS[method];
  if (kind === 'control') return 2 * MAX_SLOTS;
  return kind === 'lock' || kind === 'search' ? MAX_SLOTS * 0.75 : MAX_SLOTS;
}

function parseLine(line: Line): unknown {
  if (line === TOO_LONG) throw new Refusal(protocol.INVALID_REQUEST, 'The message passes 1 MiB, which is the limit.');
  try {
    return JSON.parse(utf8.decode(line));
  } catch {
    // The parser's own message quotes the line, which may hold a password.
    throw new Refusal(protocol.PARSE_ERROR, 'The line is not JSON in UTF-8.');
  }
}

function checkParams(method: Method, given: unknown): unknown {
  const checked = validate(METHODS[method].params, given);
  if ('output' in checked) return checked.output;
  const problem = checked.problems[0]?.message.slice(0, 200) ?? '';
  throw new Refusal(protocol.INVALID_PARAMS, `The params of ${method} are wrong: ${problem}`);
}

function toWireError(error: unknown): protocol.WireError {
  if (error instanceof ViewError) return protocol.errorToWire(error);
  return { code: error instanceof Refusal ? error.code : protocol.INTERNAL_RPC_ERROR, message: messageOf(error) };
}
