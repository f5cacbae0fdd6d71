// `withLock` on a far side: the lock is held there, and the work runs here.
import type { LockCall } from '../../core/endpoint.js';
import { Fault, INTERNAL_ERROR } from '../../core/error.js';
import { unlessAborted, waitAtMost } from '../../core/wait.js';
import { CutOff, UNKNOWN_COVER, UNKNOWN_OUTCOME, type Connection } from './connection.js';
import { toWire } from '../protocol.js';

/** After an abort, the far side gets this many milliseconds to confirm a release. */
const RELEASE_WAIT = 2000;

const NOT_BEGUN = 'The outcome is known: the work was not begun.';

/** A lock that is lost fails the call, even if the work goes on to finish. */
export async function withRemoteLock<Result>(
  connection: Connection,
  { request, timeout, signal, work, asViewError }: LockCall<Result>,
): Promise<Result> {
  const options = toWire({ ...request, function: undefined, node: undefined, nodeName: undefined, timeout });
  const { id, answer } = connection.request('lock', { options });
  const stop = new AbortController();
  let loss: Error | undefined;
  const forwardAbort = (): void => stop.abort(signal?.reason);
  signal?.addEventListener('abort', forwardAbort);
  connection.holders.set(id, (reason) => {
    loss ??= reason instanceof Fault ? asViewError(reason) : reason;
    stop.abort(loss);
  });

  let unlocking: Promise<unknown> | undefined;
  const unlock = async (): Promise<unknown> =>
    connection.withdraw(id) || connection.request('unlock', { lock: id }).answer;
  try {
    await unlessAborted(answer, signal).catch((error: unknown) => {
      // An abort does not wait for the far side.
      if (signal?.aborted) unlock().catch(() => undefined);
      throw error instanceof CutOff
        ? new Fault(INTERNAL_ERROR, error.message.replace(UNKNOWN_OUTCOME, NOT_BEGUN))
        : error;
    });
    try {
      stop.signal.throwIfAborted();
      const result = await work(stop.signal);
      // Synchronous work gives no loss a chance to be noticed, so the release has the last word.
      unlocking = confirmed(unlock(), signal);
      await unlocking.catch((error: unknown) => (loss ??= error as Error));
      if (loss) throw loss;
      return result;
    } finally {
      if (!unlocking) await confirmed(unlock(), signal).catch(() => undefined);
    }
  } finally {
    signal?.removeEventListener('abort', forwardAbort);
    connection.holders.delete(id);
  }
}

async function confirmed(release: Promise<unknown>, signal: AbortSignal | undefined): Promise<unknown> {
  await unlessAborted(release, signal).catch(() => undefined);
  if (!signal?.aborted || (await waitAtMost(release, RELEASE_WAIT))) return release;
  throw new Fault(
    INTERNAL_ERROR,
    `The signal has aborted, and the node has not confirmed the release. ${UNKNOWN_COVER}`,
  );
}
