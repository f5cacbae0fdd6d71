// The runs that NOW=NO has put off, and the actions STATUS, PROCESS and DELETE.
import { Fault, INVALID_OPERAND } from '../../../core/error.js';
import type { Session } from '../../../core/session.js';
import { TSOS } from '../../catalog-update/file-name.js';
import { actsAs } from '../../catalog-update/pubset.js';
import type { ArchivePlan, Task } from '../plan.js';
import { nextId, readRecords, writeRecords } from './records.js';
import { report, reportDone, type Run } from './run.js';

/** A run as the store keeps it. */
interface QueuedRun {
  owner: string;
  parameters: ArchivePlan['parameters'];
  /** Those still to do. None holds a password. */
  tasks: Task[];
  /** PROCESS is at work on it, or was interrupted. */
  active: boolean;
}

/** Queues all that one CLOSE puts off under one number, and gives that number. */
export async function enqueue(session: Session, parameters: ArchivePlan['parameters'], tasks: Task[]): Promise<string> {
  const id = await nextId(session, 'L');
  await storeRun(session, id, { owner: session.user, parameters, tasks, active: false });
  return id;
}

export async function reportStatus(run: Run): Promise<undefined> {
  const { session, action } = run;
  const showsAllUsers = action.statusUser === undefined && session.user === TSOS;
  const user = action.statusUser ?? session.user;
  const showsActive = action.statusType === 'ACTIVE';
  const isShown = ({ owner, active }: QueuedRun): boolean =>
    active === showsActive && (showsAllUsers || owner === user);

  const runs = (await readQueue(session)).filter(([, queued]) => isShown(queued));
  for (const [id, { owner, tasks }] of runs) {
    const functions = tasks.map((task) => task.action.function);
    report(run, `${showsActive ? id.replace('L', 'A') : id} of ${owner}: ${functions.join(', ')}.`);
  }
  if (runs.length === 0) report(run, `No run is ${showsActive ? 'active' : 'queued'}.`);
}

export async function deleteQueued(run: Run): Promise<undefined> {
  for (const [id] of await runsMeant(run)) {
    await storeRun(run.session, id, undefined);
    reportDone(run, `${id} deleted from the queue`);
  }
}

/**
 * Has `perform` do the tasks of the queued runs that PROCESS names, and gives the last save id. A task leaves the queue
 * once it is done, so a run that was interrupted goes on where it stopped.
 */
export async function processQueued(
  run: Run,
  perform: (queuedTask: Run) => Promise<string | undefined>,
): Promise<string | undefined> {
  let saveId: string | undefined;
  for (const [id, queued] of await runsMeant(run)) {
    const keepTasks = (tasks: Task[]): Promise<void> =>
      storeRun(run.session, id, tasks.length > 0 ? { ...queued, tasks, active: true } : undefined);
    const asOwner = { ...run.session, user: queued.owner };
    await keepTasks(queued.tasks);
    for (const [index, task] of queued.tasks.entries()) {
      const dequeue = (): Promise<void> => keepTasks(queued.tasks.slice(index + 1));
      const made = await perform({ ...run, ...task, session: asOwner, parameters: queued.parameters, dequeue });
      saveId = made ?? saveId;
      await dequeue();
    }
  }
  return saveId;
}

/** The run that SAVE-ID names. TSOS may name none, and then means all. */
async function runsMeant({ session, action }: Run): Promise<[string, QueuedRun][]> {
  const { user } = session;
  const { saveId } = action;
  if (saveId === undefined && user !== TSOS)
    throw new Fault(
      INVALID_OPERAND,
      `${action.function} needs the number of a queued run in SAVE-ID. STATUS lists them.`,
    );

  // An active run shows with an A, but is stored under its L.
  const runs = (await readQueue(session)).filter(([id]) => saveId === undefined || id === saveId.replace('A', 'L'));
  if (runs.length === 0)
    throw new Fault(722, `There is no queued run${saveId ? ` ${saveId}` : ''}. STATUS lists those there are.`);
  for (const [id, { owner }] of runs) {
    if (!actsAs(session, owner)) throw new Fault(530, `${id} belongs to ${owner}, and you are ${user}.`);
  }
  return runs;
}

async function readQueue(session: Session): Promise<[id: string, run: QueuedRun][]> {
  const runs = await readRecords<QueuedRun>(session, 'queue');
  return [...runs].sort(([a], [b]) => (a < b ? -1 : 1));
}

/** `undefined` removes the run. */
function storeRun(session: Session, id: string, run: QueuedRun | undefined): Promise<void> {
  return writeRecords(session, 'queue', { [id]: run });
}
