// Decides where a SAVE or EXPORT writes, and under which id.
import { DAY } from '../../catalog-update/attributes.js';
import { TSOS } from '../../catalog-update/file-name.js';
import { Fault, INVALID_OPERAND } from '../../../core/error.js';
import type { Session } from '../../../core/session.js';
import { namesIn } from '../../../files/home.js';
import { freeVolumes, nextId, type Directory } from './directory.js';
import { DEFAULT_BACKUP_CLASS } from './save-sources.js';
import { LABEL_FORMAT, oldestFirst, type Part } from './label.js';
import type { Run } from './run.js';
import { partsOn } from './volume.js';

export async function newPart(run: Run, directory: Directory | undefined): Promise<Omit<Part, 'objects'>> {
  const { session, action } = run;
  const earlier = action.continue === undefined ? undefined : await partToContinue(run, directory);
  const volume =
    action.volserArray?.[0] ??
    (action.tapes === undefined ? earlier?.volume : undefined) ??
    chooseVolume(run, directory);
  let [id, part] = earlier ? [earlier.id, earlier.part + 1] : [await nextId(session, 'S'), 1];
  const stem = (): string => `${id}${part > 1 ? `-${part}` : ''}.tar`;
  // A volume can come from another home, or outlive its store, and then hold ids that we have not given out.
  const present = namesIn(session, 'tapes', volume);
  while (present.some((name) => name.startsWith(stem())))
    [id, part] = earlier ? [id, part + 1] : [await nextId(session, 'S'), 1];
  return {
    format: LABEL_FORMAT,
    id,
    part,
    written: earlier ? await nextId(session, 'S') : id,
    kind: action.function === 'SAVE' ? 'SAVE' : 'EXPORT',
    owner: earlier?.owner ?? session.user,
    shared: action.share === undefined ? (earlier?.shared ?? false) : action.share === 'YES',
    backupClass: action.backupType ?? DEFAULT_BACKUP_CLASS,
    retainedUntil: Math.max(
      action.retentionPeriod ? Date.now() + action.retentionPeriod * DAY : 0,
      earlier?.retainedUntil ?? 0,
    ),
    password: action.savePassword?.hash() ?? earlier?.password,
    volume,
    file: stem() + (action.compress === 'YES' ? '.gz' : ''),
  };
}

async function partToContinue({ session, action }: Run, directory: Directory | undefined): Promise<Part> {
  const { saveId, continueVolserArray: volumes } = action;
  if (!volumes && !directory)
    throw new Fault(INVALID_OPERAND, 'CONTINUE=SVID needs a DIRECTORY, or the volumes in CONTINUE-VOLSER-ARRAY.');
  const parts = volumes
    ? (await Promise.all(volumes.map((volume) => partsOn(session, volume, saveId)))).flat()
    : (directory?.parts ?? []);
  const last = oldestFirst(parts).findLast(({ id, kind }) => kind === action.function && id === (saveId ?? id));
  if (!last)
    throw new Fault(
      722,
      `There is no ${action.function} ${saveId ?? 'version'} there to continue. Check SAVE-ID and the volumes.`,
    );
  checkVersionOwner(session, last);
  if (last.password !== undefined && action.savePassword?.matches(last.password) === false)
    throw new Fault(531, `The save version ${last.id} has another SAVE-PASSWORD. Give that, or none.`);
  return {
    ...last,
    part: Math.max(last.part, ...(directory?.parts ?? []).filter(({ id }) => id === last.id).map(({ part }) => part)),
  };
}

export function checkVersionOwner({ user }: Session, { id, owner }: Part): void {
  if (user !== owner && user !== TSOS)
    throw new Fault(530, `The save version ${id} belongs to ${owner}, and you are ${user}.`);
}

/** With no operator to ask, a volume that is not named comes from the pool, or else is a new one. */
function chooseVolume({ session, action }: Run, directory: Directory | undefined): string {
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
