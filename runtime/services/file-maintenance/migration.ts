// A migrated data set is catalogued on MIGRAT and lies gzipped there. Both directions write the new copy, check it,
// change the catalog, and only then remove the old copy. So a crash leaves whole data where the catalog says they are.
import { readCatalog } from '../catalog-update/catalog.js';
import { changeDataset } from '../catalog-update/datasets.js';
import type { CatalogEntry, DatasetEntry } from '../catalog-update/entry.js';
import { datasetPath, MIGRATED, resolve } from '../catalog-update/resolve.js';
import { Fault, INVALID_OPERAND } from '../../core/error.js';
import type { Session } from '../../core/session.js';
import type { HeldLock } from '../resource-control/hold.js';
import { namesIn, statOf } from '../../files/home.js';
import { removeFile, removeIfUnchanged } from '../../files/remove.js';
import { syncFileAndName } from '../../files/replace.js';
import { takeSnapshot } from '../../files/snapshot.js';
import { StoreBusy } from '../../store/engine.js';
import { digestOfPacked, pack, unpack } from './packing.js';

/** Where a data set is recalled to if nothing says where, and the home has no volume yet. */
const FIRST_VOLUME = 'WORK01';

export async function migrate(session: Session, entry: DatasetEntry, lock: HeldLock): Promise<void> {
  const { name, volumes } = entry;
  const plain = datasetPath(session, volumes[0] ?? '', name);
  const packed = datasetPath(session, MIGRATED, name);
  if (statOf(plain)?.isDirectory())
    throw new Fault(INVALID_OPERAND, `${name} is a folder, and only a file can be migrated.`);

  const snapshot = await pack(session, plain, packed, lock);
  if (!snapshot) throw changedMeanwhile(name);

  const migrated = { ...entry, volumes: [MIGRATED], migratedFrom: volumes };
  try {
    await recatalog(session, entry, migrated, lock);
  } catch (error) {
    // After any other failure, the catalog may name the copy after all.
    if (error instanceof StoreBusy) await removeFile(packed);
    throw error;
  }

  const lastCheck = (): Promise<void> => confirmEntry(session, migrated, lock);
  if (await removeIfUnchanged(plain, snapshot, { signal: lock.signal, lastCheck })) return;
  // If another program has deleted the data set, the copy is all that there is.
  if (!statOf(plain)) return;
  await recatalog(session, migrated, entry, lock);
  await removeFile(packed);
  throw changedMeanwhile(name);
}

function changedMeanwhile(name: string): Fault {
  return new Fault(INVALID_OPERAND, `Another program changed ${name} meanwhile, so it was not migrated. Try again.`);
}

/** Gives the volume that it is on now. */
export async function recall(
  session: Session,
  entry: DatasetEntry,
  volser: string | undefined,
  lock: HeldLock,
): Promise<string> {
  const { migratedFrom, ...recalled } = entry;
  const isVolumeGiven = volser !== undefined && volser !== MIGRATED;
  const volumes = isVolumeGiven ? [volser] : (migratedFrom ?? [anyVolume(session)]);
  const [volume = ''] = volumes;
  const packed = datasetPath(session, MIGRATED, entry.name);

  await unpack(session, packed, datasetPath(session, volume, entry.name), lock);
  await recatalog(session, entry, { ...recalled, volumes }, lock);
  await confirmEntry(session, { ...recalled, volumes }, lock);
  await removeFile(packed);
  return volume;
}

function anyVolume(session: Session): string {
  const isUsable = (name: string): boolean => name !== MIGRATED && /^[A-Z0-9$#@]{1,6}$/.test(name);
  return namesIn(session, 'volumes').find(isUsable) ?? FIRST_VOLUME;
}

/** Removes the packed copy that a recall has left if it was stopped just before its end. */
export async function finishRecall(session: Session, { name, volumes }: DatasetEntry, lock: HeldLock): Promise<void> {
  const plain = datasetPath(session, volumes[0] ?? '', name);
  const packed = datasetPath(session, MIGRATED, name);
  if (!statOf(packed)?.isFile()) return;
  const snapshot = await takeSnapshot(plain);
  if (!snapshot || snapshot.digest !== (await digestOfPacked(packed))) return;
  await syncFileAndName(plain);
  await lock.confirm();
  await removeFile(packed);
}

function recatalog(session: Session, before: DatasetEntry, after: DatasetEntry, lock: HeldLock): Promise<void> {
  return changeDataset(session, before.name, async (catalog, now) => {
    // The wait for the store may have been long.
    await lock.confirm(catalog.sql);
    checkSameVolumes(before, now);
    await catalog.put(after);
  });
}

/** Makes sure, before the old copy is removed, that the lock is still held and the catalog still names the new copy. */
async function confirmEntry(session: Session, expected: DatasetEntry, lock: HeldLock): Promise<void> {
  await lock.confirm();
  const { entry } = await readCatalog(session, (master) => resolve(master, expected.name));
  checkSameVolumes(expected, entry);
}

/** CATALOG-UPDATE takes no lock on a data set, so it can change the entry at any time. */
function checkSameVolumes(expected: DatasetEntry, found: CatalogEntry | undefined): void {
  if (found?.kind === 'dataset' && found.volumes.join() === expected.volumes.join()) return;
  throw new Fault(INVALID_OPERAND, `${expected.name} was recatalogued meanwhile, so its old copy was kept. Try again.`);
}
