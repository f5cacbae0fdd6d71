import type { ViewDescriptor } from '../core/descriptor.js';
import type { CatalogFunction, Endpoint, LockCall, NodeCall } from '../core/endpoint.js';
import { executeFind, executeProcess } from '../core/execute.js';
import { getOrInsert } from '../core/maps.js';
import type { Row } from '../core/row.js';
import type { Service } from '../core/service.js';
import { loggedOff, type Caller, type Kept, type NodeSettings, type Session } from '../core/session.js';
import { once } from './once.js';
import { loadBuiltIn } from './services.js';

const loadLookup = once(() => import('../services/catalog-update/lookup.js'));

/** A node whose services run in this process. Each call takes one step from its service's promise, and so keeps its order. */
export class LocalNode implements Endpoint {
  readonly node: NodeSettings;
  readonly session: Session;
  readonly #given: readonly Service[];
  readonly #services: Map<string, Promise<Service>>;
  /** What the services keep between calls, by the function that opened it. */
  readonly #kept = new Map<unknown, Kept>();
  #isClosed = false;

  /** `given` are the user's services. Of two for one view, the last counts. */
  constructor(node: NodeSettings, caller: Caller, given: readonly Service[] = []) {
    this.node = node;
    this.session = { node, ...caller, keep: (open) => this.#keep(open) };
    this.#given = given;
    this.#services = new Map(given.map((service) => [service.view.name, Promise.resolve(service)]));
  }

  process({ binding, request, options }: NodeCall): Promise<Row> {
    const call = { binding, session: this.session, request, options };
    return this.#load(binding.view).then((service) => executeProcess(service, call));
  }

  async *find(call: NodeCall): AsyncGenerator<Row[]> {
    const service = await this.#load(call.binding.view);
    yield* executeFind(service, { ...call, session: this.session });
  }

  noteRefused(view: ViewDescriptor, request: unknown): Promise<void> {
    return this.#load(view)
      .then(({ guard }) => guard?.noteRefused(request, this.session))
      .catch(() => undefined);
  }

  withLock<Result>(call: LockCall<Result>): Promise<Result> {
    const own = this.#given.findLast(({ view }) => view.name === call.view);
    return call.holdIn(this.session, own?.process !== undefined);
  }

  async callCatalog(name: CatalogFunction, argument: string): Promise<unknown> {
    if (name === 'migrate') {
      const { migrateDataset } = await import('../services/file-maintenance/dataset.js');
      return migrateDataset(this.session, argument);
    }
    const { lookup, list } = await loadLookup();
    return (name === 'lookupCatalog' ? lookup : list)(this.session, argument);
  }

  /** Closes all that was kept, newest first, even if some of it fails. */
  async close(): Promise<boolean> {
    this.#isClosed = true;
    const failures: unknown[] = [];
    let hasDroppedWork = false;
    for (const [open, kept] of [...this.#kept].reverse()) {
      try {
        const note = await kept.close();
        if (typeof note === 'string') {
          hasDroppedWork = true;
          this.session.log(note);
        }
      } catch (error) {
        failures.push(error);
      }
      this.#kept.delete(open);
    }
    if (failures.length > 0) throw failures[0];
    return hasDroppedWork;
  }

  #load({ name }: ViewDescriptor): Promise<Service> {
    return getOrInsert(this.#services, name, loadBuiltIn);
  }

  #keep<T extends Kept>(open: (session: Session) => T): T {
    if (this.#isClosed && !this.#kept.has(open)) throw loggedOff();
    return getOrInsert(this.#kept, open, () => open(this.session)) as T;
  }
}
