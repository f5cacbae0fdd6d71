// What FROM-OPTION makes available: for each object, the part that holds its newest copy.
import { TSOS, type FullName } from '../../catalog-update/file-name.js';
import { Fault, INVALID_OPERAND } from '../../../core/error.js';
import type { Session } from '../../../core/session.js';
import { listed } from '../../../core/wording.js';
import { sortable, STAMP } from '../save-id.js';
import { openDirectory } from './directory.js';
import { keyOf, nameIn, oldestFirst, type Part, type SavedObject } from './label.js';
import type { Run } from './run.js';
import { partsOn } from './volume.js';

export interface RestoreCandidate {
  file: FullName;
  object: SavedObject;
  part: Part;
  /** The id of a later version whose copy of the object is torn, if that is why this one is offered. */
  inPlaceOf?: string;
}

/** The parts that an action's directory or volumes hold, oldest first. */
export async function partsFor({ session, action }: Run): Promise<Part[]> {
  const { function: verb, volserArray: volumes, saveId } = action;
  const directory = await openDirectory(session, action);
  if (!volumes && !directory)
    throw new Fault(
      INVALID_OPERAND,
      `With no DIRECTORY, ${verb} needs the volumes: give VOLSER-ARRAY, with VSN-LIST in FROM-OPTION.`,
    );
  const all = volumes
    ? (await Promise.all([...new Set(volumes)].map((volume) => partsOn(session, volume, saveId)))).flat()
    : (directory?.parts ?? []);
  const kind = { RESTORE: 'SAVE', IMPORT: 'EXPORT' }[verb as string];
  const parts = oldestFirst(all.filter((part) => part.kind === (kind ?? part.kind)));
  if (parts.some(({ id }) => id === (saveId ?? id))) return parts;
  const hint =
    all.length > parts.length
      ? 'RESTORE reads what SAVE wrote, and IMPORT what EXPORT wrote.'
      : 'Check the id and the volumes.';
  throw new Fault(
    722,
    `There is no save version ${saveId ?? `for ${verb}`} in ${volumes ? listed(volumes) : (directory?.name ?? '')}. ${hint}`,
  );
}

export async function restoreCandidates(run: Run): Promise<RestoreCandidate[]> {
  const { fromOption = 'LATEST', saveId } = run.action;
  const time = new RegExp(STAMP).exec(fromOption)?.[0];
  const byState = fromOption.includes('STATE');
  // Beside an id, a time says how far back to look for unchanged files. Alone, it is the moment to go back to.
  const [earliest, latest] = saveId === undefined ? [undefined, time] : [byState ? time : saveId, saveId];
  const parts = (await partsFor(run)).filter(
    ({ id }) => id === saveId || (sortable(id) >= sortable(earliest ?? id) && sortable(id) <= sortable(latest ?? id)),
  );
  if (parts.length === 0)
    throw new Fault(722, `There is no save version as early as ${fromOption}. Give a later date.`);

  const offers = new Map<string, RestoreCandidate>();
  for (const part of parts) {
    for (const object of part.objects)
      offers.set(keyOf(object), superseded(offers.get(keyOf(object)), { file: nameIn(object), object, part }));
  }
  if (!byState) return [...offers.values()];
  const last = parts.filter(({ id }) => id === parts.at(-1)?.id);
  return last.flatMap(({ objects }) => objects.flatMap((object) => offers.get(keyOf(object)) ?? []));
}

/** An object that is recorded as unchanged or torn stays on offer if no data are in reach, so that a restore can say so. */
function superseded(older: RestoreCandidate | undefined, newer: RestoreCandidate): RestoreCandidate {
  const { holds, attributes, state, digest } = newer.object;
  if (holds === 'data' || older?.object.holds !== 'data') return newer;
  if (holds === 'entry') return { ...older, object: { ...older.object, attributes } };
  if (holds === 'torn') return { ...older, inPlaceOf: newer.part.id };
  return state === older.object.state && digest === older.object.digest ? older : newer;
}

export function mayRead({ user }: Session, { owner, shared }: Part): boolean {
  return shared || user === owner || user === TSOS;
}

export function checkAccess({ session, action }: Run, part: Part): void {
  const { id, owner, password } = part;
  if (!mayRead(session, part))
    throw new Fault(530, `${owner} wrote the save version ${id} without SHARE=YES, and you are ${session.user}.`);
  if (password !== undefined && action.function !== 'LIST' && !action.savePassword?.matches(password)) {
    throw new Fault(531, `The save version ${id} is protected. Give its SAVE-PASSWORD.`);
  }
}
