// What a restore does to the catalog.
import { changeAttributes, DEFAULTS, readAttributes, type Attributes } from '../../catalog-update/attributes.js';
import { groupOf, splitGeneration, type FullName } from '../../catalog-update/file-name.js';
import { generationsOf } from '../../catalog-update/pubset.js';
import type { Session } from '../../../core/session.js';
import { statOf } from '../../../files/home.js';
import { nameIn } from './label.js';
import type { RestoreItem } from './restore-candidates.js';

/** One file was left as it is, and the restore can go on. The message says why. */
export class NotRestored extends Error {}

const isGeneration = ({ name }: FullName): boolean => splitGeneration(name).number !== undefined;

/** Whether a generation group has the name that a saved file is to get. */
export async function isGroup(session: Session, target: FullName, saved: Attributes = DEFAULTS): Promise<boolean> {
  const known = isGeneration(target) ? undefined : await readAttributes(session, (table) => table.find(target));
  if (!known) return false;
  return generationsOf(session, target).length > 0 || (known.fggGenerations > 0 && saved.fggGenerations === 0);
}

/**
 * Gives a file its saved attributes once `replace` has put its data in place. That calls `protect` just before, so that a
 * crash leaves whichever data are there under the passwords of both.
 */
export async function withAttributes(
  session: Session,
  item: RestoreItem,
  replace: (protect: () => Promise<void>) => Promise<void>,
): Promise<void> {
  const { object, target, path } = item;
  const old = await readAttributes(session, (table) => table.find(target));
  const saved = savedFor(item);
  const hasAttributes = object.shelf === 'pubsets' && (old !== undefined || saved !== undefined);
  // A generation does not change the attributes of a group that is there already.
  const joinsGroup = old !== undefined && isGeneration(target);
  const group = groupOf(target);
  const staysAsItIs =
    item.isForeign && (old !== undefined || statOf(path) !== undefined || generationsOf(session, group).length > 0);
  if (!hasAttributes || joinsGroup || staysAsItIs) return replace(() => Promise.resolve());

  const put = (attributes: Attributes | undefined): Promise<void> =>
    changeAttributes(session, (table) => table.put(target, attributes));
  const inode = statOf(path)?.ino;
  let isProtected = false as boolean;
  const protect = (): Promise<void> => {
    isProtected = true;
    return put(inode === undefined ? saved : stricter(old, saved));
  };
  try {
    await replace(protect);
  } catch (error) {
    const isReplaced = !(error instanceof NotRestored) && statOf(path)?.ino !== inode;
    if (isProtected) await put(isReplaced ? saved : old);
    throw error;
  }
  if (inode !== undefined) await put(saved);
}

/** The saved attributes as they apply under the new name. A generation that gets a plain name leaves its group behind. */
function savedFor({ object, entry, file, target, isForeign }: RestoreItem): Attributes | undefined {
  const { attributes } = entry?.object ?? object;
  if (!attributes) return undefined;
  // Others can save a file only while it is shared, so their copy does not tell whether its owner still wants that.
  const share = isForeign && nameIn(object).user === file.user ? 'NO' : attributes.share;
  const leaves = isGeneration(file) && !isGeneration(target);
  return leaves ? { ...attributes, share, fggBase: 0, fggGenerations: 0 } : { ...attributes, share };
}

function stricter(old: Attributes = DEFAULTS, saved: Attributes = DEFAULTS): Attributes {
  return {
    ...old,
    share: saved.share === 'YES' ? old.share : 'NO',
    passwords: { ...saved.passwords, ...old.passwords },
  };
}
