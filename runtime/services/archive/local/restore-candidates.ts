// What FROM-OPTION makes available to a restore: for each object, the part that holds its newest copy.
import { Fault, INVALID_OPERAND } from '../../../core/error.js';
import { listed } from '../../../core/wording.js';
import type { FullName } from '../../catalog-update/file-name.js';
import type { ActionStep } from '../plan.js';
import { sortable, STAMP } from '../save-id.js';
import { checkAccess, isForeign, mayRead, visibleIn } from './access.js';
import { directoryIfNamed } from './directory.js';
import { keyOf, nameIn, oldestFirst, withId, type Part, type SavedObject } from './label.js';
import { report, type Run } from './run.js';
import { inTurns } from './turns.js';
import { partsOnAll } from './volume.js';

export interface RestoreCandidate {
  file: FullName;
  object: SavedObject;
  part: Part;
  /** The id of a later version whose copy of the object is torn, if that is why this one is the candidate. */
  inPlaceOf?: string;
  /** A later record of its catalog entry alone, whose attributes it gets. */
  entry?: RestoreCandidate;
}

/** A copy that is to be restored, and where to. */
export interface RestoreItem extends RestoreCandidate {
  target: FullName;
  path: string;
  isNamed: boolean;
  /** Another ordinary user wrote the copy, so it leaves the protection of a file that exists as it is. */
  isForeign: boolean;
}

/** The kind of save version that an action reads. LIST reads both. */
const KIND_READ: Partial<Record<ActionStep['function'], Part['kind']>> = { RESTORE: 'SAVE', IMPORT: 'EXPORT' };

/** The parts that an action's directory or volumes hold, oldest first, as far as the caller may know them. */
export async function partsFor(run: Run): Promise<Part[]> {
  const { session, action } = run;
  const { function: verb, volserArray: volumes, saveId } = action;
  const directory = await directoryIfNamed(session, action);
  if (!volumes && !directory) {
    const remedy = 'give VOLSER-ARRAY, with VSN-LIST in FROM-OPTION.';
    throw new Fault(INVALID_OPERAND, `With no DIRECTORY, ${verb} needs the volumes: ${remedy}`);
  }
  const all = volumes ? await partsOnAll(session, volumes, saveId) : (directory?.parts ?? []);
  const kind = KIND_READ[verb];
  const parts = kind === undefined ? all : all.filter((part) => part.kind === kind);
  const meant = withId(parts, saveId);
  if (meant.some((part) => mayRead(session, part))) return oldestFirst(parts).map((part) => visibleIn(session, part));
  for (const part of meant) checkAccess(run, part);

  const place = volumes ? listed(volumes) : (directory?.name ?? '');
  const hasOtherKind = all.length > parts.length;
  const hint = hasOtherKind
    ? 'RESTORE reads what SAVE wrote, and IMPORT what EXPORT wrote.'
    : 'Check the id and the volumes.';
  throw new Fault(722, `There is no save version ${saveId ?? `for ${verb}`} in ${place}. ${hint}`);
}

/** What another user saved of a file is a candidate of its own, so that it never mixes with the owner's versions. */
export async function restoreCandidates(run: Run): Promise<RestoreCandidate[]> {
  const { session } = run;
  const { fromOption = 'LATEST', saveId } = run.action;
  const parts = (await partsFor(run)).filter(({ id }) => isWithinReach(id, fromOption, saveId));
  if (parts.length === 0)
    throw new Fault(722, `There is no save version as early as ${fromOption}. Give a later date.`);

  const candidates = new Map<string, RestoreCandidate>();
  for await (const part of inTurns(parts)) {
    for await (const object of inTurns(part.objects)) {
      const file = nameIn(object);
      const key = `${keyOf(object)} ${isForeign(session, file, part) ? part.owner : ''}`;
      candidates.set(key, combine(candidates.get(key), { file, object, part }));
    }
  }
  if (!fromOption.includes('STATE')) return [...candidates.values()];

  // STATE limits a restore to the objects that the last version knew.
  const last = withId(parts, saveId).findLast((part) => mayRead(session, part));
  if (last) report(run, `The state is that of ${last.id}.`);
  const known = new Set(withId(parts, last?.id).flatMap(({ objects }) => objects.map(keyOf)));
  return [...candidates.values()].filter(({ object }) => known.has(keyOf(object)));
}

/** A time that stands alone is the moment to go back to. After `SVID,STATE` it says how far back to look. */
function isWithinReach(id: string, fromOption: string, saveId: string | undefined): boolean {
  const time = new RegExp(STAMP).exec(fromOption)?.[0];
  if (saveId === undefined) return time === undefined || sortable(id) <= sortable(time);
  if (id === saveId) return true;
  if (!fromOption.includes('STATE') || sortable(id) > sortable(saveId)) return false;
  return time === undefined || sortable(id) >= sortable(time);
}

/**
 * The candidate that results when a later version records an object too. One that is recorded as unchanged or torn stays
 * a candidate if no data are within reach, so that a restore can say so.
 */
function combine(older: RestoreCandidate | undefined, newer: RestoreCandidate): RestoreCandidate {
  const { holds, state, digest } = newer.object;
  if (holds === 'data' || older?.object.holds !== 'data') return newer;
  if (holds === 'entry') return { ...older, entry: newer };
  if (holds === 'torn') return { ...older, inPlaceOf: newer.part.id };
  const isSameCopy = state === older.object.state && digest === older.object.digest;
  return isSameCopy ? older : newer;
}
