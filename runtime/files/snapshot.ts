// Tells whether a file has changed. Its times are not enough for that: a write through mmap can leave them as they were.
import { createHash, type Hash } from 'node:crypto';
import { fstatSync, type BigIntStats } from 'node:fs';
import type { FileHandle } from 'node:fs/promises';
import { setTimeout } from 'node:timers/promises';
import { bytesOf, openKeepingAccessTime, syncFile, withFile } from './bytes.js';
import { statOf } from './home.js';

/** A file's times advance in ticks of up to 10 ms. A second change within the tick of the first would not show. */
const CLOCK_TICK = 20;

/** The kernel writes a changed page to the disk within this many milliseconds. By default it takes half a minute. */
const MAX_DIRTY_TIME = 600_000;

const SETTLED_AT_ONCE = 16;

/** A file as it was when it was read. */
export interface Snapshot {
  stats: BigIntStats;
  digest: string;
}

/** Every digest is SHA-256, in hexadecimal. */
export function newHash(): Hash {
  return createHash('sha256');
}

export async function digestOf(chunks: AsyncIterable<Uint8Array>, signal?: AbortSignal): Promise<string> {
  const hash = newHash();
  for await (const chunk of chunks) {
    signal?.throwIfAborted();
    hash.update(chunk);
  }
  return hash.digest('hex');
}

/** Differs whenever a file has been written to or replaced, even if its size and its time of change were put back. */
export function fingerprint(stats: BigIntStats | undefined): string {
  return stats ? [stats.ino, stats.size, stats.mtimeNs, stats.ctimeNs].join(' ') : '';
}

/**
 * Gives a file's stats, at a moment from which on any further write will change its fingerprint. `settled` are
 * fingerprints from `settleFiles`; a file that still has one of them needs no more work.
 */
export async function settledStats(file: FileHandle, settled?: ReadonlySet<string>): Promise<BigIntStats> {
  const stats = fstatSync(file.fd, { bigint: true });
  if (settled?.has(fingerprint(stats))) return stats;
  const age = Date.now() - Number(stats.ctimeMs);
  if (age >= 0 && age < CLOCK_TICK) await setTimeout(CLOCK_TICK - age);
  // Only the first write to a mapped page sets the file's times. Once the page is on the disk, the next one does again.
  if (age < MAX_DIRTY_TIME) await syncFile(file, 'datasync').catch(() => undefined);
  return stats;
}

/**
 * Settles many files ahead of their use, and gives their fingerprints. That is quicker than settling each in turn while
 * a volume is being written, since every sync would wait for the volume's data. A file that fails is left out.
 */
export async function settleFiles(paths: readonly string[], signal: AbortSignal): Promise<Set<string>> {
  const settled = new Set<string>();
  const settle = async (path: string): Promise<void> => {
    const stats = await withFile(openKeepingAccessTime(path), (file) => settledStats(file));
    settled.add(fingerprint(stats));
  };
  for (let start = 0; start < paths.length; start += SETTLED_AT_ONCE) {
    signal.throwIfAborted();
    await Promise.allSettled(paths.slice(start, start + SETTLED_AT_ONCE).map(settle));
  }
  return settled;
}

/** Reads a file. Gives `undefined` if it is no plain file, or if it changed meanwhile. */
export async function takeSnapshot(path: string, signal?: AbortSignal): Promise<Snapshot | undefined> {
  if (!statOf(path)?.isFile()) return undefined;
  const snapshot = await withFile(openKeepingAccessTime(path), async (file) => {
    const stats = await settledStats(file);
    return { stats, digest: await digestOf(bytesOf(file, 0, Number(stats.size)), signal) };
  });
  return fingerprint(statOf(path)) === fingerprint(snapshot.stats) ? snapshot : undefined;
}

/** Reads a file again, and tells whether it is still as in the snapshot. */
export async function matchesSnapshot(path: string, earlier: Snapshot, signal?: AbortSignal): Promise<boolean> {
  const now = await takeSnapshot(path, signal);
  return now?.digest === earlier.digest && looksTheSame(now.stats, earlier.stats);
}

/** Unlike a fingerprint, this ignores the inode's time, which also moves when the file gains or loses a name. */
export function looksTheSame(now: BigIntStats | undefined, earlier: BigIntStats): boolean {
  const properties = ['ino', 'size', 'mtimeNs', 'mode', 'uid', 'gid'] as const;
  return properties.every((property) => now?.[property] === earlier[property]);
}
