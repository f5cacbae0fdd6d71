import { setImmediate } from 'node:timers/promises';

/** How many milliseconds a loop may keep the event loop waiting. */
const TIME_SLICE = 20;

/** Gives the items, and now and then lets the event loop run. A far side could otherwise give no sign of life. */
export async function* inTurns<T>(items: Iterable<T>): AsyncGenerator<T> {
  let sliceStart = performance.now();
  for (const item of items) {
    yield item;
    if (performance.now() - sliceStart < TIME_SLICE) continue;
    await setImmediate();
    sliceStart = performance.now();
  }
}
