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

export async function readMembers(file: FileHandle, size: number): Promise<Member[]> {
  const read = async (at: number, length: number): Promise<Buffer> => {
    if (at + length > size)
      throw new NotALibrary(at === 0 ? 'it is no tar file' : `it is cut short after offset ${at}`);
    return (await file.read(Buffer.alloc(length), 0, length, at)).buffer;
  };
  const members: Member[] = [];
  let extended = new Map<string, string>();
  let [start, at] = [0, 0];
  while (at < size || at === 0) {
    const header = await read(at, BLOCK);
    if (header.every((byte) => byte === 0)) break;
    if (!hasChecksum(header))
      throw new NotALibrary(at === 0 ? 'it is no tar file' : `the header at offset ${at} is damaged`);
    const type = header.toString('latin1', 156, 157);
    const isExtension = 'xXLK'.includes(type);
    const length = '12345'.includes(type)
      ? 0
      : Number((isExtension ? undefined : extended.get('size')) ?? numberIn(header, 124, 136));
    if (!Number.isSafeInteger(length) || length < 0 || (isExtension && length > MAX_EXTENSION))
      throw new NotALibrary(`the size at offset ${at} is not valid`);
    at += BLOCK;
    // The map of an old GNU sparse file can go on in further blocks.
    for (let more = type === 'S' && header[482] !== 0; more; at += BLOCK) more = (await read(at, BLOCK))[504] !== 0;
    if (isExtension) readExtension(type, await read(at, length), extended);
    at += Math.ceil(length / BLOCK) * BLOCK;
    if (at > size) throw new NotALibrary('its last member is cut short');
    if (isExtension) continue;

    const prefix = header.toString('latin1', 257, 263) === 'ustar\0' ? textIn(header, 345, 500) : '';
    const name =
      extended.get('GNU.sparse.name') ?? extended.get('path') ?? `${prefix}${prefix && '/'}${textIn(header, 0, 100)}`;
    const linkedTo = type === '1' ? plainName(extended.get('linkpath') ?? textIn(header, 157, 257)) : undefined;
    members.push({ name: 'gVM'.includes(type) ? undefined : plainName(name), linkedTo, start, end: at });
    [start, extended] = [at, new Map<string, string>()];
  }
  if (start < at) throw new NotALibrary('its last member is cut short');
  for await (const rest of bytesOf(file, at, size)) {
    if (rest.some(Boolean)) throw new NotALibrary(`other data follow its end at offset ${at}`);
  }
  return members;
}

/** The last version of each member, and whatever earlier one a hard link among those still needs. */
export function liveMembers(members: readonly Member[]): Member[] {
  const [seen, needed] = [new Set<string>(), new Set<string>()];
  const isLive = ({ name, linkedTo }: Member): boolean => {
    if (name === undefined) return true;
    if (!needed.delete(name) && seen.has(name)) return false;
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

/** `./A`, `A/` and `A` are extracted to the same place. With `..` in a name, that is not certain. */
function plainName(name: string): string {
  return name.split('/').includes('..') ? name : posix.normalize(name).replace(/(?<=.)\/$/, '');
}

function hasChecksum(header: Buffer): boolean {
  return (
    numberIn(header, 148, 156) ===
    header.reduce((sum, byte, index) => sum + (index >= 148 && index < 156 ? 32 : byte), 0)
  );
}

function textIn(bytes: Buffer, from: number, to: number): string {
  return bytes.toString('latin1', from, to).split('\0', 1)[0] ?? '';
}

/** Octal, or with the top bit set, binary. */
function numberIn(header: Buffer, from: number, to: number): number {
  if (header[from] !== 0x80) return parseInt(textIn(header, from, to).trim() || '0', 8);
  return header.subarray(from + 1, to).reduce((sum, byte) => sum * 256 + byte, 0);
}
