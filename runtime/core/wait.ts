/** The longest delay that a timer takes, about 25 days. It would treat a longer one as 1 ms. */
const MAX_DELAY = 2 ** 31 - 1;

/**
 * Waits until a promise settles, the time is up or the signal aborts, and tells whether the promise settled. It never
 * throws: await the promise itself for its result.
 */
export function waitAtMost(promise: Promise<unknown>, milliseconds: number, signal?: AbortSignal): Promise<boolean> {
  return new Promise((resolve) => {
    const finish = (hasSettled: boolean): void => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', giveUp);
      resolve(hasSettled);
    };
    const giveUp = (): void => finish(false);
    const onSettled = (): void => finish(true);
    const delay = Math.min(Math.max(milliseconds, 0), MAX_DELAY);
    const timer = setTimeout(giveUp, delay);

    promise.then(onSettled, onSettled);
    signal?.addEventListener('abort', giveUp);
    if (signal?.aborted) giveUp();
  });
}

/** Gives a promise's result, or throws the signal's reason if that aborts first. */
export async function unlessAborted<T>(promise: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  // A single timer cannot wait with no limit.
  while (signal && !(await waitAtMost(promise, Infinity, signal))) signal.throwIfAborted();
  return promise;
}
