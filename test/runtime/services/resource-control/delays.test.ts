// On PostgreSQL, a process that is slow keeps its locks, and one that is cut off is told before it loses them.
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { withLock } from 'esy-views';
import { CommonData, ResourceControl } from 'esy-views/views';
import pg from 'pg';
import { expect, onTestFinished, test, vi } from 'vitest';
import { script, start } from '../../../support/commands.js';
import { codeOf, newNode } from '../../../support/nodes.js';
import { query } from '../../../support/postgres.js';
import { proxyFor } from '../../../support/proxy.js';
import { scratch } from '../../../support/scratch.js';

const LOCK = { qname: 'Q', rname: 'ABC' };
const USE = { function: 'ENQ-USE', ...LOCK, rnameLength: 3 };
const enq = (client, more = {}) => codeOf(client.process(ResourceControl, { ...USE, ...more }));
const listAreas = (client) => client.find(CommonData, { function: 'LIST' }).toArray();

/** Lets the test move the clock by which a connection tells silence. Sockets and time-outs keep real time. */
function takeClock() {
  vi.useFakeTimers({ toFake: ['performance', 'setInterval', 'clearInterval'] });
  onTestFinished(() => void vi.useRealTimers());
}

test('a holder that is stopped for 28 s with a query in flight keeps its lock', async () => {
  const node = await newNode('PostgreSQL');
  const proxy = await proxyFor(node.store, onTestFinished);
  const marker = join(scratch(), 'later');
  const source = `import { existsSync } from 'node:fs';
    import { logon } from 'esy-views';
    import { CommonData, ResourceControl } from 'esy-views/views';
    const now = performance.now.bind(performance);
    performance.now = () => now() + (existsSync(process.argv[2]) ? 27_000 : 0);
    const client = await logon({ store: process.argv[1] });
    await client.process(ResourceControl, ${JSON.stringify(USE)});
    console.log(await client.find(CommonData, { function: 'LIST' }).toArray().then(() => 'answered', String));
    process.stdin.resume();`;
  const holder = start(process.execPath, [...script(source), proxy.url, marker]);
  await new Promise((resolve) => {
    proxy.onSend = (text) => text.includes('FROM esy_areas') && resolve(holder.kill('SIGSTOP'));
  });
  proxy.onSend = () => {};
  // One second is real, so that the holder's check is due when it wakes. For the rest, its clock is put forward.
  await sleep(1000);
  writeFileSync(marker, '');
  holder.kill('SIGCONT');
  expect(await once(createInterface(holder.stdout), 'line')).toEqual(['answered']);
  expect(await enq(await node.logon())).toBe(615);
});

test('a holder that waits 30 s for a busy store keeps its lock, and its call succeeds', async () => {
  takeClock();
  const node = await newNode('PostgreSQL');
  const proxy = await proxyFor(node.store, onTestFinished);
  const holder = await node.logon({ store: proxy.url, busyTimeout: 120_000 });
  await enq(holder);
  const blocker = new pg.Client(node.store);
  await blocker.connect();
  await blocker.query('BEGIN; LOCK esy_areas');
  const listing = listAreas(holder);
  // The holder asks again whenever the server has said that the store is busy. Each wait counts as ten seconds.
  for (let wait = 0; wait < 3; wait++) {
    await new Promise((resolve) => (proxy.onSend = (text) => text.includes('FROM esy_areas') && resolve()));
    vi.advanceTimersByTime(10_000);
  }
  await blocker.end();
  expect(await listing).toEqual([]);
  expect(await enq(await node.logon())).toBe(615);
});

test.each(['idle', 'in a call'])(
  'a holder that is cut off while %s is told before the minute after which the server gives up',
  async (state) => {
    takeClock();
    const node = await newNode('PostgreSQL');
    const proxy = await proxyFor(node.store, onTestFinished);
    const holder = await node.logon({ store: proxy.url, busyTimeout: 120_000 });
    let seconds = 0;
    const holding = withLock(holder, LOCK, async (signal) => {
      proxy.cut();
      if (state === 'in a call') listAreas(holder).catch(() => {});
      for (; seconds < 60 && !signal.aborted; seconds++) {
        await sleep(1);
        vi.advanceTimersByTime(1000);
      }
      proxy.close();
    });
    await expect(holding).rejects.toThrow('lost its locks');
    expect(seconds).toBeGreaterThan(20);
    expect(seconds).toBeLessThan(50);
  },
);

test('the server waits as long as it takes for a holder to read a large result', async () => {
  const node = await newNode('PostgreSQL');
  const holder = await node.logon();
  await enq(holder);
  await node.sql(`DROP TABLE esy_areas; CREATE VIEW esy_areas AS SELECT current_setting('tcp_user_timeout') AS name,
    '' AS creator, '' AS protect, 1 AS capacity, 1 AS length, 1 AS first, 0 AS count`);
  expect(await listAreas(holder)).toMatchObject([{ dataId: '0' }]);
});

test('a waiter is sent nothing about the releases of others, which would fill its socket if it were stopped', async () => {
  const node = await newNode('PostgreSQL');
  const proxy = await proxyFor(node.store, onTestFinished);
  const owner = await node.logon();
  await enq(owner);
  const waiting = withLock(await node.logon({ store: proxy.url }), LOCK, () => {});
  await vi.waitFor(() => expect(proxy.received).toContain('LISTEN'));

  const rivals = [await node.logon(), await node.logon()];
  const takeTurns = async (rival) => {
    for (let turn = 0; turn < 20; turn++) await withLock(rival, { ...LOCK, rname: 'OTHER' }, () => sleep(1));
    await codeOf(withLock(rival, { ...LOCK, timeout: 0 }, () => {}));
  };
  await Promise.all(rivals.map(takeTurns));
  // A notification names its channel.
  expect(proxy.received).not.toContain('esy_');
  await enq(owner, { function: 'DEQ' });
  await waiting;
  expect(proxy.received).toContain('esy_');
});

test('wherever a process is stopped in its first ENQ, newcomers can take other resources', async () => {
  const node = await newNode('PostgreSQL');
  const proxy = await proxyFor(node.store, onTestFinished);
  const leaveDeadClient = () =>
    query(
      node.store,
      `INSERT INTO esy_clients VALUES ('dead', '', 99, 99, 'DEAD') ON CONFLICT DO NOTHING;
       INSERT INTO esy_requests SELECT resource, 99, 'dead', 0, 'S', NULL FROM esy_requests ON CONFLICT DO NOTHING`,
    );
  const sharer = await node.logon();
  for (const rname of ['ABC', 'XYZ']) await enq(sharer, { rname, control: 'S' });

  // Each message is the cue for the next step of one client after another.
  const source = `import { once } from 'node:events';
    import { logon } from 'esy-views';
    import { CommonData, ResourceControl } from 'esy-views/views';
    const report = (result) => (process.send(result), once(process, 'message'));
    for (;;) {
      const client = await logon({ store: process.argv[1] });
      await client.find(CommonData, { function: 'LIST' }).toArray();
      await report('connected');
      await report(await client.process(ResourceControl, ${JSON.stringify({ ...USE, control: 'S' })}).then(() => 'taken', String));
      await client.logoff();
    }`;
  const child = start(process.execPath, [...script(source), proxy.url], {
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
  });
  const goOn = () => (child.send('go on'), once(child, 'message'));
  await once(child, 'message');

  let step = 1;
  for (let wasStopped = true; wasStopped; step++) {
    await leaveDeadClient();
    let messages = 0;
    const stopped = new Promise((resolve) => {
      proxy.onSend = () => ++messages === step && resolve(child.kill('SIGSTOP'));
    });
    const answered = goOn();
    wasStopped = await Promise.race([stopped, answered.then(() => false)]);

    const newcomer = await node.logon({ busyTimeout: 2000 });
    expect(await enq(newcomer, { rname: 'XYZ', control: 'S' }), `message ${step}`).toBe(0);
    await newcomer.find(ResourceControl, { function: 'LIST' }).toArray();
    await newcomer.logoff();
    child.kill('SIGCONT');
    expect(await answered).toContain('taken');
    proxy.onSend = () => {};
    expect(await goOn()).toContain('connected');
  }
  expect(step).toBeGreaterThan(8);
});

test('a client that waits for a resource whose key is stuck still takes and releases other resources', async () => {
  const node = await newNode('PostgreSQL');
  const client = await node.logon({ busyTimeout: 600_000 });
  await enq(client, { control: 'S' });
  const [{ resource }] = await node.sql('SELECT resource FROM esy_requests');
  const blocker = new pg.Client(node.store);
  await blocker.connect();
  await blocker.query(`SELECT pg_advisory_lock(hashtextextended('esy-views enq ' || $1, 0))`, [resource]);
  const order = [];
  const stuck = [1, 2].map((number) => withLock(client, { ...LOCK, control: 'S' }, () => order.push(number)));
  await withLock(client, { ...LOCK, rname: 'OTHER' }, () => order.push('other'));
  await blocker.end();
  await Promise.all(stuck);
  expect(order).toEqual(['other', 1, 2]);
});
