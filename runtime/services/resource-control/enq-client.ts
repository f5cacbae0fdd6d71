import { Fault, INTERNAL_ERROR, INVALID_OPERAND } from '../../core/error.js';
import type { Session } from '../../core/session.js';
import type { Engine } from '../../store/engine.js';
import { storeOf, type Store } from '../../store/store.js';
import { removeClient } from './dead-clients.js';
import { isRegistered, register, type Registration } from './registration.js';
import { appendAtOnce, takenForDead, type Placement } from './requests.js';
import { asViewError, lostLocks, nameOf, type Claim } from './resource.js';
import { Wakeups } from './wakeups.js';

export function enqClientOf(session: Session): EnqClient {
  return session.keep(newEnqClient);
}

function newEnqClient(session: Session): EnqClient {
  return new EnqClient(session);
}

/** A session as the holder of resources: its registration, what it holds, and what happens when that ends. */
export class EnqClient {
  readonly store: Store;
  readonly wakeups: Wakeups;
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
    this.wakeups = new Wakeups(this.store);
    this.store.onLoss = () => this.#loseLocks('The connection to the store broke');
  }

  get token(): string | undefined {
    return this.#registration?.client;
  }

  /** Uses the store as a registered client, which may make requests. */
  asRegistered<T>(resource: string, work: (engine: Engine, registration: Registration) => Promise<T>): Promise<T> {
    return this.store.use(async (engine) => work(engine, await this.#register(engine)), resource);
  }

  /** Queues the request of a `withLock`. `lost` aborts if the client loses its locks from then on. */
  enqueue(claim: Claim, lost: AbortController): Promise<Placement> {
    const holder = ++this.#holders;
    const queue = async (engine: Engine): Promise<Placement> => {
      const queueAs = (registration: Registration): Promise<Placement | undefined> =>
        appendAtOnce(engine, { ...claim, ...registration, holder });
      // Queueing fails for a client that is not registered, which saves asking first.
      const firstTry = this.#registration && (await queueAs(this.#registration));
      const placement = firstTry ?? (await queueAs(await this.#register(engine)));
      if (!placement) throw takenForDead(claim);
      this.controllers.add(lost);
      return placement;
    };
    return this.store.use(queue, claim.resource);
  }

  async close(): Promise<void> {
    this.#abortAll(new Fault(INVALID_OPERAND, 'The client has logged off, which released its locks.'));
    // Closing the connection frees the locks in any case. This only spares the next client the clearing up.
    const { token } = this;
    if (token) await this.store.useIfConnected((engine) => removeClient(engine, token)).catch(() => undefined);
    this.#registration = undefined;
  }

  /** Gives the client's registration, or a new one. Others remove it if they find its lock file deleted. */
  async #register(engine: Engine): Promise<Registration> {
    if (this.token && !(await isRegistered(engine, this.token))) {
      const fault = this.#loseLocks('Its file in the home was deleted');
      if (fault) throw fault;
    }
    this.#registration ??= await register(engine, this.#session.jobName);
    return this.#registration;
  }

  /** Tells each `withLock`, and gives the fault with which to tell the program of what it held through ENQ-USE. */
  #loseLocks(cause: string): Fault | undefined {
    const lost = (names: string[]): Fault => new Fault(INTERNAL_ERROR, lostLocks(`${cause}, so`, names));
    const names = [...this.held].map(nameOf);
    this.#registration = undefined;
    this.held.clear();
    this.#abortAll(lost([]));
    if (names.length === 0) return undefined;

    const fault = lost(names);
    this.#session.log(`RESOURCE-CONTROL: ${fault.message}`);
    return fault;
  }

  #abortAll(fault: Fault): void {
    for (const controller of this.controllers) controller.abort(asViewError(fault));
  }
}
