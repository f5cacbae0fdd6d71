// BS2000 files and job variables, as they lie in the home.
import { Fault } from '../../core/error.js';
import type { Session } from '../../core/session.js';
import { listed } from '../../core/wording.js';
import { namesIn, pathInHome, statOf } from '../../files/home.js';
import { passwordsOpen, type Attributes, type AttributeTable } from './attributes.js';
import {
  DEFAULT_CATID,
  fullText,
  generationName,
  parseFullName,
  splitGeneration,
  TSOS,
  type FileName,
  type FullName,
} from './file-name.js';
import { inOrderOfAge, numberAfter } from './generations.js';
import type { Password } from './password.js';

/** The folder of the home that a kind of object lies in. */
export type Shelf = 'pubsets' | 'job-variables';

export function pathOf(session: Session, { catid, user, name }: FullName, shelf: Shelf = 'pubsets'): string {
  return pathInHome(session, shelf, catid, user, name);
}

/** Fills in the default catalog id and the caller's user id. */
export function completed({ user }: Session, name: FileName): FullName {
  return { catid: name.catid ?? DEFAULT_CATID, user: name.user ?? user, name: name.name };
}

/** Refuses a user id that does not exist. It exists if it has a folder. */
export function checkUser(session: Session, { catid, user }: FullName): void {
  const exists = (shelf: Shelf): boolean => statOf(pathInHome(session, shelf, catid, user))?.isDirectory() ?? false;
  if (!exists('pubsets') && !exists('job-variables')) {
    throw new Fault(
      733,
      `There is no user ${user} on pubset ${catid}. Make the folder pubsets/${catid}/${user} in the home, or name another user.`,
    );
  }
}

/** Whether the caller has an owner's rights over a file, a save version or a queued run. */
export function actsAs({ user }: Session, owner: string): boolean {
  return user === owner || user === TSOS;
}

/** Whether the caller may know of a file. Other users see only what is shared, which a job variable never is. */
export function mayList(session: Session, file: FullName, attributes: Attributes | undefined): boolean {
  return actsAs(session, file.user) || attributes?.share === 'YES';
}

export function checkOwner(session: Session, file: FullName): void {
  if (!actsAs(session, file.user))
    throw new Fault(
      530,
      `Only ${listed([...new Set([file.user, TSOS])])} may change ${fullText(file)}, and you are ${session.user}.`,
    );
}

export function checkPassword(file: FullName, attributes: Attributes, password: Password | undefined): void {
  if (passwordsOpen(attributes, 'write', password ? [password] : [])) return;
  throw new Fault(531, `${fullText(file)} is protected. Give its strongest password in PASSWORD.`);
}

/** What lies in a user's folder under a valid name. */
export function filesOf(
  session: Session,
  { catid, user }: Omit<FullName, 'name'>,
  shelf: Shelf = 'pubsets',
): FullName[] {
  return namesIn(session, shelf, catid, user).flatMap((name) => parseFullName(fullText({ catid, user, name })) ?? []);
}

/** The numbers of a group's generations, oldest first. */
export function generationsOf(session: Session, group: FullName): number[] {
  const all = namesIn(session, 'pubsets', group.catid, group.user).map(splitGeneration);
  return inOrderOfAge(
    all.flatMap(({ group: name, number }) => (name === group.name && number ? [number] : [])),
    (number) => number,
  );
}

/** The file that a name stands for. A relative generation counts from the group's base, or if it has none, its newest. */
export async function resolveFile(session: Session, table: AttributeTable, name: FileName): Promise<FullName> {
  const file = completed(session, name);
  const { suffix } = name;
  if (suffix === undefined) return file;
  if (suffix.startsWith('*')) return { ...file, name: generationName(file.name, Number(suffix.slice(1))) };
  const asGiven = { ...file, name: `${file.name}(${suffix})` };
  const group = await table.get(file);
  if (!/^[+-]/.test(suffix) || !mayList(session, file, group)) return asGiven;
  const base = group.fggBase > 0 ? group.fggBase : (generationsOf(session, file).at(-1) ?? 0);
  if (base === 0 && Number(suffix) <= 0) return asGiven;
  return { ...file, name: generationName(file.name, numberAfter(base, Number(suffix))) };
}
