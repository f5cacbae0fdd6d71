import { TSOS } from '../../catalog-update/file-name.js';
import { Fault, INVALID_OPERAND } from '../../../core/error.js';
import type { Session } from '../../../core/session.js';
import { nameOf } from '../action.js';
import { isSelection, type ActionStep, type ArchivePlan } from '../plan.js';

/** What has no counterpart here. Operands for tape hardware are not among these: they are taken, and have no effect. */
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
  const privileged = ignoresPasswords(action.erase)
    ? 'erase'
    : ignoresPasswords(action.replace)
      ? 'replace'
      : (action.statusUser ?? user) !== user
        ? 'statusUser'
        : undefined;
  if (privileged && user !== TSOS)
    throw new Fault(
      530,
      `${nameOf(privileged)}=${action[privileged] ?? ''} is for ${TSOS} alone, and you are ${user}.`,
    );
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
