// The functions for indexes, groups, aliases and control volumes. Each runs in a transaction on the master catalog.
import type { CatalogUpdateBldgRequest } from '../../../generated/catalog-update.js';
import { Fault, INVALID_OPERAND } from '../../core/error.js';
import { listed } from '../../core/wording.js';
import type { WritableCatalog } from './catalog.js';
import { alreadyThere, notThere } from './datasets.js';
import { MAX_GROUP_NAME, parentOf, parseDsname, parseTopLevel, parseVolser } from './dsname.js';
import type { CatalogEntry } from './entry.js';
import { resolve } from './resolve.js';

interface Named {
  dsname?: string | undefined;
  index?: string | undefined;
}

export function buildIndex(master: WritableCatalog, request: Named): Promise<string> {
  return addLevel(master, request, (name) => ({ kind: 'index', name }));
}

export function buildGroup(master: WritableCatalog, request: CatalogUpdateBldgRequest): Promise<string> {
  const limit = request.numberOfGenerations;
  return addLevel(master, request, (name) => {
    if (name.length > MAX_GROUP_NAME)
      throw new Fault(
        565,
        `The name of a generation group may have ${MAX_GROUP_NAME} characters, and ${name} has more.`,
      );
    if (limit < 1) throw new Fault(INVALID_OPERAND, 'NUMBER-OF-GENERATIONS must be 1 or more.');
    return { kind: 'group', name, limit, empty: request.empty === 'Y', delete: request.delete === 'Y' };
  });
}

async function addLevel(
  master: WritableCatalog,
  request: Named,
  make: (name: string) => CatalogEntry,
): Promise<string> {
  const { catalog, name = '', entry } = await resolve(master, levelName(request));
  const level = make(name);
  if (entry) throw alreadyThere(entry);
  const above = parentOf(name);
  const parent = await catalog.get(above);
  // On a connected volume the top level is the pointer itself.
  const isRooted = above === '' || (catalog !== master && !above.includes('.'));
  if (!isRooted && !parent) throw new Fault(658, `The index ${above} is missing. Build it first, with BLDX.`);
  if (!isRooted && parent?.kind !== 'index') throw notThere(above, parent, 'index');
  await catalog.put(level);
  return name;
}

export async function deleteIndex(master: WritableCatalog, request: Named): Promise<string> {
  const { catalog, name = '', entry } = await resolve(master, levelName(request));
  if (entry?.kind !== 'index' && entry?.kind !== 'group') throw notThere(name, entry, 'index');
  const aliases = name.includes('.')
    ? []
    : (await master.children('')).filter((it) => it.kind === 'alias' && it.index === name);
  const users = [...(await catalog.children(name)), ...aliases].map((it) => it.name);
  if (users.length > 0)
    throw new Fault(
      INVALID_OPERAND,
      `${name} still has entries or aliases, such as ${listed(users.slice(0, 3))}. Remove them first.`,
    );
  await catalog.delete(name);
  return name;
}

function levelName({ dsname, index }: Named): string {
  if (dsname === undefined) {
    if (index !== undefined) return parseTopLevel(index, 'INDEX');
    throw new Fault(603, "Give the index's full name in DSNAME, or a top-level one in INDEX.");
  }
  const { name, relative } = parseDsname(dsname);
  if (relative !== undefined) throw new Fault(565, `An index has no generation. Write ${name}.`);
  if (index !== undefined && !name.split('.').includes(parseTopLevel(index, 'INDEX'))) {
    throw new Fault(
      INVALID_OPERAND,
      `DSNAME and INDEX name different indexes, ${name} and ${index}. Give one of them.`,
    );
  }
  return name;
}

export async function buildAlias(master: WritableCatalog, index: string, alias: string): Promise<void> {
  const entry: CatalogEntry = {
    kind: 'alias',
    name: parseTopLevel(alias, 'ALIAS'),
    index: parseTopLevel(index, 'INDEX'),
  };
  const target = await master.get(entry.index);
  if (target?.kind !== 'index') throw notThere(entry.index, target, 'index');
  await addTopLevel(master, entry);
}

export function connect(master: WritableCatalog, index: string, cvol: string): Promise<void> {
  return addTopLevel(master, { kind: 'cvol', name: parseTopLevel(index, 'INDEX'), volume: parseVolser(cvol, 'CVOL') });
}

async function addTopLevel(master: WritableCatalog, entry: CatalogEntry): Promise<void> {
  const known = await master.get(entry.name);
  if (known) throw alreadyThere(known);
  await master.put(entry);
}

/** DLTA and DISCONN. What lies on a control volume stays there, and is found again after a CONNECT. */
export async function deleteTopLevel(master: WritableCatalog, name: string, kind: 'alias' | 'cvol'): Promise<void> {
  const entry = await master.get(parseTopLevel(name, kind === 'alias' ? 'ALIAS' : 'INDEX'));
  if (entry?.kind !== kind) throw notThere(name, entry, kind);
  await master.delete(entry.name);
}
