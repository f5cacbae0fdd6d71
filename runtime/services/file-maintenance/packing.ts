// Makes the gzipped copy of a data set, and the plain one again. A copy is read back before it gets its name, and it
// never overwrites a file: one that is there already either has the same data, left by an earlier try, or is not ours.
import type { BigIntStats } from 'node:fs';
import type { FileHandle } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { ALREADY_CATALOGED, Fault, INTERNAL_ERROR } from '../../core/error.js';
import type { Session } from '../../core/session.js';
import type { HeldLock } from '../resource-control/hold.js';
import { bytesOf, openKeepingAccessTime, withFile, writeAll } from '../../files/bytes.js';
import { statOf } from '../../files/home.js';
import { copyMetadata } from '../../files/metadata.js';
import { replaceFile, syncFileAndName } from '../../files/replace.js';
import { digestOf, matchesSnapshot, takeSnapshot, type Snapshot } from '../../files/snapshot.js';
import { gunzip, GzipError } from '../../files/gunzip.js';

interface Conversion {
  from: string;
  to: string;
  /** The digest of the data. */
  digest: string;
  write(source: FileHandle, copy: FileHandle): Promise<unknown>;
  /** The digest of the data in a copy, if it can be read. */
  readBack(path: string): Promise<string | undefined>;
  /** What else the user can do if `to` is taken. */
  remedy: string;
}

class BadCopy extends Fault {}

/** Gives the snapshot of what was packed, or `undefined` if the data set changed meanwhile. */
export async function pack(session: Session, from: string, to: string, lock: HeldLock): Promise<Snapshot | undefined> {
  checkIsThere(from);
  const snapshot = await takeSnapshot(from, lock.signal);
  if (!snapshot) return undefined;
  try {
    await convert(session, lock, {
      from,
      to,
      digest: snapshot.digest,
      write: (source, copy) =>
        pipeline(bytesOf(source, 0, Number(snapshot.stats.size)), createGzip(), (packed: AsyncIterable<Buffer>) =>
          writeAll(copy, packed),
        ),
      readBack: digestOfPacked,
      remedy: '',
    });
  } catch (error) {
    if (error instanceof BadCopy && !(await matchesSnapshot(from, snapshot))) return undefined;
    throw error;
  }
  return snapshot;
}

export async function unpack(session: Session, from: string, to: string, lock: HeldLock): Promise<void> {
  checkIsThere(from);
  const digest = await readPacked(from).catch((cause: unknown) => {
    if (!(cause instanceof GzipError)) throw cause;
    throw new Fault(INTERNAL_ERROR, `${from} is damaged (${cause.message}), and was left as it is. Restore it.`, {
      cause,
    });
  });
  await convert(session, lock, {
    from,
    to,
    digest,
    write: (source, copy) => writeAll(copy, gunzip(bytesOf(source))),
    readBack: async (path) => (await takeSnapshot(path))?.digest,
    remedy: ', or give another VOLSER',
  });
}

/** The digest of the data in a gzipped file, or `undefined` if it is damaged. */
export async function digestOfPacked(path: string): Promise<string | undefined> {
  try {
    return await readPacked(path);
  } catch (error) {
    if (error instanceof GzipError) return undefined;
    throw error;
  }
}

function readPacked(path: string): Promise<string> {
  return withFile(openKeepingAccessTime(path), async (file) => {
    // zlib takes no bytes at all for a whole stream.
    if ((await file.stat()).size === 0) throw new GzipError('cut', 'it is empty');
    return digestOf(gunzip(bytesOf(file)));
  });
}

async function convert(session: Session, lock: HeldLock, conversion: Conversion): Promise<void> {
  const { from, to, digest, remedy } = conversion;
  const taken = (): Fault =>
    new Fault(ALREADY_CATALOGED, `${to} exists already, with other data. Move it away${remedy}.`);
  const existing = statOf(to);
  if (existing) {
    if (!existing.isFile() || (await conversion.readBack(to)) !== digest) throw taken();
    await syncFileAndName(to);
    return;
  }

  const stats = checkIsThere(from);
  const write = async (file: FileHandle): Promise<void> => {
    await withFile(openKeepingAccessTime(from), (source) => conversion.write(source, file));
    await copyMetadata({ path: from, stats }, { path: to, file }, session.log);
  };
  await replaceFile(to, write, async (aside) => {
    if ((await conversion.readBack(aside)) !== digest)
      throw new BadCopy(
        INTERNAL_ERROR,
        `The copy of ${from} did not read back as written, so nothing was changed. Check the disk.`,
      );
    await lock.confirm();
    if (statOf(to)) throw taken();
  });
}

function checkIsThere(path: string): BigIntStats {
  const stats = statOf(path);
  if (stats?.isFile()) return stats;
  throw new Fault(772, `The catalog says that the data lie in ${path}, but there is no such file.`);
}
