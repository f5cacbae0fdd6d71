// Which save versions an SV-OPTION means, and which have expired.
import { Fault } from '../../../core/error.js';
import { sortable } from '../save-id.js';
import { keyOf, needsEarlierCopy, type Part } from './label.js';

/** A backup class and the latest time, such as `A,240131` or `A,240131.120000`. */
const CLASS_AND_TIME = /^([A-E]),(\d{6})(?:\.(\d{6}))?$/;

/** The parts of the versions that an SV-OPTION means. `parts` are oldest first. */
export function versionsMeant(parts: readonly Part[], option: string): Part[] {
  if (option.startsWith('OBS')) return expiredAmong(parts);
  if (option === 'ALL') return [...parts];
  if (option === 'LATEST') return parts.filter(({ id }) => id === parts.at(-1)?.id);

  const [, backupClass, day, time = '235959'] = CLASS_AND_TIME.exec(option) ?? [];
  if (day !== undefined)
    return parts.filter((part) => part.backupClass === backupClass && sortable(part.id) <= sortable(day + time));

  const ids = idsIn(option);
  const missing = ids.find((id) => !parts.some((part) => part.id === id));
  if (missing !== undefined)
    throw new Fault(722, `There is no save version ${missing}. INQUIRE lists those of a directory.`);
  return parts.filter(({ id }) => ids.includes(id));
}

export function idsIn(option: string): string[] {
  return option.match(/S\.[\d.]+/g) ?? [];
}

/** The parts that are not retained. A retained version also keeps those that hold its unchanged or torn files. */
export function expiredAmong(parts: readonly Part[]): Part[] {
  const retained = new Set(parts.filter(({ retainedUntil }) => retainedUntil > Date.now()).map(({ id }) => id));
  const kept = new Set(retained);
  const newestHolders = new Map<string, string>();
  for (const { id, kind, objects } of parts) {
    for (const object of objects) {
      if (object.holds === 'data' && kind === 'SAVE') newestHolders.set(keyOf(object), id);
      else if (needsEarlierCopy(object) && retained.has(id)) kept.add(newestHolders.get(keyOf(object)) ?? id);
    }
  }
  return parts.filter(({ id }) => !kept.has(id));
}
