// The methods of the protocol. Each goes through an ordinary client, and so through all its checks.
import { isDeepStrictEqual } from 'node:util';
import { callCatalog } from '../../client/catalog.js';
import type { UntypedClient } from '../../client/client.js';
import { openFarSide } from '../../client/logon.js';
import { bind } from '../../core/binding.js';
import { MAX_REFUSED, type Continuity } from '../../core/continuity.js';
import { isRecord } from '../../core/criteria.js';
import type { ViewDescriptor } from '../../core/descriptor.js';
import type { Row } from '../../core/row.js';
import type { Service } from '../../core/service.js';
import { systemNamed } from '../../core/system.js';
import { quoted } from '../../core/wording.js';
import type { Params } from '../methods.js';
import { fromWire, INVALID_PARAMS, PROTOCOL_VERSION, Refusal, TOO_MANY_CALLS, toWire, type Id } from '../protocol.js';
import { ServedLock } from './lock.js';
import { ServedSearch } from './search.js';

/** What a far side serves. */
export interface Offer {
  /** For `logon`. A user or job name in them overrules the client's. */
  readonly settings: { user?: string | undefined; jobName?: string | undefined; services: readonly Service[] };
  readonly views: readonly ViewDescriptor[];
  readonly continuities: ReadonlyMap<string, Continuity>;
}

/** Sends the client a notification. */
type Notify = (method: 'log' | 'lockLost', params: object) => void;

export class ServedLogon {
  readonly #client: UntypedClient;
  readonly #offer: Offer;
  /** The views as the client's modules have them. */
  readonly #modules = new Map<string, ViewDescriptor>();
  readonly #notify: Notify;
  /** The locks and searches that outlast their calls, by the ids of those. */
  readonly #open = new Map<Id, ServedLock | ServedSearch>();
  /** How many calls the open run of each view has. */
  readonly #callsInRun = new Map<string, number>();

  /** Of all that the client sends, only its user and job name are taken as settings. */
  constructor({ protocol, system, user, jobName }: Params<'logon'>, offer: Offer, notify: Notify) {
    if (protocol !== PROTOCOL_VERSION) {
      throw new Error(
        `It speaks protocol ${PROTOCOL_VERSION}, and the client ${protocol}. Install the same release on both sides.`,
      );
    }
    const { settings } = offer;
    const log = (message: string): void => notify('log', { message });
    const caller = { user: settings.user ?? user, jobName: settings.jobName ?? jobName, log };
    this.#client = openFarSide({ ...settings, ...caller });
    const { os } = this.#client.nodeFor({});
    if (typeof system !== 'string' || systemNamed(system) !== os) {
      throw new Error(
        `It runs ${os}, and the client takes it for ${quoted(system)}. Give the node the same os on both sides.`,
      );
    }
    this.#offer = offer;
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
    const run = this.#offer.continuities.get(name)?.run;
    const ending = run?.ends(request);
    if (run && !ending) this.#countCall(view, request, run);
    if (ending === 'surely') this.#callsInRun.delete(name);
    const fields = this.#fields(view, select);
    const row = await this.#client.process(view, fromWire(request), { select: select && fields });
    if (ending) this.#callsInRun.delete(name);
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

  ping = (): Promise<object> => Promise.resolve({});

  logoff = async (): Promise<object> => {
    await this.#client.logoff();
    return { hasDroppedWork: this.#client.hasDroppedWork };
  };

  /** Waits until the lock or search that an answered call has opened is over, if there is one. */
  async ended(id: Id): Promise<void> {
    await this.#open.get(id)?.ended;
    this.#open.delete(id);
  }

  /** A message that reached no view may have been a call of a run, unless its params show that it was not. */
  noteRefusedMessage(message: unknown): void {
    const params = isRecord(message) && isRecord(message.params) ? message.params : undefined;
    const earlier: unknown[] = Array.isArray(params?.refused) ? params.refused.slice(0, MAX_REFUSED) : [];
    for (const [name, { run }] of this.#offer.continuities) {
      if (!run || (params && params.view !== name)) continue;
      for (const request of [...earlier, params?.request]) {
        void this.#client.reportRefusal(this.#view(name), fromWire(request));
      }
    }
  }

  #countCall(view: ViewDescriptor, request: unknown, { maxCalls, remedy }: NonNullable<Continuity['run']>): void {
    const calls = (this.#callsInRun.get(view.name) ?? 0) + 1;
    this.#callsInRun.set(view.name, calls);
    if (calls <= maxCalls) return;
    void this.#client.reportRefusal(view, fromWire(request));
    throw new Refusal(TOO_MANY_CALLS, `A run may have ${maxCalls} calls. ${remedy}`);
  }

  #search(id: Id, search: ServedSearch): ReturnType<ServedSearch['next']> {
    this.#open.set(id, search);
    return search.next();
  }

  #view(name: string): ViewDescriptor {
    return this.#modules.get(name) ?? this.#ownView(name);
  }

  #ownView(name: string): ViewDescriptor {
    const view = this.#offer.views.find((it) => it.name === name);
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
