// Waits for a resource, does some work under it, and releases it.
import { once } from 'node:events';
import { Fault } from '../core/error.js';
import type { Session } from '../core/session.js';
import type { Watch } from '../store/store.js';
import { enqClientOf, type EnqClient } from './enq-client.js';
import type { Request } from './queue.js';
import { append, firstInLine, lastPosition, liveQueue, LOCK, remove } from './requests.js';
import { claimOf, nameOf, type Claim } from './resource.js';

/** A release is announced, but a death is not, so a waiter looks again after this many milliseconds. */
const POLL = 200;

export interface Patience {
  /** In milliseconds. */
  timeout?: number | undefined;
  signal?: AbortSignal | undefined;
}

/** `work` gets a signal that aborts with the caller's, or when the lock is lost. A lost lock also fails the call. */
export async function hold<T>(
  session: Session,
  claim: Claim,
  { timeout = Infinity, signal }: Patience,
  work: (signal: AbortSignal) => T | Promise<T>,
): Promise<T> {
  signal?.throwIfAborted();
  const deadline = performance.now() + timeout;
  const client = enqClientOf(session);
  const [lost, stop] = [new AbortController(), new AbortController()];
  // Not AbortSignal.any: in Node 20 it leaks on a signal that outlives many calls.
  const forward = (): void => stop.abort(lost.signal.aborted ? lost.signal.reason : signal?.reason);
  for (const source of [lost.signal, signal]) source?.addEventListener('abort', forward);
  const queueing = client.asRegistered(async (sql, requestFor) => {
    const queued = requestFor(claim, (await lastPosition(sql, claim.resource)) + 1, client.nextHolder());
    await append(sql, queued);
    client.controllers.add(lost);
    return queued;
  });
  let request: Request | undefined;
  let releasing: Promise<boolean> | undefined;
  const leave = (): Promise<boolean> =>
    (releasing ??= queueing
      .then(
        (queued) => release(client, queued),
        () => true,
      )
      .finally(() => client.controllers.delete(lost)));
  try {
    await waitFor(queueing, Infinity, stop.signal);
    stop.signal.throwIfAborted();
    request = await queueing;
    await waitInLine(client, request, deadline, stop.signal);
    const result = await work(stop.signal);
    // Synchronous work gives no loss a chance to be noticed, so the release has the last word.
    if (!(await leave())) throw lost.signal.aborted ? lost.signal.reason : takenAway(request);
    return result;
  } finally {
    signal?.removeEventListener('abort', forward);
    // An abort does not wait for a busy store: the request is taken back once it is in.
    if (request) await leave();
    else void leave();
  }
}

function takenAway({ resource }: Request): Fault {
  return new Fault(
    799,
    `This client was taken for dead, and has lost its locks, ${nameOf(resource)} among them. Keep its process from opening or deleting the files in clients/.`,
  );
}

/** Holds one of the resources that the runtime keeps for itself, whose QNAME starts with SYS. */
export function holdForSystem<T>(
  session: Session,
  qname: string,
  rname: string,
  control: Claim['control'],
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  return hold(
    session,
    claimOf({ qname, rname, rnameLength: rname.length, scope: 'SYSTEMS', control }, session.node),
    {},
    work,
  );
}

/** Of one client's waiters for a resource only the first need watch the store: none can overtake it. */
async function waitInLine(client: EnqClient, request: Request, deadline: number, signal: AbortSignal): Promise<void> {
  const ahead = client.lastWaiter.get(request.resource);
  const waited = (async () => {
    if (ahead) await waitFor(ahead, deadline, signal);
    await waitForTurn(client, request, deadline, signal);
  })();
  const done = Promise.allSettled([ahead, waited]).then(() => {
    if (client.lastWaiter.get(request.resource) === done) client.lastWaiter.delete(request.resource);
  });
  client.lastWaiter.set(request.resource, done);
  await waited;
}

/** Ends early, with no error, at the deadline or an abort. */
async function waitFor(promise: Promise<unknown>, deadline: number, signal: AbortSignal): Promise<void> {
  if (signal.aborted) return;
  const over = new AbortController();
  const timer = setTimeout(() => over.abort(), Math.min(Math.max(deadline - performance.now(), 0), 2 ** 31 - 1));
  await Promise.race([promise, once(signal, 'abort', { signal: over.signal })]).catch(() => undefined);
  clearTimeout(timer);
  over.abort();
}

async function waitForTurn(
  { store }: EnqClient,
  request: Request,
  deadline: number,
  signal: AbortSignal,
): Promise<void> {
  let watch: Watch | undefined;
  try {
    for (;;) {
      signal.throwIfAborted();
      const { blocker, isAlive } = await store.read(async (sql) => {
        const found = await firstInLine(sql, request);
        return { blocker: found, isAlive: found !== undefined && (await sql.isAlive(found.client)) };
      });
      signal.throwIfAborted();
      if (blocker?.client === request.client && blocker.holder === request.holder) return;
      if (!blocker || blocker.position === request.position) throw takenAway(request);
      const left = deadline - performance.now();
      if (!isAlive) await store.write(LOCK, (sql) => liveQueue(sql, request.resource));
      else if (left <= 0) throw timedOut(blocker);
      else if (watch) await watch.change(Math.min(left, POLL), signal);
      else watch = await store.watch();
    }
  } finally {
    watch?.end();
  }
}

function timedOut({ resource, control, jobName, asid }: Request): Fault {
  const detail = `Timed out waiting for ${nameOf(resource)} behind job ${jobName} (ASID ${asid}). Try again, or give a longer timeout.`;
  return new Fault(control === 'E' ? 615 : 614, detail);
}

/** Whether the request was still there. If the store cannot be written now, that is tried again in the background. */
async function release(client: EnqClient, request: Request): Promise<boolean> {
  const isRegistered = (): boolean => client.token === request.client;
  if (!isRegistered()) return false;
  try {
    const wasThere = await client.store.write(LOCK, async (sql) => {
      if ((await lastPosition(sql, request.resource)) > request.position) await sql.announce();
      return remove(sql, request);
    });
    return wasThere && isRegistered();
  } catch {
    setTimeout(() => void release(client, request), POLL).unref();
    return isRegistered();
  }
}
