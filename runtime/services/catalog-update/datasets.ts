// CATLG, RECATLG and UNCATLG.
import { rm } from 'node:fs/promises';
import type { CatalogUpdateCatlgRequest, CatalogUpdateRecatlgRequest } from '../../../generated/catalog-update.js';
import { ALREADY_CATALOGED, Fault, INTERNAL_ERROR, INVALID_OPERAND } from '../../core/error.js';
import type { Session } from '../../core/session.js';
import { listed, messageOf, quoted } from '../../core/wording.js';
import { holdOffBackup } from '../resource-control/home-locks.js';
import { statOf } from '../../files/home.js';
import { syncFileAndName } from '../../files/replace.js';
import { changeCatalog, type WritableCatalog } from './catalog.js';
import { capitals, parentOf, parseVolser, parseVolumes } from './dsname.js';
import { KIND_NAMES, type CatalogEntry, type DatasetEntry } from './entry.js';
import { makeRoom, namesGeneration } from './generations.js';
import { datasetPath, isMigrated, MIGRATED, resolve } from './resolve.js';

type Placement = Pick<DatasetEntry, 'volumes' | 'device' | 'fileSequence'>;

export function checkDevice({ node }: Session, device: string): string {
  if (node.devices.includes(capitals(device))) return capitals(device);
  throw new Fault(
    602,
    `DEVICE must be ${listed(node.devices, 'or')}, not ${quoted(device)}. The setting devices holds this list.`,
  );
}

function placementOf(
  session: Session,
  { volumes, device, fileSequence = 0 }: CatalogUpdateCatlgRequest | CatalogUpdateRecatlgRequest,
): Placement {
  if (fileSequence < 0) throw new Fault(INVALID_OPERAND, `FILE-SEQUENCE must be 0 or more, not ${fileSequence}.`);
  return { volumes: parseVolumes(volumes), device: checkDevice(session, device), fileSequence };
}

export async function catalogDataset(session: Session, request: CatalogUpdateCatlgRequest): Promise<DatasetEntry> {
  const placement = {
    ...placementOf(session, request),
    ...(request.cvol !== undefined && { cvol: parseVolser(request.cvol, 'CVOL') }),
  };
  const enter = async (master: WritableCatalog): Promise<{ entry: DatasetEntry; toDelete: string[] }> => {
    const { catalog, name, entry: known } = await resolve(master, request.dsname);
    if (name === undefined)
      throw new Fault(
        658,
        `${request.dsname} is in no generation group, or lies before its oldest generation. BLDG creates a group.`,
      );
    if (known) throw alreadyThere(known);
    const added: DatasetEntry = { kind: 'dataset', name, ...placement };
    const parent = await buildLevels(catalog, parentOf(name));
    const { replaced = [], rolledOff = [] } = parent?.kind === 'group' ? await makeRoom(catalog, parent, added) : {};
    for (const old of [...replaced, ...rolledOff]) await catalog.delete(old.name);
    await catalog.put(added);
    const scratched = parent?.kind === 'group' && parent.delete ? rolledOff : [];
    return {
      entry: added,
      toDelete: scratched.flatMap((old) => old.volumes.map((volume) => datasetPath(session, volume, old.name))),
    };
  };
  // Only a new generation leads to a deletion. Other data sets are entered by the thousand, and need not wait for the disk.
  const { entry, toDelete } = await changeCatalog(session, enter, { durable: namesGeneration(request.dsname) });
  // After the commit: a crash here leaves data that nothing names, never a name with no data.
  if (toDelete.length > 0) await deleteRolledOff(session, entry, toDelete);
  return entry;
}

/** The new generation goes to the disk first, so that a power cut cannot leave the group with no data. */
async function deleteRolledOff(session: Session, newest: DatasetEntry, paths: readonly string[]): Promise<void> {
  try {
    await holdOffBackup(session, async () => {
      await syncFileAndName(datasetPath(session, newest.volumes[0] ?? '', newest.name));
      for (const path of paths) await rm(path, { recursive: true, force: true });
    });
  } catch (cause) {
    const finding = `${newest.name} is catalogued, but data that rolled off are still there: ${messageOf(cause)}.`;
    throw new Fault(INTERNAL_ERROR, `${finding} Delete ${listed(paths)}.`, { cause });
  }
}

/** Gives the entry of a level, having made it and those above it if they are missing. */
async function buildLevels(catalog: WritableCatalog, name: string): Promise<CatalogEntry | undefined> {
  if (name === '') return undefined;
  const known = await catalog.get(name);
  if (known?.kind === 'dataset')
    throw new Fault(
      ALREADY_CATALOGED,
      `${name} is a data set, and so cannot also be an index level. Choose another name.`,
    );
  if (known) return known;
  const parent = await buildLevels(catalog, parentOf(name));
  if (parent?.kind === 'group')
    throw new Fault(565, `${parent.name} is a generation group, and holds nothing but its generations.`);
  const index: CatalogEntry = { kind: 'index', name };
  await catalog.put(index);
  return index;
}

export function recatalogDataset(session: Session, request: CatalogUpdateRecatlgRequest): Promise<DatasetEntry> {
  const placement = placementOf(session, request);
  return changeDataset(session, request.dsname, async (catalog, old) => {
    const { name, cvol } = old;
    const isOn = (volume = ''): boolean => statOf(datasetPath(session, volume, name)) !== undefined;
    if (isMigrated(old) && isOn(MIGRATED) && !isOn(placement.volumes[0]))
      throw new Fault(
        INVALID_OPERAND,
        `${name} is migrated, and its data would be left behind. RECALL it, with the new VOLSER.`,
      );
    const entry: DatasetEntry = { kind: 'dataset', name, ...placement, ...(cvol !== undefined && { cvol }) };
    await catalog.put(entry);
    return entry;
  });
}

export function uncatalogDataset(session: Session, dsname: string): Promise<DatasetEntry> {
  return changeDataset(session, dsname, async (catalog, entry) => {
    await catalog.delete(entry.name);
    return entry;
  });
}

export function changeDataset<T>(
  session: Session,
  dsname: string,
  change: (catalog: WritableCatalog, entry: DatasetEntry) => Promise<T>,
): Promise<T> {
  return changeCatalog(session, async (master) => {
    const { catalog, entry } = await resolve(master, dsname);
    if (entry?.kind !== 'dataset') throw notThere(dsname, entry, 'dataset');
    return change(catalog, entry);
  });
}

export function alreadyThere({ name, kind }: CatalogEntry): Fault {
  return new Fault(
    ALREADY_CATALOGED,
    `${name} is already ${KIND_NAMES[kind]}. Choose another name${kind === 'dataset' ? ', or use RECATLG' : ''}.`,
  );
}

export function notThere(name: string, found: CatalogEntry | undefined, wanted: CatalogEntry['kind']): Fault {
  return new Fault(
    658,
    found
      ? `${name} is ${KIND_NAMES[found.kind]}, not ${KIND_NAMES[wanted]}.`
      : `The catalog has no ${name}. Check the name.`,
  );
}
