import type { ViewDescriptor } from '../core/descriptor.js';
import type { CatalogFunction, Closing, Endpoint, LockCall, NodeCall } from '../core/endpoint.js';
import { executeFind, executeProcess } from '../core/execute.js';
import type { Row } from '../core/row.js';
import type { NodeSettings } from '../core/session.js';
import { once } from './once.js';
import type { Services } from './services.js';
import type { OpenSession } from './session.js';

const loadLookup = once(() => import('../services/catalog-update/lookup.js'));

/** A node whose services run in this process. Each call takes one step from its service's promise, and so keeps its order. */
export class LocalNode implements Endpoint {
  readonly node: NodeSettings;
  readonly session: OpenSession;
  readonly #services: Services;

  constructor(session: OpenSession, services: Services) {
    this.node = session.node;
    this.session = session;
    this.#services = services;
  }

  process({ binding, request, options }: NodeCall): Promise<Row> {
    const call = { binding, session: this.session, request, options };
    return this.#services.load(binding.view).then((service) => executeProcess(service, call));
  }

  async *find(call: NodeCall): AsyncGenerator<Row[]> {
    const service = await this.#services.load(call.binding.view);
    yield* executeFind(service, { ...call, session: this.session });
  }

  noteRefused(view: ViewDescriptor, request: unknown): Promise<void> {
    return this.#services
      .load(view)
      .then(({ guard }) => guard?.noteRefused(request, this.session))
      .catch(() => undefined);
  }

  withLock<Result>(call: LockCall<Result>): Promise<Result> {
    return call.holdIn(this.session);
  }

  /** Whether a user's service performs a view's actions. Of two for one view, the last counts. */
  hasOwnActions(name: string): boolean {
    return this.#services.given.findLast(({ view }) => view.name === name)?.process !== undefined;
  }

  async callCatalog(name: CatalogFunction, argument: string): Promise<unknown> {
    if (name === 'migrate') {
      const { migrateDataset } = await import('../services/file-maintenance/dataset.js');
      return migrateDataset(this.session, argument);
    }
    const { lookup, list } = await loadLookup();
    return (name === 'lookupCatalog' ? lookup : list)(this.session, argument);
  }

  close(): Promise<Closing> {
    return this.session.close();
  }
}
