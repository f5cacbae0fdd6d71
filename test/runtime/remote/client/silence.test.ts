// A far side that is stopped gives no sign of life, though its connection stands.
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { logon, withLock } from 'esy-views';
import { CommonData, ResourceControl } from 'esy-views/views';
import { expect, onTestFinished, test, vi } from 'vitest';
import { node, script } from '../../../support/commands.js';
import { codeOf } from '../../../support/nodes.js';
import { clientOf, farSide, localClientOf, Probe } from '../far-side.js';

const LOCK = { qname: 'Q', rname: 'ABC' };
const USE = { function: 'ENQ-USE', ...LOCK, rnameLength: 3 };
const LIST = { function: 'LIST' };

/** The heartbeat's clock is set by the test, so that a slow machine makes no silence. */
async function connected(settings = {}, far = farSide()) {
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval', 'performance'] });
  onTestFinished(() => void vi.useRealTimers());
  const remote = await clientOf(far.command, settings);
  const pid = await remote.ask('PID');
  const send = (signal) => process.kill(pid, signal);
  // The client's signal can end it only once it goes on.
  onTestFinished(
    () =>
      void Promise.resolve()
        .then(() => send('SIGCONT'))
        .catch(() => {}),
  );
  return { ...remote, far, stop: () => send('SIGSTOP'), resume: () => send('SIGCONT') };
}

/** Lets calls go out, and then time pass. */
async function pass(milliseconds) {
  await sleep(20);
  vi.advanceTimersByTime(milliseconds);
  await sleep(0);
}

function watch(call) {
  const state = { outcome: 'open' };
  call.then(
    () => (state.outcome = 'done'),
    (error) => (state.outcome = error.message),
  );
  return state;
}

test('all that is open ends within 30 seconds, and says whether its outcome is known', async () => {
  const { client, stop, log } = await connected();
  await client.process(ResourceControl, USE);
  let holder;
  await new Promise((granted) => {
    const work = (signal) => (granted(), once(signal, 'abort'));
    holder = watch(withLock(client, { qname: 'Q', rname: 'HELD' }, work));
  });
  stop();
  const action = watch(client.process(CommonData, { function: 'DELETE', dataId: 'BOX' }));
  const search = watch(client.find(CommonData, LIST).toArray());
  const waiter = watch(withLock(client, { ...LOCK, timeout: 1000 }, () => expect.unreachable()));
  await pass(28_000);
  expect([holder, action, search, waiter].map(({ outcome }) => outcome)).toEqual(Array(4).fill('open'));
  await pass(2000);
  expect(action.outcome).toMatch(/799 .*no sign of life within 30000 ms.*silenceTimeout.*outcome .*not known/);
  expect(search.outcome).toContain('no sign of life');
  expect(waiter.outcome).toContain('the work was not begun');
  expect(holder.outcome).toMatch(/lost its locks.*not known how much of the work ran under the lock/);
  expect(log).toEqual([expect.stringMatching(/no sign of life.*lost its locks on Q "ABC"/)]);
});

test('the holder of an ENQ-USE is told though it makes no call, and an idle client is left alone', async () => {
  const { client, stop, resume, log } = await connected({ silenceTimeout: 5000 });
  stop();
  await pass(60_000);
  resume();
  await client.process(ResourceControl, USE);
  stop();
  await pass(5000);
  expect(log).toEqual([expect.stringContaining('no sign of life within 5000 ms')]);
});

test('logoff ends while an action waits, and while the far side owes its answer', async () => {
  for (const hasAction of [true, false]) {
    const { client, stop, resume, log } = await connected({ silenceTimeout: 5000 });
    stop();
    const action = hasAction && codeOf(client.process(CommonData, { function: 'DELETE', dataId: 'BOX' }));
    const logoff = client.logoff();
    await pass(5000);
    resume();
    await logoff;
    if (hasAction) expect(await action).toBe(799);
    else expect(log).toEqual([expect.stringContaining('did not confirm the logoff, so its outcome is not known')]);
  }
});

test('after an abort, withLock does not wait long for its release', async () => {
  const { client, stop } = await connected({ silenceTimeout: 0 });
  const controller = new AbortController();
  const lock = withLock(client, { ...LOCK, signal: controller.signal }, () => (stop(), controller.abort()));
  await expect(lock).rejects.toThrow(/799 .*has not confirmed the release.*not known/);
});

test.each([
  ['a view of its own', (client) => client.process(Probe, {}), {}, 600_000],
  ['a built-in view that it replaces', (client) => client.find(CommonData, LIST).toArray(), {}, 600_000],
  ['a view of its own, with the setting', (client) => client.process(Probe, {}), { silenceTimeout: 2000 }, 2000],
])("a user's service for %s gets its time", async (_, call, settings, limit) => {
  const far = farSide(
    [],
    `import { CommonData } from 'esy-views/views'; export const areas = serve(CommonData, { find: () => [] });`,
  );
  const { client, stop } = await connected(settings, far);
  stop();
  const state = watch(call(client));
  await pass(limit * 0.9);
  expect(state.outcome).toBe('open');
  await pass(limit * 0.1);
  expect(state.outcome).toContain(`no sign of life within ${limit} ms`);
});

test('a far side that answers keeps a long call and its locks, and so does a client that is held up', async () => {
  const far = farSide();
  const { client } = await clientOf(far.command, { silenceTimeout: 2000 });
  await withLock(client, LOCK, async (signal) => {
    const slow = client.process(Probe, { act: 'SLOW', text: '4800' });
    await sleep(150);
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2200);
    await slow;
    expect(signal.aborted).toBe(false);
    expect(await codeOf(withLock(await localClientOf(far), { ...LOCK, timeout: 0 }, () => {}))).toBe(615);
  });
});

test('the heartbeat keeps no process alive', async () => {
  const nodes = [{ id: 149, command: farSide().command, silenceTimeout: 20_000 }];
  const source = `
    import { logon } from 'esy-views';
    import { ResourceControl } from 'esy-views/views';
    const client = await logon({ nodes: ${JSON.stringify(nodes)} });
    await client.process(ResourceControl, ${JSON.stringify(USE)});`;
  expect(await node(script(source))).toMatchObject({ code: 0, stderr: '' });
});

test.each([{ silenceTimeout: 1 }, { command: ['ssh'], silenceTimeout: -1 }])('the node %j is refused', async (it) => {
  await expect(logon({ nodes: [it] })).rejects.toThrow(/silenceTimeout/);
});
