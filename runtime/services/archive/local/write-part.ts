// Writes a part of a save version as a tar file. The label comes first, but holds the digests of what follows it, so
// room is left for it and it is written last.
import { stat, type FileHandle } from 'node:fs/promises';
import { dirname } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGzip, gzipSync } from 'node:zlib';
import { Header } from 'tar/header';
import { Pax } from 'tar/pax';
import { Fault, INVALID_OPERAND } from '../../../core/error.js';
import { writeAll, writeAt } from '../../../files/bytes.js';
import type { Metadata } from '../../../files/metadata.js';
import { replaceFile } from '../../../files/replace.js';
import { formatLabel, LABEL_MEMBER, MAX_TIME, type Label, type Part, type SavedObject } from './label.js';
import type { Run } from './run.js';
import { MAX_LABEL_SIZE, pathOfPart } from './volume.js';

const BLOCK = 512;
const MAX_PADDING = 2 ** 20;
const WRITE_SIZE = 2 ** 22;

/** The most that the digest and the metadata add to an object in the label. */
const ROOM_FOR_RESULTS = 180;

type MemberFacts = { path: string; size: number } & Pick<Metadata, 'mode' | 'mtime'> & Partial<Metadata>;

/** The bytes of one member. If its data end early, it is filled up with zeros, so that the rest can still be read. */
export async function* member(facts: MemberFacts, data: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  yield headersOf(facts);
  let left = wholeBlocks(facts.size);
  for await (const chunk of data) {
    left -= chunk.length;
    yield chunk;
  }
  for (; left > 0; left -= MAX_PADDING) yield Buffer.alloc(Math.min(left, MAX_PADDING));
}

/** The pax header has what the plain one cannot hold: sizes over 8 GB, fractions of seconds, and times before 1970. */
function headersOf({ mtime: seconds, ...facts }: MemberFacts): Buffer {
  const mtime = new Date(Math.min(Math.max(seconds * 1000, -MAX_TIME), MAX_TIME));
  const records = Buffer.from(new Pax({ ...facts, mtime }).encodeBody());
  const plainTime = new Date(Math.max(Math.floor(mtime.getTime() / 1000), 0) * 1000);
  const paxFacts = { path: 'PaxHeader', mode: 0o600, size: records.length };

  const headers = Buffer.alloc(BLOCK + wholeBlocks(records.length) + BLOCK);
  new Header({ ...paxFacts, type: 'ExtendedHeader', mtime: plainTime }).encode(headers, 0);
  records.copy(headers, BLOCK);
  new Header({ ...facts, type: 'File', mtime: plainTime }).encode(headers, headers.length - BLOCK);
  return headers;
}

function wholeBlocks(size: number): number {
  return Math.ceil(size / BLOCK) * BLOCK;
}

/**
 * `objects` gives those that are planned, and once `members` has ended, those that were written. A chunk of `members`
 * need last only until the next is asked for. When this resolves, the part is on the disk for good.
 */
export async function writePart(
  run: Run,
  { volume, file, ...heading }: Omit<Part, 'objects'>,
  objects: () => SavedObject[],
  members: AsyncIterable<Buffer>,
): Promise<Part> {
  const path = pathOfPart(run.session, { volume, file });
  const isCompressed = file.endsWith('.gz');
  const planned = { ...heading, objects: objects() };
  const encode = labelEncoder(planned, isCompressed);
  const start = encode(planned).length;
  let size = 0;

  async function* body(): AsyncGenerator<Buffer> {
    yield* members;
    yield Buffer.alloc(2 * BLOCK);
  }
  async function write(handle: FileHandle): Promise<void> {
    const writeBody = (chunks: AsyncIterable<Buffer>): Promise<number> => writeAll(handle, chunks, start);
    if (isCompressed) size = await pipeline(copiesOf(body()), createGzip({ chunkSize: 2 ** 18 }), writeBody);
    else size = await writeBody(inLargeWrites(body()));
    const label = encode({ ...heading, objects: objects() });
    if (label.length !== start) throw new Error('The label does not fit the room that was left for it.');
    await writeAt(handle, label, 0);
    await giveToOwnerOfContents(handle, dirname(path), objects());
  }
  await replaceFile(path, write, run.confirmLock);
  return { ...heading, objects: objects(), volume, file, size };
}

/** If root has saved nothing but the files of the volume's owner, that user must be able to restore them. */
async function giveToOwnerOfContents(
  handle: FileHandle,
  volume: string,
  objects: readonly SavedObject[],
): Promise<void> {
  const { uid, gid } = await stat(volume);
  const isAllTheirs = objects.every(({ holds, metadata }) => holds !== 'torn' && (!metadata || metadata.uid === uid));
  if (isAllTheirs && process.geteuid?.() === 0) await handle.chown(uid, gid).catch(() => undefined);
}

/** A stream keeps the chunks that it is given for some time. */
async function* copiesOf(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  for await (const chunk of chunks) yield Buffer.from(chunk);
}

/** Gathers chunks in two buffers by turns, so that one can be written while the other is filled. */
async function* inLargeWrites(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let filling = Buffer.allocUnsafe(WRITE_SIZE);
  let other = Buffer.allocUnsafe(WRITE_SIZE);
  let length = 0;
  for await (const chunk of chunks) {
    for (let done = 0; done < chunk.length;) {
      const copied = chunk.copy(filling, length, done);
      done += copied;
      length += copied;
      if (length < WRITE_SIZE) continue;
      yield filling;
      [filling, other] = [other, filling];
      length = 0;
    }
  }
  yield filling.subarray(0, length);
}

/**
 * Gives the function that makes the label's member, always of the same length. Blanks fill its JSON up. In a gzipped
 * file it is a gzip member of its own, stored and not deflated, since gzip allows several members in a row.
 */
function labelEncoder(planned: Label, isCompressed: boolean): (label: Label) => Buffer {
  const withData = planned.objects.filter(({ holds }) => holds === 'data');
  const size = wholeBlocks(Buffer.byteLength(formatLabel(planned)) + withData.length * ROOM_FOR_RESULTS + 1);
  if (size > MAX_LABEL_SIZE)
    throw new Fault(INVALID_OPERAND, 'One save cannot hold so many objects. Split the selection.');
  const headers = headersOf({ path: LABEL_MEMBER, size, mode: 0o600, mtime: Date.now() / 1000 });

  return (label) => {
    const json = Buffer.from(formatLabel(label));
    const filling = Buffer.from('\n'.padStart(size - json.length));
    const bytes = Buffer.concat([headers, json, filling]);
    return isCompressed ? gzipSync(bytes, { level: 0 }) : bytes;
  };
}
