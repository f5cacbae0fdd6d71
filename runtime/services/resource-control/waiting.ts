// Waits until a queued request owns its resource.
import { Fault } from '../../core/error.js';
import { waitAtMost } from '../../core/wait.js';
import { withLiveQueue } from './dead-clients.js';
import type { EnqClient } from './enq-client.js';
import type { Request } from './queue.js';
import { firstInLine, takenForDead, type Placement } from './requests.js';
import { nameOf } from './resource.js';

/** A release wakes the next in line, but a death does not, so a waiter looks for one after this many milliseconds. */
export const POLL_INTERVAL = 200;

/** Those further back than this rely on the front of the queue, and poll less often. */
const FRONT_OF_QUEUE = 2;
const SLOW_POLL_INTERVAL = 800;

export interface Waiter extends Placement {
  /** The client's count of wake-ups before the request was queued. */
  wakeCount: number;
  deadline: number;
  signal: AbortSignal;
}

/** Of one client's waiters for a resource only the first need watch the store: none can overtake it. */
export async function waitInLine(client: EnqClient, waiter: Waiter): Promise<void> {
  const { request, deadline, signal } = waiter;
  const ahead = client.lastWaiter.get(request.resource);
  const waited = (async () => {
    if (ahead) await waitAtMost(ahead, deadline - performance.now(), signal);
    await waitForTurn(client, waiter);
  })();
  const done = Promise.allSettled([ahead, waited]).then(() => {
    if (client.lastWaiter.get(request.resource) === done) client.lastWaiter.delete(request.resource);
  });
  client.lastWaiter.set(request.resource, done);
  await waited;
}

async function waitForTurn({ store, wakeups }: EnqClient, waiter: Waiter): Promise<void> {
  const { request, deadline, signal } = waiter;
  const timeOfNextPoll = (distance: number): number => {
    const interval = distance <= FRONT_OF_QUEUE ? POLL_INTERVAL : SLOW_POLL_INTERVAL;
    return Math.min(performance.now() + interval, deadline);
  };
  let nextPoll = timeOfNextPoll(waiter.distance);
  const sleep = (wakeCount: number): Promise<void> =>
    wakeups.sleep(request.client, wakeCount, Math.ceil(nextPoll - performance.now()), signal);

  // An exclusive request with others ahead of it need not look before it is woken.
  if (request.control === 'E') await sleep(waiter.wakeCount);
  for (;;) {
    signal.throwIfAborted();
    const wakeCount = wakeups.count;
    const first = await store.read((sql) => firstInLine(sql, request));
    signal.throwIfAborted();
    if (isSameRequest(first, request)) return;
    if (!first || first.position === request.position) throw takenForDead(request);

    if (performance.now() >= nextPoll) {
      if (!(await store.read((sql) => sql.isAlive(first.client)))) {
        await store.use((engine) => withLiveQueue(engine, request.resource, () => undefined), request.resource);
        continue;
      }
      if (performance.now() >= deadline) throw timedOut(first);
      nextPoll = timeOfNextPoll(request.position - first.position);
    }
    await sleep(wakeCount);
  }
}

export function isSameRequest(found: Request | undefined, { client, holder }: Request): boolean {
  return found?.client === client && found.holder === holder;
}

function timedOut({ resource, control, jobName, asid }: Request): Fault {
  const detail = `Timed out waiting for ${nameOf(resource)} behind job ${jobName} (ASID ${asid}). Try again, or give a longer timeout.`;
  return new Fault(control === 'E' ? 615 : 614, detail);
}
