import { Fault } from '../core/error.js';
import type { Session } from '../core/session.js';
import { listed } from '../core/wording.js';
import type { Transaction } from '../store/engine.js';
import { storeOf, type Store } from '../store/store.js';
import type { Request } from './queue.js';
import { LOCK, register, removeClient, type Registration } from './requests.js';
import { asViewError, nameOf, type Claim } from './resource.js';

export function enqClientOf(session: Session): EnqClient {
  return session.keep(newEnqClient);
}

function newEnqClient(session: Session): EnqClient {
  return new EnqClient(session);
}

/** A session as the holder of resources: its registration, what it holds, and what happens when that ends. */
export class EnqClient {
  readonly store: Store;
  /** The resources held through ENQ-USE. */
  readonly held = new Set<string>();
  /** One for each `withLock` that waits or runs. */
  readonly controllers = new Set<AbortController>();
  /** For each resource, when the last `withLock` to ask for it has stopped waiting. */
  readonly lastWaiter = new Map<string, Promise<void>>();
  readonly #session: Session;
  #registration: Registration | undefined;
  #holders = 0;

  constructor(session: Session) {
    this.#session = session;
    this.store = storeOf(session);
    this.store.onLoss = () => this.#lose('The connection to the store broke');
  }

  get token(): string | undefined {
    return this.#registration?.token;
  }

  nextHolder(): number {
    return ++this.#holders;
  }

  /** Runs a transaction in which `requestFor` makes requests in this client's name. */
  async asRegistered<T>(
    work: (sql: Transaction, requestFor: (claim: Claim, position: number, holder?: number) => Request) => Promise<T>,
  ): Promise<T> {
    const { jobName } = this.#session;
    let fresh: Registration | undefined;
    try {
      return await this.store.write(LOCK, async (sql) => {
        await this.#checkRegistration(sql);
        const { token, asid, tcb } = (this.#registration ??= fresh = await register(sql, jobName));
        return work(sql, (claim, position, holder = 0) => ({
          ...claim,
          position,
          client: token,
          holder,
          asid,
          tcb,
          jobName,
        }));
      });
    } catch (error) {
      // It was rolled back with the rest.
      if (fresh && this.#registration === fresh) this.#registration = undefined;
      throw error;
    }
  }

  async close(): Promise<void> {
    for (const controller of this.controllers)
      controller.abort(asViewError(new Fault(750, 'The client has logged off, which released its locks.')));
    // Closing the connection frees the locks in any case. This only spares the next client the clearing up.
    const { token } = this;
    if (token) await this.store.write(LOCK, (sql) => removeClient(sql, token)).catch(() => undefined);
    this.#registration = undefined;
  }

  /** Others take a client for dead if its lock file is deleted. */
  async #checkRegistration(sql: Transaction): Promise<void> {
    if (!this.token || (await sql.rows('SELECT 1 FROM esy_clients WHERE token = ?', this.token)).length > 0) return;
    const news = this.#lose('Its file in the home was deleted');
    if (news) throw news;
  }

  #lose(cause: string): Fault | undefined {
    const lost = (what: string): Fault =>
      new Fault(799, `${cause}, so this client has lost its locks${what}. Others may hold them now; take them again.`);
    const names = [...this.held].slice(0, 5).map(nameOf);
    const news =
      names.length > 0 ? lost(` on ${listed(this.held.size > 5 ? [...names, 'others'] : names)}`) : undefined;
    this.#registration = undefined;
    this.held.clear();
    for (const controller of this.controllers) controller.abort(asViewError(lost('')));
    if (news) this.#session.log(`RESOURCE-CONTROL: ${news.message}`);
    return news;
  }
}
