// Makes one folder a copy of another. A second pass copies only what has changed since the first.
import type { BigIntStats } from 'node:fs';
import { lchown, mkdir, open, readdir, readlink, rm, stat, symlink, type FileHandle } from 'node:fs/promises';
import { join } from 'node:path';
import { codeOf } from '../core/wording.js';
import { pathsWithAcl } from '../files/acl.js';
import { bytesOf, openData, openKeepingAccessTime, syncFile, withFile, writeAll } from '../files/bytes.js';
import { statOf } from '../files/home.js';
import { applyMetadata, metadataOf, OWNER_ONLY, secondsOf } from '../files/metadata.js';
import { digestOf, fingerprint, settledStats } from '../files/snapshot.js';

/** How often a file is copied before we give up on one that keeps changing. */
const MAX_TRIES = 5;

const SETGID_AND_STICKY = 0o3000;

export interface Totals {
  files: number;
  bytes: number;
  /** A sentence for each thing that was not copied, or not whole. */
  problems: string[];
}

export class Mirror {
  readonly #source: string;
  readonly #target: string;
  readonly #isLeftOut: (relativePath: string) => boolean;
  readonly #log: (line: string) => void;
  /** The fingerprint that each file had when it was copied, by relative path. */
  readonly #copied = new Map<string, string>();
  #folders = new Map<string, { stats: BigIntStats; hasAcl: boolean }>();
  #totals: Totals = { files: 0, bytes: 0, problems: [] };

  /** What `isLeftOut` accepts is touched in neither folder. */
  constructor(
    source: string,
    target: string,
    isLeftOut: (relativePath: string) => boolean,
    log: (line: string) => void,
  ) {
    this.#source = source;
    this.#target = target;
    this.#isLeftOut = isLeftOut;
    this.#log = log;
  }

  async update(): Promise<Totals> {
    this.#totals = { files: 0, bytes: 0, problems: [] };
    const hasAcl = (await pathsWithAcl([this.#source, this.#target], this.#log)).size > 0;
    this.#folders = new Map([['', { stats: await stat(this.#source, { bigint: true }), hasAcl }]]);
    await this.#copyFolder('');
    return this.#totals;
  }

  /** Gives the folders their owners and modes, after which we may no longer be able to write to them, and syncs them. */
  async finish(): Promise<void> {
    for (const [path, { stats, hasAcl }] of [...this.#folders].reverse()) {
      const metadata = metadataOf(stats);
      metadata.mode |= Number(stats.mode) & SETGID_AND_STICKY;
      if (hasAcl) metadata.mode &= OWNER_ONLY;
      if (process.platform === 'win32') continue;
      await withFile(openData(join(this.#target, path)), async (folder) => {
        // The top folder may have been made for us by another user.
        if ([0, (await folder.stat()).uid].includes(process.geteuid?.() ?? 0)) await applyMetadata(folder, metadata);
        await syncFile(folder);
      });
    }
  }

  async #copyFolder(folder: string): Promise<void> {
    const pathsIn = async (root: string): Promise<string[]> => {
      const names = await readdir(join(root, folder));
      return names.map((name) => join(folder, name)).filter((path) => !this.#isLeftOut(path));
    };
    const paths = await pathsIn(this.#source);
    const present = new Set(paths);
    for (const path of await pathsIn(this.#target)) {
      if (!present.has(path)) await this.#remove(path);
    }

    const targetFolder = join(this.#target, folder);
    const withAcl = await pathsWithAcl([targetFolder, ...paths.map((path) => join(this.#source, path))], this.#log);
    for (const path of paths) {
      const hasAcl = withAcl.has(join(this.#source, path)) || withAcl.has(targetFolder);
      try {
        await this.#copyEntry(path, hasAcl);
      } catch (error) {
        await this.#passOver(path, error);
      }
    }
  }

  /** What has been deleted meanwhile is no loss, and what we may not read is reported. Any other failure ends the work. */
  async #passOver(path: string, error: unknown): Promise<void> {
    const code = codeOf(error) ?? '';
    const concernsSource = (error as NodeJS.ErrnoException).path === join(this.#source, path);
    if (!concernsSource || !['ENOENT', 'EACCES', 'EPERM'].includes(code)) throw error;
    await this.#remove(path);
    this.#folders.delete(path);
    if (code !== 'ENOENT') this.#totals.problems.push(`${path} cannot be read (${code}), and was left out.`);
  }

  async #copyEntry(path: string, hasAcl: boolean): Promise<void> {
    const source = join(this.#source, path);
    const target = join(this.#target, path);
    const stats = statOf(source);
    if (stats?.isDirectory()) {
      if (!statOf(target)?.isDirectory()) await this.#remove(path);
      await mkdir(target, { recursive: true, mode: 0o700 });
      this.#folders.set(path, { stats, hasAcl });
      await this.#copyFolder(path);
    } else if (stats?.isFile()) {
      if (this.#copied.get(path) !== fingerprint(stats)) await this.#copyFile(path, hasAcl);
      this.#totals.files++;
      this.#totals.bytes += Number(statOf(target)?.size);
    } else if (stats?.isSymbolicLink()) {
      await this.#remove(path);
      await symlink(await readlink(source), target);
      await lchown(target, Number(stats.uid), Number(stats.gid)).catch(() => undefined);
    } else {
      await this.#remove(path);
      if (stats) this.#log(`${path} is a pipe, socket or device, and was left out.`);
      else if (path.includes('\ufffd'))
        this.#totals.problems.push(`${path} has a name that is not UTF-8, and was left out.`);
    }
  }

  async #copyFile(path: string, hasAcl: boolean): Promise<void> {
    const source = join(this.#source, path);
    for (let tries = 0; tries < MAX_TRIES; tries++) {
      await this.#remove(path);
      const stats = await withFile(openKeepingAccessTime(source), (original) =>
        withFile(open(join(this.#target, path), 'wx+', 0o600), (copy) =>
          copyWhole(original, copy, hasAcl ? source : undefined),
        ),
      );
      if (!stats) continue;
      this.#copied.set(path, fingerprint(stats));
      return;
    }
    this.#totals.problems.push(`${path} kept changing while it was being copied, so its copy may be torn.`);
  }

  async #remove(path: string): Promise<void> {
    this.#copied.delete(path);
    await rm(join(this.#target, path), { recursive: true, force: true });
  }
}

/** Gives the stats of the original, or `undefined` if the copy may be torn. An original that only grew leaves it whole. */
async function copyWhole(
  original: FileHandle,
  copy: FileHandle,
  aclFrom: string | undefined,
): Promise<BigIntStats | undefined> {
  const stats = await settledStats(original);
  const data = (): AsyncIterable<Buffer> => bytesOf(original, 0, Number(stats.size));
  const size = await writeAll(copy, data());
  const isUntouched = fingerprint(await original.stat({ bigint: true })) === fingerprint(stats);
  const isWhole = isUntouched || (await digestOf(data())) === (await digestOf(bytesOf(copy)));
  await applyMetadata(copy, metadataOf(stats), { aclFrom, atime: secondsOf(stats.atimeNs) });
  await syncFile(copy);
  return isWhole && size === Number(stats.size) ? stats : undefined;
}
