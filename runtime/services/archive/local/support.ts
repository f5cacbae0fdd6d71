import { TSOS } from '../../catalog-update/file-name.js';
import { Fault, INVALID_OPERAND } from '../../../core/error.js';
import type { Session } from '../../../core/session.js';
import { nameOf } from '../action.js';
import { isSelection, type ActionStep, type ArchivePlan } from '../plan.js';

/** The values that the local runner refuses. Those for tape hardware are not among them: they are taken, with no effect. */
const UNSUPPORTED = new Map([
  ['parDestroy', ['YES']],
  ['parOls', ['YES']],
  ['parSnr', ['NO']],
  ['parWrchk', ['YES']],
  ['changed', ['YES,LARGE']],
  ['conversion', ['CONV', 'STD']],
  ['saveAcl', ['YES']],
  ['saveDirectory', ['YES']],
  ['space', ['KEEP']],
]);

/** Refuses the last call of a plan if the local runner could not honour it. */
export function checkSupported({ user }: Session, { parameters, steps }: ArchivePlan): void {
  const last = steps.at(-1);
  const action = last && !isSelection(last) ? last : undefined;
  for (const [property, value] of Object.entries({ ...parameters, ...action })) {
    if (typeof value !== 'string' || !UNSUPPORTED.get(property)?.includes(value)) continue;
    throw new Fault(
      INVALID_OPERAND,
      `The local runner cannot honour ${nameOf(property)}=${value}. Leave it out, or use a script or a command.`,
    );
  }
  if (!action) return;
  if (isQueued(action) && (action.passwordArray ?? action.savePassword)) {
    throw new Fault(
      INVALID_OPERAND,
      'With NOW=NO, PASSWORD-ARRAY and SAVE-PASSWORD would have to be stored. Run it now, or without them.',
    );
  }
  if (action.catOnly === 'YES' && (action.erase ?? 'NO') !== 'NO')
    throw new Fault(INVALID_OPERAND, 'ERASE with CAT-ONLY=YES would erase data that are not saved.');
  const privileged = privilegedField(action, user);
  if (privileged && user !== TSOS)
    throw new Fault(
      530,
      `${nameOf(privileged)}=${action[privileged] ?? ''} is for ${TSOS} alone, and you are ${user}.`,
    );
}

/** The field whose value only the administrator may give, if the action has one. */
function privilegedField(action: ActionStep, user: string): 'erase' | 'replace' | 'statusUser' | undefined {
  if (ignoresPasswords(action.erase)) return 'erase';
  if (ignoresPasswords(action.replace)) return 'replace';
  const asksAboutOtherUser = action.statusUser !== undefined && action.statusUser !== user;
  return asksAboutOtherUser ? 'statusUser' : undefined;
}

export function isQueued({ now = 'YES' }: ActionStep): boolean {
  return now !== 'YES';
}

export function ignoresPasswords(mode: ActionStep['erase']): boolean {
  return mode === 'ALLP' || mode === 'ALLPCNS' || mode === 'ALLCNP';
}

export function erasesUnchanged(mode: ActionStep['erase']): boolean {
  return mode?.includes('CN') ?? false;
}
