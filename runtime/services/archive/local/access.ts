// What a caller may see of the save versions that others wrote, and how far it may rely on them.
import { Fault } from '../../../core/error.js';
import type { Session } from '../../../core/session.js';
import { TSOS, type FullName } from '../../catalog-update/file-name.js';
import { actsAs, mayList } from '../../catalog-update/pubset.js';
import { nameIn, needsEarlierCopy, type Part, type SavedObject } from './label.js';
import type { Run } from './run.js';

export function mayRead(session: Session, { owner, shared }: Part): boolean {
  return shared || actsAs(session, owner);
}

export function checkAccess({ session, action }: Run, part: Part): void {
  const { id, owner, password } = part;
  if (!mayRead(session, part))
    throw new Fault(530, `${owner} wrote the save version ${id} without SHARE=YES, and you are ${session.user}.`);
  if (password === undefined || action.function === 'LIST') return;
  if (!action.savePassword?.matches(password))
    throw new Fault(531, `The save version ${id} is protected. Give its SAVE-PASSWORD.`);
}

/**
 * A part with only those objects that the caller may know of. A copy is as private as its file was, unless the file's
 * owner has handed it over in a shared export.
 */
export function visibleIn(session: Session, part: Part): Part {
  const isVisible = (object: SavedObject): boolean => {
    const file = nameIn(object);
    // The caller's own copy in a closed version of TSOS refuses a restore, which would else take an older one in silence.
    if (!mayRead(session, part)) return part.owner === TSOS && file.user === session.user && !needsEarlierCopy(object);
    const isHandedOver = part.kind === 'EXPORT' && file.user === part.owner;
    return isHandedOver || mayList(session, file, object.attributes);
  };
  return { ...part, objects: part.objects.filter(isVisible) };
}

/** Whether a copy was written by none of the file's owner, the caller and TSOS. */
export function isForeign({ user }: Session, file: FullName, { owner }: Part): boolean {
  return ![file.user, user, TSOS].includes(owner);
}
