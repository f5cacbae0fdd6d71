// Waits for a resource, does some work under it, and releases it.
import type { Session } from '../../core/session.js';
import { waitAtMost } from '../../core/wait.js';
import type { Reader } from '../../store/engine.js';
import { enqClientOf, type EnqClient } from './enq-client.js';
import type { Request } from './queue.js';
import { firstInLine, removeAtOnce, takenForDead } from './requests.js';
import { claimOf, type Claim } from './resource.js';
import { isSameRequest, POLL_INTERVAL, waitInLine } from './waiting.js';

export interface WaitOptions {
  /** In milliseconds. */
  timeout?: number | undefined;
  signal?: AbortSignal | undefined;
}

/** A lock as the work under it sees it. */
export interface HeldLock {
  /** Aborts with the caller's signal, or when the lock is known to be lost. */
  readonly signal: AbortSignal;
  /** Asks the store whether the lock is still held, and throws if not. In a transaction, pass that transaction. */
  confirm(transaction?: Reader): Promise<void>;
}

/** A lock that is lost fails the call, even if the work goes on to finish. */
export async function hold<T>(
  session: Session,
  claim: Claim,
  { timeout = Infinity, signal }: WaitOptions,
  work: (lock: HeldLock) => T | Promise<T>,
): Promise<T> {
  signal?.throwIfAborted();
  const deadline = performance.now() + timeout;
  const client = enqClientOf(session);
  const lost = new AbortController();
  const stop = new AbortController();
  // Not AbortSignal.any: in Node 20 it leaks on a signal that outlives many calls.
  const forwardAbort = (): void => stop.abort(lost.signal.aborted ? lost.signal.reason : signal?.reason);
  lost.signal.addEventListener('abort', forwardAbort);
  signal?.addEventListener('abort', forwardAbort);

  const wakeCount = client.wakeups.count;
  const queueing = client.enqueue(claim, lost);
  const leaveQueue = async (): Promise<boolean> => {
    const placement = await queueing.catch(() => undefined);
    const wasHeld = placement !== undefined && (await release(client, placement.request));
    client.controllers.delete(lost);
    return wasHeld;
  };

  let request: Request | undefined;
  let leaving: Promise<boolean> | undefined;
  try {
    await waitAtMost(queueing, Infinity, stop.signal);
    stop.signal.throwIfAborted();
    const placement = await queueing;
    request = placement.request;
    if (placement.distance > 0) await waitInLine(client, { ...placement, wakeCount, deadline, signal: stop.signal });
    const result = await work(heldLock(client, request, stop.signal));
    // Synchronous work gives no loss a chance to be noticed, so the release has the last word.
    leaving = leaveQueue();
    if (await leaving) return result;
    throw lost.signal.aborted ? lost.signal.reason : takenForDead(request);
  } finally {
    signal?.removeEventListener('abort', forwardAbort);
    leaving ??= leaveQueue();
    // An abort does not wait for a busy store: the request is taken back once it is in.
    if (request) await leaving;
  }
}

/** Holds one of the resources that the runtime keeps for itself, whose QNAME starts with SYS. */
export function holdForSystem<T>(
  session: Session,
  qname: string,
  rname: string,
  control: Claim['control'],
  work: (lock: HeldLock) => Promise<T>,
): Promise<T> {
  const claim = claimOf({ qname, rname, rnameLength: rname.length, scope: 'SYSTEMS', control }, session.node);
  return hold(session, claim, {}, work);
}

function heldLock({ store }: EnqClient, request: Request, signal: AbortSignal): HeldLock {
  return {
    signal,
    async confirm(transaction) {
      const look = (sql: Reader): Promise<Request | undefined> => firstInLine(sql, request);
      const first = await (transaction ? look(transaction) : store.read(look));
      signal.throwIfAborted();
      if (!isSameRequest(first, request)) throw takenForDead(request);
    },
  };
}

/** Whether the request was still there. If the store cannot be written now, that is tried again in the background. */
async function release(client: EnqClient, request: Request): Promise<boolean> {
  const isRegistered = (): boolean => client.token === request.client;
  if (!isRegistered()) return false;
  try {
    const wasThere = await client.store.useIfConnected((engine) => removeAtOnce(engine, request), request.resource);
    return wasThere === true && isRegistered();
  } catch {
    setTimeout(() => void release(client, request), POLL_INTERVAL).unref();
    return isRegistered();
  }
}
