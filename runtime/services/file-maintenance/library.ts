// Finds the members of a library, which is a tar file. The tar package cannot be used for this: it does not tell where
// a member lies, and it decodes names, so that two which are not UTF-8 could be taken for one and the first be dropped.
import type { FileHandle } from 'node:fs/promises';
import { posix } from 'node:path';
import { bytesOf } from '../../files/bytes.js';

const BLOCK = 512;
const RECORD = 20 * BLOCK;

/** A member with the extended headers before it. Names are bytes, read as Latin-1. */
export interface Member {
  /** Absent for what describes the archive itself, which is always kept. */
  name: string | undefined;
  /** For a hard link: the member whose data it shares. */
  linkedTo: string | undefined;
  start: number;
  end: number;
}

/** The file is no whole tar file. The message says why. */
export class NotALibrary extends Error {}

const MAX_EXTENSION = 2 ** 20;

/** Where the fields of a tar header lie, as start and end. */
const FIELDS = {
  name: [0, 100],
  size: [124, 136],
  checksum: [148, 156],
  type: [156, 157],
  linkName: [157, 257],
  magic: [257, 263],
  prefix: [345, 500],
} as const;

/** The types of header that say more about the member after them: pax headers, and GNU's long names. */
const EXTENSION_TYPES = 'xXLK';
/** Links, devices and folders. */
const TYPES_WITHOUT_DATA = '12345';
/** Global headers, volume labels and continuations, which describe the archive and not a file. */
const ARCHIVE_TYPES = 'gVM';
const HARD_LINK = '1';
const OLD_GNU_SPARSE = 'S';

/** The bytes that say that the map of a sparse file goes on: in its header, and in each further block of the map. */
const MAP_GOES_ON_IN_HEADER = 482;
const MAP_GOES_ON_IN_BLOCK = 504;

type ReadBytes = (position: number, length: number) => Promise<Buffer>;

export async function readMembers(file: FileHandle, size: number): Promise<Member[]> {
  const read: ReadBytes = async (position, length) => {
    if (position + length > size)
      throw new NotALibrary(position === 0 ? 'it is no tar file' : `it is cut short after offset ${position}`);
    const { buffer } = await file.read(Buffer.alloc(length), 0, length, position);
    return buffer;
  };

  const members: Member[] = [];
  let extended = new Map<string, string>();
  let start = 0;
  let position = 0;
  while (position < size || position === 0) {
    const header = await read(position, BLOCK);
    if (header.every((byte) => byte === 0)) break;
    if (!hasChecksum(header))
      throw new NotALibrary(position === 0 ? 'it is no tar file' : `the header at offset ${position} is damaged`);
    const type = header.toString('latin1', ...FIELDS.type);
    const isExtension = EXTENSION_TYPES.includes(type);
    const length = dataLength(header, type, extended, position);

    position = await startOfData(read, header, type, position);
    if (isExtension) readExtension(type, await read(position, length), extended);
    position += Math.ceil(length / BLOCK) * BLOCK;
    if (position > size) throw new NotALibrary('its last member is cut short');
    if (isExtension) continue;

    members.push({ ...namesOf(header, type, extended), start, end: position });
    start = position;
    extended = new Map();
  }

  if (start < position) throw new NotALibrary('its last member is cut short');
  for await (const rest of bytesOf(file, position, size)) {
    if (rest.some((byte) => byte !== 0)) throw new NotALibrary(`other data follow its end at offset ${position}`);
  }
  return members;
}

function dataLength(header: Buffer, type: string, extended: ReadonlyMap<string, string>, position: number): number {
  if (TYPES_WITHOUT_DATA.includes(type)) return 0;
  const isExtension = EXTENSION_TYPES.includes(type);
  const paxSize = isExtension ? undefined : extended.get('size');
  const length = Number(paxSize ?? numberIn(header, ...FIELDS.size));
  const maxLength = isExtension ? MAX_EXTENSION : Number.MAX_SAFE_INTEGER;
  if (Number.isInteger(length) && length >= 0 && length <= maxLength) return length;
  throw new NotALibrary(`the size at offset ${position} is not valid`);
}

/** Where the data after a header begin. The map of an old GNU sparse file can go on in further blocks before them. */
async function startOfData(read: ReadBytes, header: Buffer, type: string, headerPosition: number): Promise<number> {
  let position = headerPosition + BLOCK;
  let mapGoesOn = type === OLD_GNU_SPARSE && header[MAP_GOES_ON_IN_HEADER] !== 0;
  while (mapGoesOn) {
    const block = await read(position, BLOCK);
    mapGoesOn = block[MAP_GOES_ON_IN_BLOCK] !== 0;
    position += BLOCK;
  }
  return position;
}

function namesOf(
  header: Buffer,
  type: string,
  extended: ReadonlyMap<string, string>,
): Pick<Member, 'name' | 'linkedTo'> {
  if (ARCHIVE_TYPES.includes(type)) return { name: undefined, linkedTo: undefined };
  const isUstar = header.toString('latin1', ...FIELDS.magic) === 'ustar\0';
  const prefix = isUstar ? textIn(header, ...FIELDS.prefix) : '';
  const nameInHeader = (prefix === '' ? '' : `${prefix}/`) + textIn(header, ...FIELDS.name);
  const name = extended.get('GNU.sparse.name') ?? extended.get('path') ?? nameInHeader;
  const linkName = extended.get('linkpath') ?? textIn(header, ...FIELDS.linkName);
  return { name: plainName(name), linkedTo: type === HARD_LINK ? plainName(linkName) : undefined };
}

/** The last version of each member, and whatever earlier one a hard link among those still needs. */
export function liveMembers(members: readonly Member[]): Member[] {
  const seen = new Set<string>();
  const needed = new Set<string>();
  const isLive = ({ name, linkedTo }: Member): boolean => {
    if (name === undefined) return true;
    if (seen.has(name) && !needed.has(name)) return false;
    needed.delete(name);
    seen.add(name);
    if (linkedTo !== undefined) needed.add(linkedTo);
    return true;
  };
  return members.toReversed().filter(isLive).reverse();
}

/** The zeros that follow the members. They fill a record, which GNU tar's `--delete` needs, unless then nothing is gained. */
export function endOf(members: readonly Member[], formerSize: number): Buffer {
  const size = members.reduce((sum, { start, end }) => sum + end - start, 0);
  const padded = Math.ceil((size + 2 * BLOCK) / RECORD) * RECORD;
  return Buffer.alloc(padded < formerSize ? padded - size : 2 * BLOCK);
}

function readExtension(type: string, data: Buffer, extended: Map<string, string>): void {
  if (type === 'L' || type === 'K') {
    extended.set(type === 'L' ? 'path' : 'linkpath', textIn(data, 0, data.length));
    return;
  }
  // Each record is "length key=value\n", its length counting all of it.
  for (let at = 0; at < data.length;) {
    const length = parseInt(data.toString('latin1', at, at + 20));
    const [, key, value] =
      length > 0 ? (/^\d+ ([^=]+)=(.*)\n$/s.exec(data.toString('latin1', at, at + length)) ?? []) : [];
    if (key === undefined || value === undefined) throw new NotALibrary('an extended header is damaged');
    extended.set(key, value);
    at += length;
  }
}

/** One spelling for `./A`, `A/` and `A`, which are extracted to the same place. A name with `..` is left as it is. */
function plainName(name: string): string {
  return name.split('/').includes('..') ? name : posix.normalize(name).replace(/(?<=.)\/$/, '');
}

/** The checksum is the sum of the header's bytes, with blanks in its own place. */
function hasChecksum(header: Buffer): boolean {
  const withBlanks = Buffer.from(header).fill(' ', ...FIELDS.checksum);
  return numberIn(header, ...FIELDS.checksum) === withBlanks.reduce((sum, byte) => sum + byte, 0);
}

function textIn(bytes: Buffer, from: number, to: number): string {
  return bytes.toString('latin1', from, to).split('\0', 1)[0] ?? '';
}

/** Reads a number, which is octal text or, if its top bit is set, binary. */
function numberIn(header: Buffer, from: number, to: number): number {
  if (header[from] !== 0x80) return parseInt(textIn(header, from, to).trim() || '0', 8);
  return header.subarray(from + 1, to).reduce((sum, byte) => sum * 256 + byte, 0);
}
