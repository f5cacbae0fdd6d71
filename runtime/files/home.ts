import { randomUUID } from 'node:crypto';
import { fsyncSync, lstatSync, openSync, readdirSync, readFileSync, type BigIntStats } from 'node:fs';
import { join } from 'node:path';
import { Fault, INTERNAL_ERROR, INVALID_OPERAND } from '../core/error.js';
import type { Kept, Session } from '../core/session.js';
import { codeOf, quoted } from '../core/wording.js';
import { checkOwners, isDraft, makeFile, makeFolders, withDescriptor } from './owner.js';

/** Makes a node's home, or a folder in it, for its owner alone. */
export function makeFolder(path: string): void {
  try {
    makeFolders(path);
  } catch (cause) {
    const remedy = 'Choose a home that you may write to, with home, --home or ESY_HOME.';
    throw new Fault(INTERNAL_ERROR, `The folder ${path} cannot be made (${codeOf(cause) ?? ''}). ${remedy}`, { cause });
  }
}

/** Makes the path to a user's data, as all code must. Neither a name nor a symbolic link can lead it out of the home. */
export function pathInHome({ node }: Session, ...parts: string[]): string {
  let path = node.home;
  for (const part of parts) {
    if (/^\.{0,2}$|[/\\\0]/.test(part))
      throw new Fault(INVALID_OPERAND, `${quoted(part)} cannot be the name of a file.`);
    path = join(path, part);
    if (statOf(path)?.isSymbolicLink()) {
      throw new Fault(
        530,
        `${path} is a symbolic link, and none is followed within the home. Put the real file or folder there.`,
      );
    }
  }
  return path;
}

/** What lies at a path, if anything does. A link is not followed. */
export function statOf(path: string): BigIntStats | undefined {
  try {
    return lstatSync(path, { bigint: true, throwIfNoEntry: false });
  } catch (error) {
    if (codeOf(error) === 'ENOTDIR') return undefined;
    throw error;
  }
}

/** What a folder of the home holds, in order; nothing if it is not there. */
export function namesIn(session: Session, ...folder: string[]): string[] {
  const path = pathInHome(session, ...folder);
  const names = statOf(path)?.isDirectory() ? readdirSync(path) : [];
  return names.filter((name) => !isDraft(name)).sort();
}

/** The id by which the store knows a home. It is kept in the home, so that the home can be moved or shared. */
export function homeIdOf(session: Session): string {
  return session.keep(readHomeId).id;
}

function readHomeId(session: Session): Kept & { id: string } {
  const path = pathInHome(session, 'home-id');
  if (!statOf(path)) {
    makeFolder(session.node.home);
    makeFile(path, 0o666, `${randomUUID()}\n`);
    // Without its id, a home would come back from a power cut with an empty catalog. Windows cannot sync a folder.
    if (process.platform !== 'win32') withDescriptor(openSync(session.node.home, 'r'), fsyncSync);
  }
  checkOwners([path]);
  const id = readFileSync(path, 'utf8').trim();
  if (/^[0-9a-f-]{36}$/.test(id)) return { id, close: () => undefined };
  throw new Fault(INTERNAL_ERROR, `${path} is damaged. Restore it, or delete it to begin with an empty catalog.`);
}
