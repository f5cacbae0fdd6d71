import type { CatalogEntry } from '../services/catalog-update/entry.js';
import type { FileEntry } from '../services/catalog-update/lookup.js';
import type { ViewDescriptor } from '../core/descriptor.js';
import { Fault, INVALID_OPERAND, toViewError } from '../core/error.js';
import type { Session } from '../core/session.js';
import type { System } from '../core/system.js';
import { quoted } from '../core/wording.js';
import { sessionOf } from './client.js';
import type { Client, NodeChoice } from './types.js';

/** What the catalog of a system holds. */
export type EntryOn<S extends System> = S extends 'BS2000/OSD' ? FileEntry : CatalogEntry;

/** The catalog's entry for a name, or `undefined`. Aliases and relative generations are resolved. */
export async function lookupCatalog<S extends System>(
  client: Client<S>,
  name: string,
  node?: NodeChoice,
): Promise<EntryOn<S> | undefined> {
  const [{ CatalogUpdate }, { lookup }] = await loadLookup();
  return asCallOf(CatalogUpdate, client, name, node, lookup) as Promise<EntryOn<S> | undefined>;
}

/** The entries whose names begin with a prefix, in order. On BS2000 they are the caller's, unless it names a user. */
export async function listCatalog<S extends System>(
  client: Client<S>,
  prefix = '',
  node?: NodeChoice,
): Promise<EntryOn<S>[]> {
  const [{ CatalogUpdate }, { list }] = await loadLookup();
  return asCallOf(CatalogUpdate, client, prefix, node, list) as Promise<EntryOn<S>[]>;
}

/** The opposite of RECALL: moves a catalogued OS/390 data set, gzipped, to the volume MIGRAT. */
export async function migrate<S extends System>(client: Client<S>, dsname: string, node?: NodeChoice): Promise<void> {
  const [{ FileMaintenance }, { migrateDataset }] = await Promise.all([
    import('../../generated/file-maintenance.js'),
    import('../services/file-maintenance/dataset.js'),
  ]);
  await asCallOf(FileMaintenance, client, dsname, node, migrateDataset, ['OS/390']);
}

type LookupModules = [
  typeof import('../../generated/catalog-update.js'),
  typeof import('../services/catalog-update/lookup.js'),
];

let lookupModules: Promise<LookupModules> | undefined;

/** Loads the catalog's view and its look-up functions on first use. */
function loadLookup(): Promise<LookupModules> {
  lookupModules ??= Promise.all([
    import('../../generated/catalog-update.js'),
    import('../services/catalog-update/lookup.js'),
  ]);
  return lookupModules;
}

/** Runs `work` on a name, and reports its failures as those of a call of the view. */
async function asCallOf<T>(
  view: ViewDescriptor,
  client: unknown,
  name: unknown,
  node: NodeChoice | undefined,
  work: (session: Session, name: string) => Promise<T>,
  systems = view.systems,
): Promise<T> {
  let session: Session | undefined;
  try {
    session = sessionOf(client, node);
    if (!systems.includes(session.node.os))
      throw new Fault(INVALID_OPERAND, `This cannot be done on ${session.node.os}. Log on with another os.`);
    if (typeof name !== 'string') throw new Fault(565, `The name must be text, not ${quoted(name)}.`);
    return await work(session, name.trimEnd());
  } catch (error) {
    throw toViewError(error, view, session?.node.os ?? 'OS/390');
  }
}
