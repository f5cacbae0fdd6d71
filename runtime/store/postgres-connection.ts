// A connection to PostgreSQL that notices when it is cut off, and does not mistake a delay of its own process for that.
import pg from 'pg';
import { Fault, INTERNAL_ERROR } from '../core/error.js';
import { waitAtMost } from '../core/wait.js';
import { codeOf, messageOf } from '../core/wording.js';
import { OutcomeUnknown } from './engine.js';

/** The server frees the locks of a client that it has not heard from for this many milliseconds. */
export const SERVER_PATIENCE = 60_000;

/**
 * A client that holds locks asks for a sign of life after `HEARTBEAT` idle milliseconds, and gives up after
 * `HOLDER_SILENCE` with no answer. Their sum is far below `SERVER_PATIENCE`, so the holder always knows first.
 */
const HEARTBEAT = 5000;
const HOLDER_SILENCE = 25_000;

/** Any other client gives the server this many milliseconds beyond `busyTimeout`. */
const EXTRA_SILENCE = 15_000;

const UNKNOWN_OUTCOME = 'The outcome is not known: the call may or may not have taken effect';

const CHECK_INTERVAL = 1000;
const CLOSE_TIMEOUT = 2000;

/** pg has these two methods, and its types lack them. */
type Client = pg.Client & { ref(): void; unref(): void };

export class PostgresConnection {
  readonly client: Client;
  /** Set once the connection has a lock that others rely on. */
  holdsLocks = false;
  /** Called once if the connection breaks. */
  onLoss = (): void => undefined;
  readonly #name: string;
  readonly #busyTimeout: number;
  readonly #timer = setInterval(() => this.#check(), CHECK_INTERVAL).unref();
  #state: 'connecting' | 'open' | 'closed' = 'connecting';
  #heartbeat: Promise<unknown> | undefined;
  #awaitsAnswer = true;
  /** When a query was last sent or a byte last came. */
  #lastActivity = performance.now();
  #bytesRead = 0;
  #wasOverdue = false;

  /** `name` is the URL without its password. */
  static async open(config: pg.ClientConfig, name: string, busyTimeout: number): Promise<PostgresConnection> {
    let connection: PostgresConnection | undefined;
    try {
      connection = new PostgresConnection(new pg.Client(config) as Client, name, busyTimeout);
      await connection.#connect();
      return connection;
    } catch (error) {
      if (connection) connection.#lose();
      // An error about the URL carries the URL, so only its code and message are passed on.
      const cause = Object.assign(new Error(messageOf(error) || codeOf(error)), { code: codeOf(error) });
      const remedy = 'Check that the server runs, and the address, database, user, password and sslmode in the URL.';
      throw new Fault(INTERNAL_ERROR, `Cannot connect to the store ${name}: ${cause.message}. ${remedy}`, { cause });
    }
  }

  private constructor(client: Client, name: string, busyTimeout: number) {
    this.client = client;
    this.#name = name;
    this.#busyTimeout = busyTimeout;
  }

  get isOpen(): boolean {
    return this.#state === 'open';
  }

  /** Throws a `Fault` if the connection breaks, and pg's own error if the server refuses the query. */
  async send(query: pg.QueryConfig): Promise<pg.QueryResult> {
    // An idle connection must not keep the process running, and a busy one must.
    this.client.ref();
    let mayHaveCommitted = false;
    try {
      if (this.#heartbeat) await this.#heartbeat;
      // pg sends nothing once it knows of a break. Otherwise its error does not tell how far the query came.
      mayHaveCommitted = this.isOpen && query.text.endsWith('COMMIT');
      return await this.#query(query);
    } catch (cause) {
      // A server can also fail fatally after it has written the commit. One that still answers has rolled back.
      if (isRefusal(cause) && (!mayHaveCommitted || (await this.#answers()))) throw cause;
      this.#lose();
      const finding = `The connection to the store ${this.#name} broke (${messageOf(cause)}).`;
      const outcome = mayHaveCommitted ? UNKNOWN_OUTCOME : 'Nothing was changed';
      const Kind = mayHaveCommitted ? OutcomeUnknown : Fault;
      throw new Kind(INTERNAL_ERROR, `${finding} ${outcome}; the next call connects again.`, { cause });
    } finally {
      this.client.unref();
    }
  }

  async close(): Promise<void> {
    if (!this.isOpen) return;
    this.#state = 'closed';
    clearInterval(this.#timer);
    await waitAtMost(this.client.end(), CLOSE_TIMEOUT);
    this.client.connection.stream.destroy();
  }

  async #connect(): Promise<void> {
    this.client.on('error', () => this.#lose());
    await this.client.connect();
    this.client.on('end', () => this.#lose());
    this.#awaitsAnswer = false;
    this.#state = 'open';
  }

  async #query(query: pg.QueryConfig): Promise<pg.QueryResult> {
    this.#awaitsAnswer = true;
    this.#lastActivity = performance.now();
    try {
      return await this.client.query(query);
    } finally {
      this.#awaitsAnswer = false;
    }
  }

  #check(): void {
    const { bytesRead = 0 } = this.client.connection.stream as { bytesRead?: number };
    if (this.#awaitsAnswer && bytesRead !== this.#bytesRead) this.#lastActivity = performance.now();
    this.#bytesRead = bytesRead;
    const silence = performance.now() - this.#lastActivity;

    // After this process was busy or stopped, timers fire before the socket is read. So it takes two checks in a row.
    const isOverdue = this.#awaitsAnswer && silence > this.#silenceLimit();
    if (isOverdue && this.#wasOverdue) this.#lose(new Error(`no answer for ${Math.round(silence / 1000)} s`));
    this.#wasOverdue = isOverdue;

    if (this.isOpen && this.holdsLocks && !this.#awaitsAnswer && silence > HEARTBEAT)
      this.#heartbeat = this.#answers().finally(() => (this.#heartbeat = undefined));
  }

  #silenceLimit(): number {
    if (this.#state === 'connecting') return this.#busyTimeout;
    return this.holdsLocks ? HOLDER_SILENCE : this.#busyTimeout + EXTRA_SILENCE;
  }

  /** An empty statement is allowed in any state of a transaction. A failure shows in the events of the client. */
  #answers(): Promise<boolean> {
    return this.#query({ text: ';' }).then(
      () => true,
      () => false,
    );
  }

  /** Tells the holder, and only then closes the socket, which frees its locks. */
  #lose(reason?: Error): void {
    if (this.#state === 'closed') return;
    this.#state = 'closed';
    clearInterval(this.#timer);
    try {
      this.onLoss();
    } finally {
      this.client.connection.stream.destroy(reason);
    }
  }
}

/** Classes 08 and 57P end the connection. The severity would say so too, but it comes in the server's language. */
export function isRefusal(error: unknown): error is pg.DatabaseError {
  return error instanceof pg.DatabaseError && !/^(?:08|57P)/.test(error.code ?? '');
}
