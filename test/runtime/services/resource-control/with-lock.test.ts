import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { withLock } from 'esy-views';
import { ResourceControl } from 'esy-views/views';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { node as runNode, remote, script } from '../../../support/commands.js';
import { blockStore, codeOf, ENGINES, newNode, localTest, SERVICE_ENGINE } from '../../../support/nodes.js';
import { startPostgres } from '../../../support/postgres.js';
import { keepScratchInMemory, scratch } from '../../../support/scratch.js';

const LOCK = { qname: 'Q', rname: 'ABC' };
const USE = { function: 'ENQ-USE', ...LOCK, rnameLength: 3 };
const enq = (client, more = {}) => codeOf(client.process(ResourceControl, { ...USE, ...more }));
const queue = async (client) =>
  (await client.find(ResourceControl, { function: 'LIST' }).toArray()).map((row) => `${row.control} ${row.status}`);
const queued = (client, wanted) =>
  vi.waitFor(async () => expect(await queue(client)).toEqual(wanted), { timeout: 10_000 });

/** A `withLock` whose work lasts until `end` is called. */
function holding(client, options = {}) {
  const hold = { signal: undefined };
  const ended = new Promise((resolve) => (hold.end = resolve));
  hold.done = withLock(client, { ...LOCK, ...options }, (signal) => ((hold.signal = signal), ended));
  hold.done.catch(() => {});
  return hold;
}

describe.each(ENGINES)('on %s', (engine) => {
  test('waiters are served in order, and nobody overtakes them', async () => {
    const node = await newNode(engine);
    const [a, b, c] = [await node.logon(), await node.logon(), await node.logon()];
    await enq(a, { control: 'S' });
    const writer = holding(b);
    await queued(a, ['S OWNS', 'E WAIT']);
    expect(await enq(c, { control: 'S' })).toBe(614);
    expect(await enq(a, { control: 'S' })).toBe(0);
    const readers = [holding(c, { control: 'S' }), holding(c, { control: 'S' })];
    await queued(a, ['S OWNS', 'E WAIT', 'S WAIT', 'S WAIT']);
    expect(await enq(a)).toBe(0);
    expect(await enq(a, { function: 'DEQ' })).toBe(0);
    await vi.waitFor(() => expect(writer.signal).toBeDefined());
    expect(await queue(a)).toEqual(['E OWNS', 'S WAIT', 'S WAIT']);
    expect(readers[0].signal).toBeUndefined();
    writer.end('result');
    expect(await writer.done).toBe('result');
    await vi.waitFor(() => expect(readers.every(({ signal }) => signal)).toBe(true));
    for (const reader of readers) reader.end();
    await queued(a, []);
  });
});

describe.each([SERVICE_ENGINE])('on %s', (engine) => {
  test('calls on one client exclude each other, first in, first out', async () => {
    const client = await (await newNode(engine)).logon();
    const events = [];
    const work = async (index) => {
      events.push(index);
      await sleep(1);
      events.push(index);
    };
    await Promise.all(Array.from({ length: 50 }, (_, index) => withLock(client, LOCK, () => work(index))));
    expect(events).toEqual(Array.from({ length: 100 }, (_, index) => index >> 1));
  });

  test('a time-out, an abort, failing work and logoff each leave nothing behind', async () => {
    const node = await newNode(engine);
    const [owner, client] = [await node.logon(), await node.logon()];
    const failure = new Error('mine');
    await expect(withLock(client, LOCK, () => Promise.reject(failure))).rejects.toBe(failure);
    await enq(owner, { scope: 'SYSTEMS' });
    const never = vi.fn();
    const wanted = { ...LOCK, scope: 'RESERVE', reserveUnit: '1A0' };
    const controller = new AbortController();
    const aborted = holding(client, { ...wanted, signal: controller.signal });
    const loggedOff = holding(client, wanted);
    await expect(withLock(client, { ...wanted, timeout: 30 }, never)).rejects.toMatchObject({
      name: 'ViewError',
      code: 615,
    });
    expect(await owner.find(ResourceControl, { function: 'LIST', scope: 'RESPEND' }).toArray()).toHaveLength(2);
    controller.abort(failure);
    await expect(aborted.done).rejects.toBe(failure);
    await expect(withLock(client, { ...LOCK, signal: controller.signal }, never)).rejects.toBe(failure);
    await client.logoff();
    await expect(loggedOff.done).rejects.toThrow('logged off');
    expect(await queue(owner)).toEqual(['E OWNS']);
    expect(never.mock.calls).toEqual([]);
    expect(aborted.signal).toBeUndefined();
  });

  localTest('eight processes increment a file, and no increment is lost', async () => {
    keepScratchInMemory();
    const node = await newNode(engine);
    const file = join(scratch({ counter: '0' }), 'counter');
    const source = `import { readFile, writeFile } from 'node:fs/promises';
      import { logon, withLock } from 'esy-views';
      const client = await logon();
      const file = process.argv[1];
      for (let i = 0; i < 50; i++) {
        await withLock(client, { qname: 'Q', rname: 'ABC' }, async () => writeFile(file, String(Number(await readFile(file, 'utf8')) + 1)));
      }`;
    const results = await Promise.all(
      Array.from({ length: 8 }, () => runNode([...script(source), file], { env: node.env })),
    );
    expect(results).toEqual(Array(8).fill({ code: 0, stdout: '', stderr: '' }));
    expect(readFileSync(file, 'utf8')).toBe('400');
  });

  test('a stopped holder keeps its lock, and a killed one loses it and leaves nothing', async () => {
    const node = await newNode(engine);
    const holder = remote(node.flags);
    expect((await holder.call({ process: 'RESOURCE-CONTROL', using: USE })).errorCode).toBe(0);
    holder.child.kill('SIGSTOP');
    const client = await node.logon();
    expect(await codeOf(withLock(client, { ...LOCK, timeout: 1200 }, () => {}))).toBe(615);
    // The time-out is the promised second: it is counted from before the kill.
    const waiter = withLock(client, { ...LOCK, timeout: 1000 }, () => 'mine');
    await queued(client, ['E OWNS', 'E WAIT']);
    holder.child.kill('SIGKILL');
    expect(await waiter).toBe('mine');
    await client.logoff();
    expect(await node.sql('SELECT * FROM esy_clients')).toEqual([]);
    expect(await node.sql('SELECT * FROM esy_requests')).toEqual([]);
    expect(existsSync(join(node.home, 'clients')) ? readdirSync(join(node.home, 'clients')) : []).toEqual([]);
  });

  localTest('a client that never logs off lets its process end, and the dead do not pile up', async () => {
    const node = await newNode(engine);
    const source = `import { logon } from 'esy-views';
      import { ResourceControl } from 'esy-views/views';
      await (await logon()).process(ResourceControl, { function: 'ENQ-USE', qname: 'Q', rname: String(process.pid), rnameLength: 9 });`;
    for (let i = 0; i < 3; i++) expect(await runNode(script(source), { env: node.env })).toMatchObject({ code: 0 });
    expect(await node.sql('SELECT * FROM esy_requests')).toHaveLength(1);
    if (engine === 'SQLite') expect(readdirSync(join(node.home, 'clients'))).toHaveLength(1);
  });
});

localTest('a waiter looks at the store a few times a second, and does not spin', async () => {
  const node = await newNode();
  const [owner, client] = [await node.logon(), await node.logon()];
  await enq(owner);
  const { Store } = await import('../../../../runtime/store/store.js');
  const reads = vi.spyOn(Store.prototype, 'read');
  onTestFinished(() => reads.mockRestore());
  expect(await codeOf(withLock(client, { ...LOCK, timeout: 1000 }, () => {}))).toBe(615);
  expect(reads.mock.calls.length).toBeLessThan(15);
});

test.each([
  [{ qname: 'SYSX' }, 611],
  [{ rname: '' }, 612],
  [{ timeout: -1 }, 750],
  [{ contrl: 'S' }, 750],
  [{ node: 9 }, 750],
])('withLock refuses %j', async (options, code) => {
  expect(await codeOf(withLock(await (await newNode()).logon(), { ...LOCK, ...options }, () => {}))).toBe(code);
});

localTest('withLock is not overtaken by an ENQ-USE that is called after it', async () => {
  const client = await (await newNode()).logon();
  await withLock(client, LOCK, () => queue(client));
  const hold = holding(client);
  expect(await enq(client)).toBe(615);
  hold.end();
  await hold.done;
});

test('a holder whose lock file was deleted is told', async () => {
  const node = await newNode();
  const [holder, other] = [await node.logon(), await node.logon()];
  await enq(holder);
  rmSync(join(node.home, 'clients'), { recursive: true });
  expect(await enq(other)).toBe(0);
  await expect(holder.process(ResourceControl, USE)).rejects.toThrow('lost its locks');
  expect(await enq(holder)).toBe(615);
});

test('after PostgreSQL restarts, holders are told, and everyone can go on', async () => {
  const server = await startPostgres();
  onTestFinished(() => server.stop());
  const node = await newNode('SQLite', { store: server.url });
  const [holder, worker, idle] = [await node.logon(), await node.logon(), await node.logon()];
  await enq(holder);
  const running = holding(worker, { rname: 'OTHER' });
  await queued(idle, ['E OWNS', 'E OWNS']);
  await vi.waitFor(() => expect(running.signal).toBeDefined());
  await Promise.all([once(running.signal, 'abort'), server.restart()]);

  expect(running.signal.reason).toMatchObject({ name: 'ViewError', code: 799 });
  running.end();
  await expect(running.done).rejects.toThrow('lost its locks');
  expect(await queue(idle)).toEqual([]);
  await expect(holder.process(ResourceControl, { ...USE, function: 'DEQ' })).rejects.toThrow(
    /799 .*lost its locks on Q "ABC"/,
  );
  expect(node.log).toEqual([expect.stringContaining('lost its locks')]);
  expect(await enq(holder)).toBe(0);
  expect(await enq(worker)).toBe(615);
});

test('a loss during synchronous work fails the call', async () => {
  const node = await newNode('PostgreSQL');
  const sever = `import { query } from './test/support/postgres.js';
    await query(process.env.ESY_STORE, 'SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()');`;
  await expect(
    withLock(await node.logon(), LOCK, () => execFileSync(process.execPath, script(sever), { env: node.env })),
  ).rejects.toThrow('lost its locks');
});

test('a holder and a waiter that were taken for dead both fail', async () => {
  const node = await newNode();
  const holder = holding(await node.logon());
  await vi.waitFor(() => expect(holder.signal).toBeDefined());
  const waiter = holding(await node.logon());
  await queued(await node.logon(), ['E OWNS', 'E WAIT']);
  await node.sql('DELETE FROM esy_requests');
  holder.end();
  for (const { done } of [holder, waiter]) await expect(done).rejects.toThrow('taken for dead');
  expect(waiter.signal).toBeUndefined();
});

test('an abort does not wait for a busy store', async () => {
  const node = await newNode();
  const client = await node.logon({ busyTimeout: 600_000 });
  await queue(client);
  const blocker = await blockStore(node.home);
  await expect(withLock(client, { ...LOCK, signal: AbortSignal.timeout(20) }, () => {})).rejects.toMatchObject({
    name: 'TimeoutError',
  });
  blocker.close();
  await queued(client, []);
});
