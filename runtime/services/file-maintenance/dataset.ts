// FILE-MAINTENANCE on OS/390: finds the data set, takes its locks, and does the work.
import type { FileMaintenanceDisp } from '../../../generated/file-maintenance.js';
import { readCatalog } from '../catalog-update/catalog.js';
import { parseVolser } from '../catalog-update/dsname.js';
import type { DatasetEntry } from '../catalog-update/entry.js';
import { datasetPath, isMigrated, resolve } from '../catalog-update/resolve.js';
import { Fault } from '../../core/error.js';
import type { Session } from '../../core/session.js';
import { holdForSystem, type HeldLock } from '../resource-control/hold.js';
import { holdOffBackup } from '../resource-control/home-locks.js';
import { statOf } from '../../files/home.js';
import { compress, listing, type Listing } from './compress.js';
import { finishRecall, migrate, recall } from './migration.js';

interface Request {
  dsname: string;
  volser?: string | undefined;
  disp?: FileMaintenanceDisp | undefined;
}

const TAPE_DEVICE = /^(?:3[45]\d\d|TAPE)/;

type Outcome = Listing & { dsname: string; volser: string };

export async function compressDataset(
  session: Session,
  { dsname, volser: given, disp = 'OLD' }: Request,
): Promise<Outcome> {
  const volser = given === undefined ? undefined : parseVolser(given, 'VOLSER');
  return withDataset(session, dsname, disp, async (name, entry, lock) => {
    const isOnCataloguedVolume = volser === undefined || volser === entry?.volumes[0];
    if (entry && isOnCataloguedVolume && TAPE_DEVICE.test(entry.device))
      throw new Fault(985, `${name} is on tape, where it cannot be compressed.`);
    const isOnGivenVolume = volser !== undefined && statOf(datasetPath(session, volser, name)) !== undefined;
    let volume = volser ?? entry?.volumes[0];
    // Using a migrated data set recalls it.
    if (entry && isMigrated(entry) && !isOnGivenVolume) volume = await recall(session, entry, volser, lock);
    if (volume === undefined) throw new Fault(772, `${name} is not catalogued. Give its VOLSER.`);
    const path = datasetPath(session, volume, name);
    if (!statOf(path)) throw new Fault(772, `${name} is not on volume ${volume}: there is no ${path}.`);
    return { dsname: name, volser: volume, ...(await compress(session, path, name, lock)) };
  });
}

export function recallDataset(session: Session, { dsname, volser }: Request): Promise<Outcome> {
  return withDataset(session, dsname, 'OLD', async (name, entry, lock) => {
    if (!entry) throw notCatalogued(name);
    if (!isMigrated(entry)) {
      await finishRecall(session, entry, lock);
      return {
        dsname: name,
        volser: entry.volumes[0] ?? '',
        ...listing(0, [`ARC1102I ${name} is not migrated, so there was nothing to do.`]),
      };
    }
    const volume = await recall(session, entry, volser === undefined ? undefined : parseVolser(volser, 'VOLSER'), lock);
    return { dsname: name, volser: volume, ...listing(0, [`ARC1000I ${name} was recalled to ${volume}.`]) };
  });
}

export function migrateDataset(session: Session, dsname: string): Promise<void> {
  return withDataset(session, dsname, 'OLD', async (name, entry, lock) => {
    if (!entry) throw notCatalogued(name);
    if (!isMigrated(entry)) await migrate(session, entry, lock);
  });
}

/** Does some work under a data set's locks. DISP decides how SYSDSN is held, and SYSMAINT keeps two changes apart anyway. */
async function withDataset<T>(
  session: Session,
  dsname: string,
  disp: FileMaintenanceDisp,
  work: (name: string, entry: DatasetEntry | undefined, lock: HeldLock) => Promise<T>,
): Promise<T> {
  const { name } = await readCatalog(session, (master) => resolve(master, dsname));
  if (name === undefined) throw notCatalogued(dsname);
  const workOnEntry = async (lock: HeldLock): Promise<T> => {
    const { entry } = await readCatalog(session, (master) => resolve(master, name));
    return work(name, entry?.kind === 'dataset' ? entry : undefined, lock);
  };
  return holdForSystem(session, 'SYSDSN', name, disp === 'SHR' ? 'S' : 'E', (outer) =>
    holdForSystem(session, 'SYSMAINT', name, 'E', (middle) =>
      holdOffBackup(session, (inner) => workOnEntry(allOf([outer, middle], inner))),
    ),
  );
}

/** Nested locks as one. A client loses all its locks together, so the signal of the innermost serves for all. */
function allOf(outer: readonly HeldLock[], innermost: HeldLock): HeldLock {
  return {
    signal: innermost.signal,
    async confirm(transaction) {
      for (const lock of [...outer, innermost]) await lock.confirm(transaction);
    },
  };
}

function notCatalogued(name: string): Fault {
  return new Fault(772, `The catalog has no data set ${name}. Check the name.`);
}
