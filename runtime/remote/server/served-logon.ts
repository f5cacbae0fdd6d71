// The methods of the protocol. Each goes through an ordinary client, and so through all its checks.
import { isDeepStrictEqual } from 'node:util';
import { Archive } from '../../../generated/archive.js';
import { callCatalog } from '../../client/catalog.js';
import type { UntypedClient } from '../../client/client.js';
import { bind } from '../../core/binding.js';
import { isRecord } from '../../core/criteria.js';
import type { ViewDescriptor } from '../../core/descriptor.js';
import type { Row } from '../../core/row.js';
import { quoted } from '../../core/wording.js';
import { fromWire, INVALID_PARAMS, MAX_REFUSED, TOO_MANY_CALLS, toWire } from '../protocol.js';
import { ServedLock } from './lock.js';
import { Refusal, type Id, type Notify, type Params } from '../methods.js';
import { ServedSearch } from './search.js';

/** An ARCHIVE run is held in memory until its CLOSE. */
const MAX_CALLS_A_RUN = 10_000;

export class ServedLogon {
  readonly #client: UntypedClient;
  readonly #views: Map<string, ViewDescriptor>;
  /** The views as the client's modules have them. */
  readonly #modules = new Map<string, ViewDescriptor>();
  readonly #notify: Notify;
  /** The locks and searches that outlast their calls, by the ids of those. */
  readonly #open = new Map<Id, ServedLock | ServedSearch>();
  #callsInRun = 0;

  constructor(client: UntypedClient, views: readonly ViewDescriptor[], notify: Notify) {
    this.#client = client;
    this.#views = new Map(views.map((view) => [view.name, view]));
    this.#notify = notify;
  }

  useModule = async ({ descriptor }: Params<'useModule'>): Promise<object> => {
    const own = this.#ownView(descriptor.name);
    // Calls through the service's own module take a shorter way.
    this.#modules.set(own.name, isDeepStrictEqual(descriptor, own) ? own : descriptor);
    return Promise.resolve({});
  };

  process = async ({ view: name, request, select, refused = [] }: Params<'process'>): Promise<object> => {
    const view = this.#view(name);
    for (const earlier of refused) void this.#client.reportRefusal(view, fromWire(earlier));
    const isClose = name === Archive.name && isRecord(request) && request.function === 'CLOSE';
    if (name === Archive.name && !isClose && ++this.#callsInRun > MAX_CALLS_A_RUN) {
      void this.#client.reportRefusal(view, fromWire(request));
      throw new Refusal(
        TOO_MANY_CALLS,
        `A run may have ${MAX_CALLS_A_RUN} calls. Select by prefix, or make several runs.`,
      );
    }
    // A CLOSE with further fields may be refused, and would then not end the run.
    if (isClose && Object.keys(request).length === 1) this.#callsInRun = 0;
    const fields = this.#fields(view, select);
    const row = await this.#client.process(view, fromWire(request), { select: select && fields });
    if (isClose) this.#callsInRun = 0;
    return { fields, row: valuesOf(row, fields) };
  };

  find = async ({ view: name, request, where, limit, select }: Params<'find'>, id: Id): Promise<object> => {
    const view = this.#view(name);
    const fields = this.#fields(view, select);
    const rows = this.#client.find(view, fromWire(request), {
      where: fromWire(where),
      limit,
      select: select && fields,
    });
    const search = new ServedSearch(rows.batches(), (row) => valuesOf(row, fields), Number(limit ?? Infinity));
    const batch = await this.#search(id, search);
    return { fields, rows: batch.rows, done: batch.done };
  };

  next = async ({ search }: Params<'next'>): Promise<object> => {
    const open = this.#open.get(search);
    if (open instanceof ServedSearch) return open.next();
    throw new Refusal(INVALID_PARAMS, `There is no open search ${quoted(search)}.`);
  };

  end = async ({ search }: Params<'end'>): Promise<object> => {
    const open = this.#open.get(search);
    if (open instanceof ServedSearch) await open.end();
    return {};
  };

  lock = async ({ options }: Params<'lock'>, id: Id): Promise<object> => {
    const lock = new ServedLock(this.#client, fromWire(options), (error) =>
      this.#notify('lockLost', { lock: id, error }),
    );
    this.#open.set(id, lock);
    await lock.granted;
    return {};
  };

  unlock = async ({ lock }: Params<'unlock'>): Promise<object> => {
    const open = this.#open.get(lock);
    if (open instanceof ServedLock) await open.release();
    return {};
  };

  lookupCatalog = async ({ name }: Params<'lookupCatalog'>): Promise<object> => ({
    entry: await callCatalog(this.#client, 'lookupCatalog', name),
  });

  listCatalog = ({ name }: Params<'listCatalog'>, id: Id): Promise<object> => {
    const client = this.#client;
    async function* entries(): AsyncGenerator<Row[]> {
      yield (await callCatalog(client, 'listCatalog', name)) as Row[];
    }
    return this.#search(id, new ServedSearch(entries(), (entry) => entry));
  };

  migrate = async ({ name }: Params<'migrate'>): Promise<object> => {
    await callCatalog(this.#client, 'migrate', name);
    return {};
  };

  logoff = async (): Promise<object> => {
    await this.#client.logoff();
    return { hasDroppedWork: this.#client.hasDroppedWork };
  };

  /** Waits until the lock or search that an answered call has opened is over, if there is one. */
  async ended(id: Id): Promise<void> {
    await this.#open.get(id)?.ended;
    this.#open.delete(id);
  }

  /** Tells ARCHIVE of a message that reached no view, as it may have been a FILES. An unreadable one counts as one. */
  noteRefusedMessage(message: unknown): void {
    const params = isRecord(message) && isRecord(message.params) ? message.params : undefined;
    if (params && params.view !== Archive.name) return;
    const earlier: unknown[] = Array.isArray(params?.refused) ? params.refused.slice(0, MAX_REFUSED) : [];
    for (const request of [...earlier, params?.request ?? { function: 'FILES' }]) {
      void this.#client.reportRefusal(Archive, fromWire(request));
    }
  }

  #search(id: Id, search: ServedSearch): ReturnType<ServedSearch['next']> {
    this.#open.set(id, search);
    return search.next();
  }

  #view(name: string): ViewDescriptor {
    return this.#modules.get(name) ?? this.#ownView(name);
  }

  #ownView(name: string): ViewDescriptor {
    const view = this.#views.get(name);
    if (view) return view;
    const remedy = 'Serve it there: give esyctl node its module with --module.';
    throw new Refusal(INVALID_PARAMS, `The node has no view ${quoted(name)}. ${remedy}`);
  }

  /** A client that has not sent its module may select fields that ours lacks. They stay empty, as they would with a local service. */
  #fields(view: ViewDescriptor, select: readonly string[] | undefined): string[] {
    const { fields } = bind(view, this.#client.nodeFor({}).os);
    return [...(select ? new Set(select) : fields.keys())].filter((property) => fields.has(property));
  }
}

/** A row goes over the wire as a list, which takes a third of the time of an object. */
function valuesOf(row: Row, fields: readonly string[]): unknown[] {
  return fields.map((property) => toWire(row[property]));
}
