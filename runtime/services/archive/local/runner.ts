// The local runner: does what a plan says, on the home's files and volumes.
import { Fault, INVALID_OPERAND } from '../../../core/error.js';
import type { Session } from '../../../core/session.js';
import { waitAtMost } from '../../../core/wait.js';
import { messageOf } from '../../../core/wording.js';
import type { HeldLock } from '../../resource-control/hold.js';
import { holdArchive } from '../../resource-control/home-locks.js';
import { tasksOf, type ActionStep, type ArchivePlan } from '../plan.js';
import { drop, enqueue, start, status } from './queue.js';
import { inquire, list } from './reports.js';
import { restore } from './restore.js';
import type { Run } from './run.js';
import { save } from './save.js';
import { isQueued } from './support.js';
import { pool, purge } from './purge.js';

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
  STATUS: status,
  DELETE: drop,
  PROCESS: (run) =>
    start(run, ({ owner, parameters }, task, dequeue) =>
      performInTime({ ...run, ...task, session: { ...run.session, user: owner }, parameters, dequeue }),
    ),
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
const MOST_NAMED = 20;

/** Gives the last save id, or the number under which tasks were queued. */
export async function runLocally(session: Session, plan: ArchivePlan): Promise<string | undefined> {
  const { tasks, unused } = tasksOf(plan);
  if (unused[0])
    throw new Fault(
      INVALID_OPERAND,
      `No SAVE, EXPORT, RESTORE, IMPORT or LIST follows the last ${unused[0].function}, so nothing was run. Add one.`,
    );
  const [done, skipped]: [string[], string[]] = [[], []];
  const work = async (lock: HeldLock): Promise<string | undefined> => {
    const confirmLock = (): Promise<void> => lock.confirm();
    const base = { session, parameters: plan.parameters, signal: lock.signal, confirmLock, done, skipped };
    let id: string | undefined;
    for (const task of tasks.filter(({ action }) => !isQueued(action)))
      id = (await ACTIONS[task.action.function]({ ...base, ...task })) ?? id;
    const later = tasks.filter(({ action }) => isQueued(action));
    if (later.length === 0) return id;
    id = await enqueue(session, plan.parameters, later);
    done.push(`${id} queued`);
    session.log(`ARCHIVE: queued as ${id}.`);
    return id;
  };

  const account = (): string => (done.length > 0 ? `Done: ${some(done)}.` : 'Nothing was changed.');
  let id: string | undefined;
  try {
    // Runs on one home take turns. STATUS must not wait for the run that it asks about.
    const isQuery = tasks.every(({ action }) => action.function === 'STATUS');
    id = await (isQuery ? work(NO_LOCK) : holdArchive(session, work));
  } catch (error) {
    const { code, message, cause } =
      error instanceof Fault ? error : new Fault(734, `${messageOf(error)}.`, { cause: error });
    throw new Fault(code, `${message} ${account()}`, { cause });
  }
  if (skipped.length > 0) throw new Fault(734, `${some(skipped)}. ${account()}`);
  return id;
}

function some(items: readonly string[]): string {
  return (
    items.slice(0, MOST_NAMED).join('; ') + (items.length > MOST_NAMED ? `; and ${items.length - MOST_NAMED} more` : '')
  );
}
