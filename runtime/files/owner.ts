// What root makes in another user's folder goes to that user. It is made as a draft, given away through its descriptor,
// and only then named. So a kill leaves nothing of root's in the way, and no link leads to a file that was there before.
import { randomUUID } from 'node:crypto';
import fs, { constants, type Stats } from 'node:fs';
import { dirname, join } from 'node:path';
import { Fault, INTERNAL_ERROR } from '../core/error.js';
import { codeOf } from '../core/wording.js';

export const isDraft = (path: string): boolean => /\.draft-[0-9a-f-]{36}$/.test(path);

const draftFor = (path: string): string => join(dirname(path), `.draft-${randomUUID()}`);

/** The user to whom root gives a new path. A home of root's own counts as that of the owner of its store. */
export function heirOf(path: string): Stats | undefined {
  if (process.geteuid?.() !== 0) return undefined;
  const folder = fs.statSync(dirname(path));
  const owner = folder.uid === 0 ? fs.lstatSync(join(dirname(path), 'state.db'), { throwIfNoEntry: false }) : folder;
  return owner?.uid === 0 ? undefined : owner;
}

/** Makes a file unless it is there. Of several processes the first wins, and nobody sees half of the text. */
export function makeFile(path: string, mode: number, text = ''): void {
  if (fs.existsSync(path)) return;
  const heir = heirOf(path);
  const draft = draftFor(path);
  try {
    if (!heir && text === '') {
      fs.writeFileSync(path, '', { flag: 'wx', mode });
      return;
    }
    withDescriptor(fs.openSync(draft, 'wx', mode), (file) => {
      if (heir) fs.fchownSync(file, heir.uid, heir.gid);
      fs.writeFileSync(file, text, { flush: text !== '' });
    });
    fs.linkSync(draft, path);
  } catch (error) {
    if (codeOf(error) !== 'EEXIST') throw error;
  } finally {
    fs.rmSync(draft, { force: true });
  }
}

/** Makes the folders of a path that are missing, each for its owner alone, and gives them, the deepest first. */
export function makeFolders(path: string): string[] {
  if (fs.statSync(path, { throwIfNoEntry: false })?.isDirectory()) return [];
  const above = path === dirname(path) ? [] : makeFolders(dirname(path));
  const heir = heirOf(path);
  const draft = heir ? draftFor(path) : path;
  fs.mkdirSync(draft, { recursive: true, mode: 0o700 });
  if (!heir) return [path, ...above];
  try {
    const flags = constants.O_DIRECTORY | constants.O_NOFOLLOW;
    withDescriptor(fs.openSync(draft, flags), (folder) => fs.fchownSync(folder, heir.uid, heir.gid));
    fs.renameSync(draft, path);
  } catch (error) {
    fs.rmdirSync(draft);
    // Another process may have been first.
    if (!['ENOTEMPTY', 'EEXIST'].includes(codeOf(error) ?? '')) throw error;
  }
  return [path, ...above];
}

/** Throws if one of the paths is another user's, and denies this one the `access` that it needs. */
export function checkOwners(paths: string[], access = constants.R_OK): void {
  const user = process.geteuid?.();
  for (const path of paths) {
    try {
      fs.accessSync(path, access);
    } catch (cause) {
      const owner = codeOf(cause) === 'EACCES' && fs.existsSync(path) ? fs.statSync(path).uid : user;
      if (owner === user) continue;
      const remedy = `If the home is yours, have root run: chown -R ${String(user)} ${path}`;
      const finding = `${path} belongs to user ${String(owner)}, and you may not use it.`;
      throw new Fault(INTERNAL_ERROR, `${finding} ${remedy}`, { cause });
    }
  }
}

export function withDescriptor(descriptor: number, work: (descriptor: number) => void): void {
  try {
    work(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}
