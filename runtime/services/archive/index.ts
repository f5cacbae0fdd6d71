// The entry `esy-views/archive`: the command builder alone. It needs no logon, and touches no file.
import { Archive } from '../../../generated/archive.js';
import { bind } from '../../core/binding.js';
import { Fault, INVALID_OPERAND, toViewError } from '../../core/error.js';
import { checkRequest } from '../../core/request.js';
import { addCall, checkNames, planToClose, RULES } from './builder.js';
import type { ArchiveCall, ArchivePlan } from './plan.js';
import { statementsOf } from './statements.js';

export type { ActionStep, ArchiveCall, ArchivePlan, Fields, NameItem, SelectionStep } from './plan.js';
export type { Password } from '../catalog-update/password.js';

/** What `buildArchive` gives. */
export interface ArchiveRun {
  plan: ArchivePlan;
  /** One statement a line, with END last. Passwords stand in them as they were given. */
  statements: string[];
}

/**
 * Turns the calls of one run of ARCHIVE into a plan and its statements. A CLOSE at the end may be left out.
 *
 * @throws {ViewError} for the first call that the view would refuse.
 */
export function buildArchive(calls: readonly ArchiveCall[]): ArchiveRun {
  try {
    let plan: ArchivePlan | undefined;
    for (const [index, call] of calls.entries()) {
      const { values } = checkRequest(bind(Archive, 'BS2000/OSD'), 'PROCESS', call, new Map(Object.entries(RULES)));
      checkNames({ ...call });
      if (values.function !== 'CLOSE') plan = addCall(plan, values);
      else if (index < calls.length - 1)
        throw new Fault(INVALID_OPERAND, 'CLOSE ends a run. Build the calls after it as another.');
    }
    return { plan: planToClose(plan), statements: statementsOf(planToClose(plan)) };
  } catch (error) {
    throw error instanceof Fault ? toViewError(error, Archive, 'BS2000/OSD') : error;
  }
}
