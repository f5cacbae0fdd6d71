// A volume is a folder in `tapes/`, with a tar file for each part of a save version.
import { readdir, rm, type FileHandle } from 'node:fs/promises';
import { join } from 'node:path';
import { Parser } from 'tar/parse';
import type { ReadEntry } from 'tar/read-entry';
import { isError } from '../../../core/built-ins.js';
import { Fault } from '../../../core/error.js';
import type { Session } from '../../../core/session.js';
import { messageOf } from '../../../core/wording.js';
import { bytesOf, openData } from '../../../files/bytes.js';
import { namesIn, pathInHome, statOf } from '../../../files/home.js';
import { digestOf } from '../../../files/snapshot.js';
import { gunzip, GzipError } from '../../../files/gunzip.js';
import { LABEL_MEMBER, memberOf, parseLabel, type Part, type SavedObject } from './label.js';

/** Room for about a million objects. */
export const MAX_LABEL_SIZE = 2 ** 28;

/** `S.240131.120000.tar`, with `-2` for a second part and `.gz` for a compressed one. */
const PART_NAME = /^S\.\d{6}\.\d{6}(?:-\d+)?\.tar(?:\.gz)?$/;
const UNFINISHED_PART_NAME = /^\.S\.[\d.-]+tar(?:\.gz)?\.tmp$/;

export function pathOfPart(session: Session, { volume, file }: Pick<Part, 'volume' | 'file'>): string {
  return pathInHome(session, 'tapes', volume, file);
}

/** Gives the plain files in a part. Data that are not read before the next one is asked for are passed over. */
export async function* readPart(
  session: Session,
  part: Pick<Part, 'volume' | 'file'>,
): AsyncGenerator<{ entry: ReadEntry; data: AsyncIterable<Buffer> }> {
  const events = eventsOf(pathOfPart(session, part));
  async function* data(entry: ReadEntry): AsyncGenerator<Buffer> {
    for (let left = entry.size; left > 0;) {
      const { value } = await events.next();
      if (!Buffer.isBuffer(value)) throw unreadable(pathOfPart(session, part), new Error('it is cut short'));
      left -= value.length;
      yield value;
    }
  }
  for await (const event of events)
    if (!Buffer.isBuffer(event) && event.type === 'File') yield { entry: event, data: data(event) };
}

/** Each member's entry, followed by the chunks of its data. The parser works synchronously, so memory stays bounded. */
async function* eventsOf(path: string): AsyncGenerator<ReadEntry | Buffer, undefined> {
  const events: (ReadEntry | Buffer | Error)[] = [];
  const parser = new Parser({ strict: true, brotli: false, zstd: false });
  parser.on('error', (error: Error) => events.push(error));
  parser.on('entry', (entry: ReadEntry) => {
    events.push(entry);
    entry.on('data', (chunk: Buffer) => events.push(chunk));
  });
  function* flush(): Generator<ReadEntry | Buffer> {
    for (const event of events.splice(0)) {
      if (isError(event)) throw event;
      yield event;
    }
  }
  let file: FileHandle | undefined;
  try {
    file = await openData(path);
    for await (const chunk of path.endsWith('.gz') ? gunzip(bytesOf(file)) : bytesOf(file)) {
      parser.write(chunk as Buffer);
      yield* flush();
    }
    parser.end();
    yield* flush();
  } catch (error) {
    throw unreadable(path, error);
  } finally {
    await file?.close();
  }
}

/**
 * Reads a whole part, and gives the test whether a restore would get an object's data from it. If the part or its label
 * is damaged, that holds for none.
 */
export async function verifyPart(
  session: Session,
  part: Part,
  signal: AbortSignal,
): Promise<(object: SavedObject) => boolean> {
  const digests = new Map<string, string>();
  try {
    await readLabel(session, part.volume, part.file);
    for await (const { entry, data } of readPart(session, part)) {
      // Damage can give two members one name, and a restore takes the first.
      if (!digests.has(entry.path)) digests.set(entry.path, await digestOf(data, signal));
    }
  } catch (error) {
    signal.throwIfAborted();
    if (!(error instanceof Fault)) throw error;
    digests.clear();
  }
  return (object) => object.digest !== undefined && digests.get(memberOf(object)) === object.digest;
}

/**
 * Refuses a gzipped part that is damaged.
 *
 * Only at its end does gzip tell whether what it gave was right. Damage can look like a mere cut, so what comes before a
 * cut is of use only if digests vouch for it.
 */
export async function checkCompression(session: Session, part: Part): Promise<void> {
  if (!part.file.endsWith('.gz')) return;
  try {
    const members = readPart(session, part);
    let next = await members.next();
    while (!next.done) next = await members.next();
  } catch (error) {
    const isCut = error instanceof Fault && error.cause instanceof GzipError && error.cause.reason === 'cut';
    if (!isCut || part.format === 1) throw error;
  }
}

/** Removes what saves that were killed have left. The caller holds the run's lock. */
export async function clearUnfinished(session: Session): Promise<void> {
  const tapes = pathInHome(session, 'tapes');
  for (const volume of namesIn(session, 'tapes').filter((name) => statOf(join(tapes, name))?.isDirectory())) {
    for (const name of await readdir(join(tapes, volume)).catch(() => []))
      if (UNFINISHED_PART_NAME.test(name)) await rm(join(tapes, volume, name), { force: true });
  }
}

function unreadable(path: string, cause: unknown): Fault {
  return new Fault(
    881,
    `${path} cannot be read: ${messageOf(cause)}. Put back a good copy, move it away, or name another save version.`,
    { cause },
  );
}

/** The parts on a volume, or only those of one save version. */
export async function partsOn(session: Session, volume: string, id = ''): Promise<Part[]> {
  const parts: Part[] = [];
  for (const file of namesIn(session, 'tapes', volume)) {
    if (file.startsWith(id) && PART_NAME.test(file)) parts.push(await readLabel(session, volume, file));
  }
  return parts;
}

export async function partsOnAll(
  session: Session,
  volumes: readonly string[],
  id: string | undefined,
): Promise<Part[]> {
  const byVolume = await Promise.all([...new Set(volumes)].map((volume) => partsOn(session, volume, id)));
  return byVolume.flat();
}

async function readLabel(session: Session, volume: string, file: string): Promise<Part> {
  for await (const { entry, data } of readPart(session, { volume, file })) {
    if (entry.path !== LABEL_MEMBER || entry.size > MAX_LABEL_SIZE) break;
    const chunks = [];
    for await (const chunk of data) chunks.push(chunk);
    const label = parseLabel(Buffer.concat(chunks).toString());
    if (!label) break;
    return { ...label, volume, file };
  }
  throw unreadable(
    pathOfPart(session, { volume, file }),
    new Error(`its label ${LABEL_MEMBER} is missing, damaged or from a later release`),
  );
}
