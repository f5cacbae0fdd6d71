// The runs that NOW=NO has put off, and STATUS, PROCESS and DELETE.
import { TSOS } from '../../catalog-update/file-name.js';
import { Fault, INVALID_OPERAND } from '../../../core/error.js';
import type { Session } from '../../../core/session.js';
import type { ArchivePlan, Task } from '../plan.js';
import { nextId, readBook, writePages } from './directory.js';
import { did, report, type Run } from './run.js';

export interface Queued {
  owner: string;
  parameters: ArchivePlan['parameters'];
  /** Those still to do. None holds a password. */
  tasks: Task[];
  /** PROCESS is at work on it, or was interrupted. */
  active: boolean;
}

/** All that one CLOSE puts off shares one number. */
export async function enqueue(session: Session, parameters: ArchivePlan['parameters'], tasks: Task[]): Promise<string> {
  const id = await nextId(session, 'L');
  await writePages(session, 'queue', {
    [id]: { owner: session.user, parameters, tasks, active: false } satisfies Queued,
  });
  return id;
}

export async function status(run: Run): Promise<undefined> {
  const { session, action } = run;
  const user = action.statusUser ?? (session.user === TSOS ? undefined : session.user);
  const isActive = action.statusType === 'ACTIVE';
  const runs = (await readQueue(session)).filter(
    ([, { owner, active }]) => owner === (user ?? owner) && active === isActive,
  );
  for (const [id, { owner, tasks }] of runs) {
    report(
      run,
      `${isActive ? id.replace('L', 'A') : id} of ${owner}: ${tasks.map((task) => task.action.function).join(', ')}.`,
    );
  }
  if (runs.length === 0) report(run, `No run is ${isActive ? 'active' : 'queued'}.`);
}

export async function drop(run: Run): Promise<undefined> {
  for (const [id] of await runsMeant(run)) {
    await writePages(run.session, 'queue', { [id]: undefined });
    did(run, `${id} deleted from the queue`);
  }
}

/** A task leaves the queue once it is done, so a run that was interrupted goes on where it stopped. */
export async function start(
  run: Run,
  perform: (queued: Queued, task: Task, dequeue: () => Promise<void>) => Promise<string | undefined>,
): Promise<string | undefined> {
  let saveId: string | undefined;
  for (const [id, queued] of await runsMeant(run)) {
    const store = (tasks: Task[]): Promise<void> =>
      writePages(run.session, 'queue', { [id]: tasks.length > 0 ? { ...queued, tasks, active: true } : undefined });
    await store(queued.tasks);
    for (const [index, task] of queued.tasks.entries()) {
      const dequeue = (): Promise<void> => store(queued.tasks.slice(index + 1));
      saveId = (await perform(queued, task, dequeue)) ?? saveId;
      await dequeue();
    }
  }
  return saveId;
}

async function runsMeant({ session, action }: Run): Promise<[string, Queued][]> {
  const { user } = session;
  if (action.saveId === undefined && user !== TSOS)
    throw new Fault(
      INVALID_OPERAND,
      `${action.function} needs the number of a queued run in SAVE-ID. STATUS lists them.`,
    );
  const runs = (await readQueue(session)).filter(([id]) => id === (action.saveId?.replace('A', 'L') ?? id));
  if (runs.length === 0)
    throw new Fault(
      722,
      `There is no queued run${action.saveId ? ` ${action.saveId}` : ''}. STATUS lists those there are.`,
    );
  const foreign = runs.find(([, { owner }]) => owner !== user && user !== TSOS);
  if (foreign) throw new Fault(530, `${foreign[0]} belongs to ${foreign[1].owner}, and you are ${user}.`);
  return runs;
}

async function readQueue(session: Session): Promise<[string, Queued][]> {
  return [...(await readBook<Queued>(session, 'queue'))].sort(([a], [b]) => (a < b ? -1 : 1));
}
