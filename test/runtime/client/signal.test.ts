import { getEventListeners } from 'node:events';
import { logon, serve } from 'esy-views';
import { Archive, CommonData } from 'esy-views/views';
import { expect, onTestFinished, test, vi } from 'vitest';
import { clientOf, farSide, Probe } from '../remote/far-side.js';
import { save, site } from '../services/archive/site.js';

const DELETE = { function: 'DELETE', dataId: 'BOX' };
const LIST = { function: 'LIST' };
const reason = new Error('No longer wanted.');

async function served(handlers) {
  const client = await logon({ services: [serve(CommonData, handlers)] });
  onTestFinished(() => client.logoff());
  const controller = new AbortController();
  return { client, signal: controller.signal, abort: () => controller.abort(reason) };
}

test('a call that is aborted before it begins does nothing, and throws even under errors: fields', async () => {
  const handler = vi.fn(() => ({}));
  const { client, signal, abort } = await served({ process: handler, find: handler });
  const early = client.process(CommonData, DELETE, { signal });
  abort();
  await expect(early).rejects.toBe(reason);
  await expect(client.process(CommonData, DELETE, { signal, errors: 'fields' })).rejects.toBe(reason);
  await expect(client.find(CommonData, LIST, { signal, errors: 'fields' }).first()).rejects.toBe(reason);
  await client.logoff();
  expect(handler).not.toHaveBeenCalled();
});

test('an action that was begun goes on, and logoff waits for it', async () => {
  const events = [];
  const { client, signal, abort } = await served({
    async process() {
      abort();
      await new Promise((resolve) => setTimeout(resolve, 20));
      events.push('done');
    },
  });
  await client.process(CommonData, DELETE, { signal }).catch((error) => events.push(error));
  await client.logoff();
  expect(events).toEqual([reason, 'done']);
});

test('a search ends between two rows, and releases what it held', async () => {
  const closed = vi.fn();
  const { client, signal, abort } = await served({
    *find() {
      try {
        for (;;) yield [{ dataId: 'A' }, { dataId: 'B' }];
      } finally {
        closed();
      }
    },
  });
  const seen = [];
  const read = async () => {
    for await (const { dataId } of client.find(CommonData, LIST, { signal })) abort(seen.push(dataId));
  };
  await expect(read()).rejects.toBe(reason);
  expect(seen).toEqual(['A']);
  await vi.waitFor(() => expect(closed).toHaveBeenCalled());
});

test('a search does not wait for a service that hangs, here or on another machine', async () => {
  const { client, signal, abort } = await served({ find: () => new Promise(abort) });
  await expect(client.find(CommonData, LIST, { signal }).toArray()).rejects.toBe(reason);

  const remote = await clientOf(farSide().command);
  const controller = new AbortController();
  const rows = remote.client.find(Probe, { act: 'HANG' }, { signal: controller.signal }).batches();
  await rows.next();
  setTimeout(() => controller.abort(reason), 20);
  await expect(async () => {
    while (!(await rows.next()).done);
  }).rejects.toBe(reason);
  expect(await remote.ask('PID')).toBeGreaterThan(0);
});

test('a signal that outlives its calls keeps no listener, and another value is refused', async () => {
  const { client, signal } = await served({ process: () => ({}), find: () => [{}, {}] });
  await client.process(CommonData, DELETE, { signal });
  expect(await client.find(CommonData, LIST, { signal }).toArray()).toHaveLength(2);
  expect(getEventListeners(signal, 'abort')).toEqual([]);
  await expect(client.process(CommonData, DELETE, { signal: {} })).rejects.toThrow(/750 .*must be an AbortSignal/);
});

test('after a FILES that was aborted, SAVE does not take everything', async () => {
  const { client } = await site();
  const files = client.process(Archive, { function: 'FILES', fileArray: ['A'] }, { signal: AbortSignal.abort(reason) });
  await expect(files).rejects.toBe(reason);
  await expect(client.process(Archive, save())).rejects.toThrow('A FILES of this run was refused');
});
