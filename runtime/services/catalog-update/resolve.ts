import { Fault } from '../../core/error.js';
import type { Session } from '../../core/session.js';
import type { Reader } from '../../store/engine.js';
import { pathInHome } from '../../files/home.js';
import { readCatalog, type Catalog } from './catalog.js';
import { MAX_DSNAME, parseDsname } from './dsname.js';
import type { CatalogEntry, DatasetEntry } from './entry.js';
import { absoluteName } from './generations.js';

export interface Resolved<C> {
  /** The catalog that holds the name. */
  catalog: C;
  /** With no alias and no relative generation. Absent: there is no such generation. */
  name: string | undefined;
  entry: CatalogEntry | undefined;
}

/** Follows an alias, a pointer to a control volume and a relative generation. */
export async function resolve<Access extends Reader>(
  master: Catalog<Access>,
  dsname: string,
): Promise<Resolved<Catalog<Access>>> {
  const { name: given, relative } = parseDsname(dsname);
  const [first = '', ...others] = given.split('.');
  const top = others.length > 0 ? await master.get(first) : undefined;
  const catalog = top?.kind === 'cvol' ? master.on(top.volume) : master;
  const base = top?.kind === 'alias' ? [top.index, ...others].join('.') : given;
  if (base.length > MAX_DSNAME)
    throw new Fault(565, `Through its alias, DSNAME is ${base}, which has more than ${MAX_DSNAME} characters.`);
  const name = relative === undefined ? base : await absoluteName(catalog, base, relative);
  return { catalog, name, entry: name === undefined ? undefined : await catalog.get(name) };
}

export const MIGRATED = 'MIGRAT';

export function isMigrated({ volumes }: DatasetEntry): boolean {
  return volumes[0] === MIGRATED;
}

export function datasetPath(session: Session, volume: string, name: string): string {
  return pathInHome(session, 'volumes', volume, name);
}

/** Where the data of a catalogued data set lie. */
export async function findDataset(
  session: Session,
  dsname: string,
): Promise<{ path: string; volser: string } | undefined> {
  const { entry } = await readCatalog(session, (master) => resolve(master, dsname));
  const [volser] = entry?.kind === 'dataset' ? entry.volumes : [];
  return entry && volser !== undefined ? { path: datasetPath(session, volser, entry.name), volser } : undefined;
}
