// A volume is a folder in `tapes/`, with a tar file for each part of a save version.
import { readdir, rm, type FileHandle } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { Header, type HeaderData } from 'tar/header';
import { Parser } from 'tar/parse';
import { Pax } from 'tar/pax';
import type { ReadEntry } from 'tar/read-entry';
import * as v from 'valibot';
import { Fault } from '../../core/error.js';
import type { Session } from '../../core/session.js';
import { messageOf } from '../../core/wording.js';
import { BrokenInput } from '../../smf/error.js';
import { gunzip } from '../../smf/gunzip.js';
import { bytesOf, openData, replaceFile, writeAll } from '../../store/durable.js';
import { namesIn, pathInHome, statOf } from '../../store/home.js';
import { LABEL_MEMBER, labelSchema, type Part } from './label.js';

const BLOCK = 512;

/** Room for about a million objects. */
const MAX_LABEL = 2 ** 28;

export function pathOfPart(session: Session, { volume, file }: Pick<Part, 'volume' | 'file'>): string {
  return pathInHome(session, 'tapes', volume, file);
}

/** The bytes of one member. If its data end early, it is filled up with zeros, so that the rest can still be read. */
export async function* member(
  facts: HeaderData & { size: number },
  data: AsyncIterable<Buffer> | Buffer[],
): AsyncGenerator<Buffer> {
  const header = new Header({ type: 'File', ...facts });
  const block = Buffer.alloc(BLOCK);
  header.encode(block);
  // A pax header keeps the milliseconds, and sizes over 8 GB.
  yield Buffer.concat([new Pax(facts).encode(), block]);
  let left = Math.ceil(facts.size / BLOCK) * BLOCK;
  for await (const chunk of data) {
    left -= chunk.length;
    yield chunk;
  }
  for (; left > 0; left -= 2 ** 20) yield Buffer.alloc(Math.min(left, 2 ** 20));
}

/** When this resolves, the part is on the disk for good. */
export function writePart(
  session: Session,
  { volume, file, ...label }: Part,
  members: AsyncIterable<Buffer>,
): Promise<void> {
  async function* archive(): AsyncGenerator<Buffer> {
    const json = Buffer.from(`${JSON.stringify(label)}\n`);
    if (json.length > MAX_LABEL) throw new Fault(750, 'One save cannot hold so many objects. Split the selection.');
    yield* member({ path: LABEL_MEMBER, size: json.length, mode: 0o600, mtime: new Date() }, [json]);
    yield* members;
    yield Buffer.alloc(2 * BLOCK);
  }
  return replaceFile(pathOfPart(session, { volume, file }), (handle) =>
    file.endsWith('.gz')
      ? pipeline(archive(), createGzip({ chunkSize: 2 ** 18 }), (packed: AsyncIterable<Buffer>) =>
          writeAll(handle, packed),
        )
      : writeAll(handle, archive()),
  );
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
      if (event instanceof Error) throw event;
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

/** Reads a part to its end, and gives the paths of its members. */
export async function membersOf(session: Session, part: Part): Promise<Set<string>> {
  const paths = new Set<string>();
  for await (const { entry } of readPart(session, part)) paths.add(entry.path);
  return paths;
}

/** Only at its end does gzip tell whether what it gave was right. What comes before a mere cut is. */
export async function checkCompression(session: Session, part: Part): Promise<void> {
  if (!part.file.endsWith('.gz')) return;
  await membersOf(session, part).catch((error: unknown) => {
    if (!(error instanceof Fault && error.cause instanceof BrokenInput && error.cause.reason === 'cut')) throw error;
  });
}

/** Removes what saves that were killed have left. The caller holds the run's lock. */
export async function clearUnfinished(session: Session): Promise<void> {
  const tapes = pathInHome(session, 'tapes');
  for (const volume of namesIn(session, 'tapes').filter((name) => statOf(join(tapes, name))?.isDirectory())) {
    for (const name of await readdir(join(tapes, volume)).catch(() => []))
      if (/^\.S\.[\d.-]+tar(?:\.gz)?\.tmp$/.test(name)) await rm(join(tapes, volume, name), { force: true });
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
    if (file.startsWith(id) && /^S\.\d{6}\.\d{6}(?:-\d+)?\.tar(?:\.gz)?$/.test(file))
      parts.push(await readLabel(session, volume, file));
  }
  return parts;
}

async function readLabel(session: Session, volume: string, file: string): Promise<Part> {
  for await (const { entry, data } of readPart(session, { volume, file })) {
    if (entry.path !== LABEL_MEMBER || entry.size > MAX_LABEL) break;
    const chunks = [];
    for await (const chunk of data) chunks.push(chunk);
    const { success, output } = v.safeParse(
      v.pipe(v.string(), v.parseJson(), labelSchema),
      Buffer.concat(chunks).toString(),
    );
    if (!success) break;
    return { ...output, volume, file };
  }
  throw unreadable(
    pathOfPart(session, { volume, file }),
    new Error(`it does not begin with an ${LABEL_MEMBER} that this release can read`),
  );
}
