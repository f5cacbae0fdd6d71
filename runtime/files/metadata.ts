// Gives a copy the owner, access rights and time of its original. Nobody ever gains access through a copy.
import { futimesSync, type BigIntStats } from 'node:fs';
import type { FileHandle } from 'node:fs/promises';
import { dirname } from 'node:path';
import { copyAcl, pathsWithAcl } from './acl.js';

/** The bits of a mode that give rights to the owner. */
export const OWNER_ONLY = 0o700;

export interface Metadata {
  mode: number;
  uid: number;
  gid: number;
  /** In seconds since 1970, to the microsecond. */
  mtime: number;
}

export function metadataOf({ mode, uid, gid, mtimeNs }: BigIntStats): Metadata {
  return { mode: Number(mode) & 0o777, uid: Number(uid), gid: Number(gid), mtime: secondsOf(mtimeNs) };
}

export function secondsOf(nanoseconds: bigint): number {
  return Number(nanoseconds / 1000n) / 1e6;
}

/** Node takes a negative number of seconds to mean "now", but reads the same number in a string as a time before 1970. */
export function asFileTime(seconds: number): string {
  return String(seconds);
}

interface ApplyOptions {
  /** The file whose ACL, or lack of one, the new file is to get. */
  aclFrom?: string | undefined;
  /** In seconds since 1970. Default: now. */
  atime?: number;
}

/** Sets what we may of a new file's metadata. Where the group or the ACL cannot be kept, the rights are narrowed. */
export async function applyMetadata(
  file: FileHandle,
  { mode, uid, gid, mtime }: Metadata,
  { aclFrom, atime = Date.now() / 1000 }: ApplyOptions = {},
): Promise<void> {
  // Only root can give a file away, but others can still choose among their own groups.
  await file
    .chown(uid, gid)
    .catch(() => file.chown(-1, gid))
    .catch(() => undefined);
  const hasSameGroup = (await file.stat()).gid === gid;
  if (aclFrom === undefined) {
    await file.chmod(hasSameGroup ? mode : forAnotherGroup(mode));
  } else {
    // With an ACL, the group bits of a mode are only an upper limit. Without it they would become the group's rights.
    const hasSameAcl = hasSameGroup && (await copyAcl(aclFrom, file));
    await file.chmod(hasSameAcl ? mode : mode & OWNER_ONLY);
  }
  // The handles of Yarn's Plug'n'Play lack utimes.
  futimesSync(file.fd, asFileTime(atime), asFileTime(mtime));
}

/** Under another group, users move between "group" and "others". So both get only the rights that both had. */
export function forAnotherGroup(mode: number): number {
  const common = (mode >> 3) & mode & 0o7;
  return (mode & OWNER_ONLY) | (common << 3) | common;
}

/** Gives the file that is being written for `target` all the metadata of `source`. */
export async function copyMetadata(
  source: { path: string; stats: BigIntStats },
  target: { path: string; file: FileHandle },
  log: (line: string) => void,
): Promise<void> {
  // A new file inherits the ACL of its folder, which the source may not have.
  const withAcl = await pathsWithAcl([source.path, dirname(target.path)], log);
  await applyMetadata(target.file, metadataOf(source.stats), {
    aclFrom: withAcl.size > 0 ? source.path : undefined,
    atime: secondsOf(source.stats.atimeNs),
  });
}
