// A migrated data set is catalogued on MIGRAT and lies gzipped there. Both directions write the new copy, then change
// the catalog, then remove the old copy, so a crash at any point leaves whole data where the catalog says they are.
import { createHash } from 'node:crypto';
import { rm } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { createGunzip, createGzip } from 'node:zlib';
import { changeDataset } from '../catalog/datasets.js';
import type { DatasetEntry } from '../catalog/entry.js';
import { datasetPath, MIGRATED } from '../catalog/resolve.js';
import { Fault } from '../core/error.js';
import type { Session } from '../core/session.js';
import { codeOf, messageOf } from '../core/wording.js';
import { bytesOf, copyMetadata, fingerprint, openData, replaceFile, withFile, writeAll } from '../store/durable.js';
import { namesIn, statOf } from '../store/home.js';

/** Where a data set is recalled to if nothing says where, and the home has no volume yet. */
const FIRST_VOLUME = 'WORK01';

type Sink = (chunks: AsyncIterable<Buffer>) => Promise<void>;

export async function migrate(session: Session, entry: DatasetEntry): Promise<void> {
  const { name, volumes } = entry;
  const [plain, packed] = [datasetPath(session, volumes[0] ?? '', name), datasetPath(session, MIGRATED, name)];
  if (statOf(plain)?.isDirectory()) throw new Fault(750, `${name} is a folder, and only a file can be migrated.`);
  const before = fingerprint(statOf(plain));
  await convert(plain, packed, 'pack');
  if (fingerprint(statOf(plain)) !== before) {
    await rm(packed);
    throw new Fault(750, `Another program changed ${name} meanwhile, so it was not migrated. Try again.`);
  }
  await recatalog(session, entry, { ...entry, volumes: [MIGRATED], migratedFrom: volumes });
  await rm(plain);
}

/** Gives the volume that it is on now. */
export async function recall(session: Session, entry: DatasetEntry, volser: string | undefined): Promise<string> {
  const { migratedFrom, ...rest } = entry;
  const anyVolume = (): string =>
    namesIn(session, 'volumes').find((it) => it !== MIGRATED && /^[A-Z0-9$#@]{1,6}$/.test(it)) ?? FIRST_VOLUME;
  const volumes = volser !== undefined && volser !== MIGRATED ? [volser] : (migratedFrom ?? [anyVolume()]);
  const [volume = ''] = volumes;
  const packed = datasetPath(session, MIGRATED, entry.name);
  await convert(packed, datasetPath(session, volume, entry.name), 'unpack');
  await recatalog(session, entry, { ...rest, volumes });
  await rm(packed);
  return volume;
}

/** Removes the packed copy that a recall has left if it was stopped just before its end. */
export async function finishRecall(session: Session, { name, volumes }: DatasetEntry): Promise<void> {
  const [plain, packed] = [datasetPath(session, volumes[0] ?? '', name), datasetPath(session, MIGRATED, name)];
  if (await areCopies(plain, packed)) await rm(packed);
}

async function convert(from: string, to: string, direction: 'pack' | 'unpack'): Promise<void> {
  const stats = statOf(from);
  if (!stats?.isFile())
    throw new Fault(772, `The catalog says that the data lie in ${from}, but there is no such file.`);
  if (statOf(to)) {
    // It is what an earlier try has left, or it is not ours to overwrite.
    if (await (direction === 'pack' ? areCopies(from, to) : areCopies(to, from))) return;
    throw new Fault(
      659,
      `${to} exists already, with other data. Move it away${direction === 'unpack' ? ', or give another VOLSER' : ''}.`,
    );
  }
  await replaceFile(to, async (file) => {
    await stream(from, direction, (chunks) => writeAll(file, chunks)).catch((cause: unknown) => {
      throw isZlibError(cause)
        ? new Fault(799, `${from} is damaged (${messageOf(cause)}), and was left as it is. Restore it.`, { cause })
        : cause;
    });
    await copyMetadata(file, stats);
  });
}

function stream(path: string, direction: 'pack' | 'unpack' | 'plain', sink: Sink): Promise<void> {
  return withFile(openData(path), (file) =>
    direction === 'plain'
      ? sink(bytesOf(file))
      : pipeline(bytesOf(file), direction === 'pack' ? createGzip() : createGunzip(), sink),
  );
}

async function areCopies(plain: string, packed: string): Promise<boolean> {
  if (!statOf(plain)?.isFile() || !statOf(packed)?.isFile()) return false;
  const digest = async (path: string, direction: 'unpack' | 'plain'): Promise<string> => {
    const hash = createHash('sha256');
    await stream(path, direction, async (chunks) => {
      for await (const chunk of chunks) hash.update(chunk);
    });
    return hash.digest('hex');
  };
  try {
    return (await digest(plain, 'plain')) === (await digest(packed, 'unpack'));
  } catch (error) {
    if (isZlibError(error)) return false;
    throw error;
  }
}

function isZlibError(error: unknown): boolean {
  return codeOf(error)?.startsWith('Z_') ?? false;
}

function recatalog(session: Session, before: DatasetEntry, after: DatasetEntry): Promise<void> {
  return changeDataset(session, before.name, (catalog, now) => {
    if (now.volumes.join() !== before.volumes.join())
      throw new Fault(750, `${before.name} was recatalogued meanwhile. Try again.`);
    return catalog.put(after);
  });
}
