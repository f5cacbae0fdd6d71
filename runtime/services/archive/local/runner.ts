// The local runner: does what a plan says, on the home's files and volumes.
import { Fault, INVALID_OPERAND } from '../../../core/error.js';
import type { Session } from '../../../core/session.js';
import { waitAtMost } from '../../../core/wait.js';
import { messageOf } from '../../../core/wording.js';
import { OutcomeUnknown } from '../../../store/engine.js';
import type { HeldLock } from '../../resource-control/hold.js';
import { holdArchive } from '../../resource-control/home-locks.js';
import { tasksOf, type ActionStep, type ArchivePlan, type Task } from '../plan.js';
import { pool } from './pool.js';
import { purge } from './purge.js';
import { deleteQueued, enqueue, processQueued, reportStatus } from './queue.js';
import { inquire, list } from './reports.js';
import { restore } from './restore.js';
import type { Run } from './run.js';
import { save } from './save.js';
import { isQueued } from './support.js';

/** Each gives the id of the save version that it made, if it made one. */
const ACTIONS: Record<ActionStep['function'], (run: Run) => Promise<string | undefined>> = {
  SAVE: save,
  EXPORT: save,
  RESTORE: restore,
  IMPORT: restore,
  POOL: pool,
  PURGE: purge,
  INQUIRE: inquire,
  LIST: list,
  STATUS: reportStatus,
  DELETE: deleteQueued,
  PROCESS: (run) => processQueued(run, performInTime),
};

/** Performs a queued task, and stops it after the seconds in its NOW, if that has any. */
async function performInTime(run: Run): Promise<string | undefined> {
  const perform = ACTIONS[run.action.function];
  const seconds = Number(run.action.now);
  if (!(seconds > 0)) return perform(run);

  // Not AbortSignal.any with a timeout: Node 20 collects that timeout as garbage, and it never fires.
  const stop = new AbortController();
  const performing = perform({ ...run, signal: stop.signal });
  if (!(await waitAtMost(performing, seconds * 1000, run.signal))) {
    const finding = `${run.action.function} was stopped at its time limit of ${seconds} s`;
    const timedOut = new Fault(734, `${finding}. DELETE it, and queue it again with a larger NOW.`);
    stop.abort(run.signal.aborted ? run.signal.reason : timedOut);
  }
  return performing;
}

const NO_LOCK: HeldLock = { signal: new AbortController().signal, confirm: () => Promise.resolve() };

/** A message names this many things. The log has all. */
const MAX_NAMED = 20;

/** Gives the last save id, or the number under which tasks were queued. */
export async function runLocally(session: Session, plan: ArchivePlan): Promise<string | undefined> {
  const { tasks, unused } = tasksOf(plan);
  const [unusedSelection] = unused;
  if (unusedSelection) {
    const finding = `No SAVE, EXPORT, RESTORE, IMPORT or LIST follows the last ${unusedSelection.function}`;
    throw new Fault(INVALID_OPERAND, `${finding}, so nothing was run. Add one.`);
  }

  const done: string[] = [];
  const skipped: string[] = [];
  const work = (lock: HeldLock): Promise<string | undefined> => {
    const confirmLock = (): Promise<void> => lock.confirm();
    return performTasks(
      { session, parameters: plan.parameters, signal: lock.signal, confirmLock, done, skipped },
      tasks,
    );
  };
  const whatWasDone = (): string => (done.length > 0 ? `Done: ${shortList(done)}.` : 'Nothing was changed.');

  let id: string | undefined;
  try {
    // STATUS takes no lock, since it must not wait for the run that it asks about.
    const isOnlyStatus = tasks.every(({ action }) => action.function === 'STATUS');
    id = await (isOnlyStatus ? work(NO_LOCK) : holdArchive(session, work));
  } catch (error) {
    const fault = error instanceof Fault ? error : new Fault(734, `${messageOf(error)}.`, { cause: error });
    const outcome = fault instanceof OutcomeUnknown && done.length === 0 ? '' : ` ${whatWasDone()}`;
    throw new Fault(fault.code, fault.message + outcome, { cause: fault.cause });
  }
  if (skipped.length > 0) throw new Fault(734, `${shortList(skipped)}. ${whatWasDone()}`);
  return id;
}

/** Performs the tasks that are to run now, and then queues the others. */
async function performTasks(run: Omit<Run, keyof Task>, tasks: readonly Task[]): Promise<string | undefined> {
  let saveId: string | undefined;
  for (const task of tasks.filter(({ action }) => !isQueued(action))) {
    const made = await ACTIONS[task.action.function]({ ...run, ...task });
    saveId = made ?? saveId;
  }
  const later = tasks.filter(({ action }) => isQueued(action));
  if (later.length === 0) return saveId;

  const number = await enqueue(run.session, run.parameters, later);
  run.done.push(`${number} queued`);
  run.session.log(`ARCHIVE: queued as ${number}.`);
  return number;
}

function shortList(items: readonly string[]): string {
  const named = items.slice(0, MAX_NAMED).join('; ');
  return items.length > MAX_NAMED ? `${named}; and ${items.length - MAX_NAMED} more` : named;
}
