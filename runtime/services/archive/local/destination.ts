// Decides where a SAVE or EXPORT writes, and under which id.
import { Fault, INVALID_OPERAND } from '../../../core/error.js';
import type { Session } from '../../../core/session.js';
import { namesIn } from '../../../files/home.js';
import { DAY } from '../../catalog-update/attributes.js';
import { actsAs } from '../../catalog-update/pubset.js';
import { freeVolumes, type Directory } from './directory.js';
import { LABEL_FORMAT, oldestFirst, withId, type Part } from './label.js';
import { nextId } from './records.js';
import type { Run } from './run.js';
import { DEFAULT_BACKUP_CLASS } from './save-sources.js';
import { partsOnAll } from './volume.js';

type PartNumber = Pick<Part, 'id' | 'part'>;

/** The label of the part to write, but for its objects. With CONTINUE, it takes over what the action leaves open. */
export async function newPart(run: Run, directory: Directory | undefined): Promise<Omit<Part, 'objects'>> {
  const { session, action } = run;
  const earlier = action.continue === undefined ? undefined : await partToContinue(run, directory);
  const volume = chooseVolume(run, directory, earlier);
  const { id, part } = await unusedNumber(session, volume, earlier);
  const retainedUntil = action.retentionPeriod ? Date.now() + action.retentionPeriod * DAY : 0;
  const shared = action.share === undefined ? (earlier?.shared ?? false) : action.share === 'YES';
  // A shared export hands over its owner's private files, so TSOS does not write one in another's name.
  const handsOver = shared && action.function === 'EXPORT';
  return {
    format: LABEL_FORMAT,
    id,
    part,
    written: earlier ? await nextId(session, 'S') : id,
    kind: action.function === 'SAVE' ? 'SAVE' : 'EXPORT',
    owner: earlier && !handsOver ? earlier.owner : session.user,
    shared,
    backupClass: action.backupType ?? DEFAULT_BACKUP_CLASS,
    retainedUntil: Math.max(retainedUntil, earlier?.retainedUntil ?? 0),
    password: action.savePassword?.hash() ?? earlier?.password,
    volume,
    file: tarNameOf({ id, part }) + (action.compress === 'YES' ? '.gz' : ''),
  };
}

function tarNameOf({ id, part }: PartNumber): string {
  return part > 1 ? `${id}-${part}.tar` : `${id}.tar`;
}

/** A volume can come from another home, or outlive its store, and then hold ids that we have not given out. */
async function unusedNumber(session: Session, volume: string, earlier: Part | undefined): Promise<PartNumber> {
  const present = namesIn(session, 'tapes', volume);
  for (let tries = 1; ; tries++) {
    const number = earlier
      ? { id: earlier.id, part: earlier.part + tries }
      : { id: await nextId(session, 'S'), part: 1 };
    if (!present.some((name) => name.startsWith(tarNameOf(number)))) return number;
  }
}

/** The last part of the version that CONTINUE names, with the highest part number that the version has anywhere. */
async function partToContinue({ session, action }: Run, directory: Directory | undefined): Promise<Part> {
  const { saveId, continueVolserArray: volumes } = action;
  if (!volumes && !directory)
    throw new Fault(INVALID_OPERAND, 'CONTINUE=SVID needs a DIRECTORY, or the volumes in CONTINUE-VOLSER-ARRAY.');
  const recorded = directory?.parts ?? [];
  const parts = volumes ? await partsOnAll(session, volumes, saveId) : recorded;
  const meant = oldestFirst(withId(parts, saveId)).filter(({ kind }) => kind === action.function);
  const last = meant.findLast(({ owner }) => owner === session.user) ?? meant.at(-1);
  if (!last) {
    const remedy = 'Check SAVE-ID and the volumes.';
    throw new Fault(722, `There is no ${action.function} ${saveId ?? 'version'} there to continue. ${remedy}`);
  }

  checkVersionOwner(session, last);
  if (last.password !== undefined && action.savePassword?.matches(last.password) === false)
    throw new Fault(531, `The save version ${last.id} has another SAVE-PASSWORD. Give that, or none.`);
  const numbers = withId(recorded, last.id).map(({ part }) => part);
  return { ...last, part: Math.max(last.part, ...numbers) };
}

export function checkVersionOwner(session: Session, { id, owner }: Part): void {
  if (!actsAs(session, owner))
    throw new Fault(530, `The save version ${id} belongs to ${owner}, and you are ${session.user}.`);
}

/** With no operator to ask, a volume that is not named is the one to continue, a free one of the pool, or a new one. */
function chooseVolume({ session, action }: Run, directory: Directory | undefined, earlier: Part | undefined): string {
  const [named] = action.volserArray ?? [];
  if (named !== undefined) return named;
  if (earlier && action.tapes === undefined) return earlier.volume;
  const [free] = directory && action.tapes !== 'OPERATOR' ? freeVolumes(directory) : [];
  if (free !== undefined) return free;
  if (action.tapes === 'POOL')
    throw new Fault(INVALID_OPERAND, 'TAPES=POOL needs a DIRECTORY with a free volume. Add one with POOL.');

  const taken = new Set([...namesIn(session, 'tapes'), ...(directory?.pool ?? [])]);
  for (let number = 1; ; number++) {
    const volume = `T${String(number).padStart(5, '0')}`;
    if (!taken.has(volume)) return volume;
  }
}
