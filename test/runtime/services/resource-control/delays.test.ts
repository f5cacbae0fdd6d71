// On PostgreSQL, a process that is slow keeps its locks, and one that is cut off is told before it loses them.
// The first tests take half a minute of real time, and so run together.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { logon, withLock } from 'esy-views';
import { CommonData, ResourceControl } from 'esy-views/views';
import pg from 'pg';
import { describe, expect, inject, onTestFinished, test, vi } from 'vitest';
import { remote, script } from '../../../support/commands.js';
import { codeOf, newNode } from '../../../support/nodes.js';
import { newDatabase, query } from '../../../support/postgres.js';
import { proxyFor } from '../../../support/proxy.js';

const LOCK = { qname: 'Q', rname: 'ABC' };
const USE = { function: 'ENQ-USE', ...LOCK, rnameLength: 3 };
const enq = (client, more = {}) => codeOf(client.process(ResourceControl, { ...USE, ...more }));
const listAreas = (client) => client.find(CommonData, { function: 'LIST' }).toArray();

describe.concurrent('in real time', () => {
  async function newClient(context, settings) {
    const client = await logon({ log() {}, ...settings });
    context.onTestFinished(() => client.logoff());
    return client;
  }

  test('a holder that is stopped for 28 s with a query in flight keeps its lock', async (context) => {
    const store = await newDatabase(inject('postgres'));
    const proxy = await proxyFor(store, context.onTestFinished);
    const source = `import { logon } from 'esy-views';
      import { CommonData, ResourceControl } from 'esy-views/views';
      const client = await logon({ store: process.argv[1] });
      await client.process(ResourceControl, ${JSON.stringify(USE)});
      console.log(await client.find(CommonData, { function: 'LIST' }).toArray().then(() => 'answered', String));
      process.stdin.resume();`;
    const holder = spawn(process.execPath, [...script(source), proxy.url]);
    context.onTestFinished(() => void holder.kill('SIGKILL'));
    await new Promise((resolve) => {
      proxy.onSend = (text) => text.includes('SELECT * FROM esy_areas') && resolve(holder.kill('SIGSTOP'));
    });
    proxy.onSend = () => {};
    await sleep(28_000);
    holder.kill('SIGCONT');
    expect(await once(createInterface(holder.stdout), 'line')).toEqual(['answered']);
    expect(await enq(await newClient(context, { store }))).toBe(615);
  });

  test('a holder that waits 30 s for a busy store keeps its lock, and its call succeeds', async (context) => {
    const store = await newDatabase(inject('postgres'));
    const holder = await newClient(context, { store, busyTimeout: 120_000 });
    await enq(holder);
    const blocker = new pg.Client(store);
    await blocker.connect();
    await blocker.query('BEGIN; LOCK esy_areas');
    const listing = listAreas(holder);
    await sleep(30_000);
    await blocker.end();
    expect(await listing).toEqual([]);
    expect(await enq(await newClient(context, { store }))).toBe(615);
  });

  test.for(['idle', 'in a call'])(
    'a holder that is cut off while %s is told before the minute after which the server gives up',
    async (state, context) => {
      const proxy = await proxyFor(await newDatabase(inject('postgres')), context.onTestFinished);
      const holder = await newClient(context, { store: proxy.url, busyTimeout: 120_000 });
      const holding = withLock(holder, LOCK, async (signal) => {
        proxy.cut();
        if (state === 'in a call') listAreas(holder).catch(() => {});
        await Promise.race([once(signal, 'abort'), sleep(50_000)]);
        expect(signal.aborted).toBe(true);
        proxy.close();
      });
      await expect(holding).rejects.toThrow('lost its locks');
    },
  );
});

test('the server waits as long as it takes for a holder to read a large result', async () => {
  const node = await newNode('PostgreSQL');
  const holder = await node.logon();
  await enq(holder);
  await node.sql(`DROP TABLE esy_areas; CREATE VIEW esy_areas AS SELECT current_setting('tcp_user_timeout') AS name,
    '' AS protect, 1 AS capacity, 1 AS length, 0 AS count`);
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

  let step = 1;
  for (let wasStopped = true; wasStopped; step++) {
    await leaveDeadClient();
    const { child, call } = remote(['--store', proxy.url]);
    await call({ find: 'COMMON-DATA', with: { function: 'LIST' } });
    let messages = 0;
    const stopped = new Promise((resolve) => {
      proxy.onSend = () => ++messages === step && resolve(child.kill('SIGSTOP'));
    });
    const answered = call({ process: 'RESOURCE-CONTROL', using: { ...USE, control: 'S' } });
    wasStopped = await Promise.race([stopped, answered.then(() => false)]);

    const newcomer = await node.logon({ busyTimeout: 2000 });
    expect(await enq(newcomer, { rname: 'XYZ', control: 'S' }), `message ${step}`).toBe(0);
    await newcomer.find(ResourceControl, { function: 'LIST' }).toArray();
    await newcomer.logoff();
    child.kill('SIGCONT');
    expect(await answered).toMatchObject({ errorCode: 0 });
    child.kill('SIGKILL');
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
