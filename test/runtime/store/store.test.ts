import { once } from 'node:events';
import { chmodSync, cpSync, mkdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { inspect } from 'node:util';
import { logon, withLock } from 'esy-views';
import { CommonData, ResourceControl } from 'esy-views/views';
import pg from 'pg';
import { describe, expect, inject, onTestFinished, test, vi } from 'vitest';
import { sessionOf } from '../../../runtime/client/client.js';
import { storeOf } from '../../../runtime/store/store.js';
import { ESYCTL, esyctl, node as runNode, outcomeOf, run, script, start } from '../../support/commands.js';
import { blockStore, codeOf, ENGINES, newNode } from '../../support/nodes.js';
import { hasBuiltinSqlite } from '../../support/node-versions.js';
import { freePort, PASSWORD } from '../../support/postgres.js';
import { contents, ROOT, scratch } from '../../support/scratch.js';

const CREATE = { function: 'CREATE', dataId: 'BOX', numberOfEntries: 9999, entryLength: 250 };
const list = (client) => client.find(CommonData, { function: 'LIST' }).toArray();

async function nodeWithArea(engine) {
  const node = await newNode(engine);
  const client = await node.logon();
  await client.process(CommonData, CREATE);
  await client.logoff();
  return node;
}

describe.each(ENGINES)('on %s', (engine) => {
  test('eight processes create the schema at the same moment', async () => {
    const node = await newNode(engine);
    const source = `import { logon } from 'esy-views';
      import { CommonData } from 'esy-views/views';
      const { loadDriver } = await import('./dist/runtime/store/sqlite-driver.js');
      await ${engine === 'SQLite' ? 'loadDriver()' : "import('pg')"};
      process.send('ready');
      await new Promise((resolve) => process.once('message', resolve));
      process.disconnect();
      await (await logon()).process(CommonData, { function: 'CREATE', dataId: String(process.pid), numberOfEntries: 1, entryLength: 1 });`;
    const options = { env: node.env, stdio: ['pipe', 'pipe', 'pipe', 'ipc'] };
    const children = Array.from({ length: 8 }, () => start(process.execPath, script(source), options));
    await Promise.all(children.map((child) => once(child, 'message')));
    for (const child of children) child.send('go');
    const results = await Promise.all(children.map((child) => outcomeOf(child)));
    expect(results).toEqual(Array(8).fill({ code: 0, stdout: '', stderr: '' }));
    expect(await list(await node.logon())).toHaveLength(8);
  });

  test.for(['a\0b', '\0', '\ufeff\0😀', 'ab'])("every column with a user's text gives %j back whole", async (text) => {
    const client = await (await newNode(engine)).logon({ user: text, jobName: text });
    const box = { dataId: text };
    await client.process(CommonData, { ...CREATE, ...box, protect: 'READ' });
    for (const data of ['z', text, 'a']) await client.process(CommonData, { function: 'MODIFY', ...box, data });
    expect(await list(client)).toMatchObject([box]);
    const entries = await client.find(CommonData, { function: 'GET', ...box }).toArray();
    expect(entries).toMatchObject([{ data: 'z' }, { ...box, data: text }, { data: 'a' }]);
    const removal = { function: 'MODIFY', ...box, entryNumber: 2, deleteEntry: 'YES' };
    expect(await client.process(CommonData, removal)).toMatchObject({ ...box, data: text });

    const reserve = { qname: text, rname: text, rnameLength: 8, scope: 'RESERVE', reserveUnit: text };
    const held = { ...reserve, jobName: text };
    expect(await client.process(ResourceControl, { function: 'ENQ-USE', ...reserve })).toMatchObject(held);
    expect(await client.find(ResourceControl, { function: 'LIST' }).toArray()).toMatchObject([held]);
  });

  test('a newer schema is refused, untouched', async () => {
    const node = await nodeWithArea(engine);
    await node.sql(engine === 'SQLite' ? 'PRAGMA user_version = 99' : 'UPDATE esy_schema SET version = 99');
    const state = async () =>
      engine === 'SQLite' ? contents(node.home) : node.sql('SELECT * FROM esy_schema, esy_areas');
    const before = await state();
    await expect(list(await node.logon())).rejects.toThrow(/799 .*schema version 99.*Upgrade esy-views/);
    expect(await state()).toEqual(before);
  });

  test('a store that stays busy gives 746, and the event loop runs meanwhile', async () => {
    const node = await nodeWithArea(engine);
    const blocker = engine === 'SQLite' ? await blockStore(node.home) : new pg.Client(node.store);
    if (engine !== 'SQLite') await blocker.connect().then(() => blocker.query('BEGIN; LOCK esy_areas'));
    const client = await node.logon({ busyTimeout: 300 });
    let ticks = 0;
    const timer = setInterval(() => ticks++, 10);
    onTestFinished(() => clearInterval(timer));
    const close = () => codeOf(client.process(CommonData, { function: 'CLOSE', dataId: 'BOX' }));
    expect(await close()).toBe(746);
    expect(ticks).toBeGreaterThan(2);
    await (engine === 'SQLite' ? blocker.close() : blocker.end());
    expect(await close()).toBe(0);
  });
});

describe('SQLite', () => {
  test('the home and the store are for their owner alone', async () => {
    const { home } = await nodeWithArea('SQLite');
    expect([home, join(home, 'state.db')].map((path) => statSync(path).mode & 0o777)).toEqual([0o700, 0o600]);
  });

  test.each([
    ['is no database', () => 'not a database\n'.repeat(99)],
    ['is cut short', (bytes) => bytes.subarray(0, 5000)],
  ])('a file that %s is named, and left as it is', async (_, damage) => {
    const node = await nodeWithArea('SQLite');
    const file = join(node.home, 'state.db');
    writeFileSync(file, damage(readFileSync(file)));
    const before = contents(node.home);
    await expect(list(await node.logon())).rejects.toThrow(/799 .*state\.db is damaged/);
    expect(contents(node.home)).toEqual(before);
  });

  test('a store that is a link is refused', async () => {
    const [real, linked] = [await nodeWithArea('SQLite'), await newNode()];
    mkdirSync(linked.home);
    symlinkSync(join(real.home, 'state.db'), join(linked.home, 'state.db'));
    await expect(list(await linked.logon())).rejects.toThrow(/799 .*symbolic link/);
  });

  test('a name with half a character is refused before it can be stored', async () => {
    await expect(logon({ jobName: 'PAYROLL😀'.slice(0, 8) })).rejects.toThrow(/jobName must not hold half/);
  });

  test('a read-only home gives a clear error', async () => {
    const node = await nodeWithArea('SQLite');
    const before = contents(node.home);
    chmodSync(dirname(node.home), 0o755);
    chmodSync(join(node.home, 'state.db'), 0o444);
    chmodSync(node.home, 0o555);
    // Modes do not bind root, so it becomes nobody once all code is loaded.
    const source = `import { logon } from 'esy-views';
      import { CommonData } from 'esy-views/views';
      const close = async (home) => (await logon({ home })).process(CommonData, { function: 'CLOSE', dataId: 'BOX' }).catch((error) => error.message);
      await close(process.argv[1]);
      if (process.getuid() === 0) process.setuid(65534);
      console.log(await close());`;
    const { stdout } = await runNode([...script(source), scratch()], { env: node.env });
    chmodSync(node.home, 0o700);
    expect(stdout).toMatch(/799 .*state\.db .*read-only/);
    expect(contents(node.home)).toEqual(before);
  });

  test('a full disk fails the call that meets it, and loses no other', async () => {
    const node = await nodeWithArea('SQLite');
    const line = `${JSON.stringify({ process: 'COMMON-DATA', using: { function: 'MODIFY', dataId: 'BOX', data: 'x'.repeat(250) } })}\n`;
    const limited = ['-c', 'ulimit -f 400; exec "$@"', 'sh', process.execPath, ESYCTL, 'run', ...node.flags];
    const answers = (await run('sh', limited, { input: line.repeat(99) })).stdout
      .trim()
      .split('\n')
      .map((it) => JSON.parse(it));
    expect(answers.at(-1).message).toMatch(/799 .*disk (is|may be) full/);
    expect(await list(await node.logon())).toMatchObject([
      { currentEntries: answers.filter(({ errorCode }) => errorCode === 0).length },
    ]);
  });

  test.skipIf(hasBuiltinSqlite)('without the driver, the message says what to install', async () => {
    const copy = scratch();
    for (const part of ['dist', 'package.json']) cpSync(join(ROOT, part), join(copy, part), { recursive: true });
    mkdirSync(join(copy, 'node_modules'));
    for (const name of Object.keys(JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')).dependencies)) {
      symlinkSync(join(ROOT, 'node_modules', name), join(copy, 'node_modules', name));
    }
    const ctl = (...args) => runNode([join(copy, 'dist/runtime/cli/main.js'), ...args]);
    expect(await ctl('find', 'COMMON-DATA', 'FUNCTION=LIST')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('npm install better-sqlite3@12'),
    });
    expect(await ctl('find', 'ACTIVE-JOBS')).toMatchObject({ code: 0 });
  });
});

describe('PostgreSQL', () => {
  test('a user with a schema of their own finds the store further along the search path', async () => {
    const node = await nodeWithArea('PostgreSQL');
    await node.sql('CREATE SCHEMA esy');
    expect(await list(await node.logon())).toHaveLength(1);
  });

  test("the server's time-outs do not cut a wait short", async () => {
    const node = await nodeWithArea('PostgreSQL');
    const client = await node.logon({
      store: `${node.store}?options=-c statement_timeout=500 -c transaction_timeout=500`,
    });
    await list(client);
    const blocker = new pg.Client(node.store);
    await blocker.connect();
    await blocker.query('BEGIN; LOCK esy_areas');
    const closing = codeOf(client.process(CommonData, { function: 'CLOSE', dataId: 'BOX' }));
    await blocker.query('SELECT pg_sleep(1)');
    await blocker.end();
    expect(await closing).toBe(0);
  });

  test('a client that has waited for a lock stops listening', async () => {
    const node = await newNode('PostgreSQL');
    const [holder, waiter] = [await node.logon(), await node.logon()];
    const lock = { qname: 'Q', rname: 'R' };
    await withLock(holder, lock, async () =>
      expect(await codeOf(withLock(waiter, { ...lock, timeout: 100 }, () => {}))).toBe(615),
    );
    const channels = () => storeOf(sessionOf(waiter)).read((sql) => sql.rows('SELECT pg_listening_channels()'));
    await vi.waitFor(async () => expect(await channels()).toEqual([]), { timeout: 10_000 });
  });

  test('the server is told to give up on a client that leaves data unacknowledged', async () => {
    const client = await (await newNode('PostgreSQL')).logon();
    const query = "SELECT current_setting('tcp_user_timeout') AS milliseconds";
    expect(await storeOf(sessionOf(client)).read((sql) => sql.rows(query))).toEqual([{ milliseconds: '60000' }]);
  });

  test('text that the encoding of the database cannot hold names the remedy', async () => {
    const node = await newNode('PostgreSQL');
    const name = `${node.store.split('/').at(-1)}_latin`;
    await node.sql(`CREATE DATABASE ${name} ENCODING 'LATIN1' TEMPLATE template0`);
    const client = await node.logon({ store: node.store.replace(/\w+$/, name) });
    await expect(client.process(CommonData, { ...CREATE, dataId: 'Łódź' })).rejects.toThrow(/799 .*encoding UTF8/);
  });

  test('a read-only server gives a clear error', async () => {
    const node = await nodeWithArea('PostgreSQL');
    const client = await node.logon({ store: `${node.store}?options=-c default_transaction_read_only=on` });
    await expect(client.process(CommonData, { function: 'DELETE', dataId: 'BOX' })).rejects.toThrow(
      /799 .*is read-only/,
    );
    expect(await list(client)).toHaveLength(1);
  });

  test.each([
    [
      'an unreachable server',
      async () => `postgres://esy:hush-hush@127.0.0.1:${await freePort()}/db`,
      /Cannot connect .*ECONNREFUSED/,
    ],
    [
      'a password in the query',
      async () => `postgres://127.0.0.1:${await freePort()}/db?password=hush-hush`,
      /Cannot connect/,
    ],
    ['a wrong password', () => inject('postgres').replace(PASSWORD, 'hush-hush'), /authentication failed/],
    ['a port that is none', () => 'postgres://esy:hush-hush@127.0.0.1:port/db', /Cannot connect/],
    ['a slash in the password', () => 'postgres://esy:hush/hush@127.0.0.1/db', /%2F/],
    ['another scheme', () => 'mysql://esy:hush-hush@127.0.0.1/db', /must be a postgres:\/\/ URL/],
  ])('%s is named, and the password is not', async (_, url, message) => {
    const store = await url();
    const error = await logon({ store })
      .then(list)
      .catch((it) => it);
    expect(error.message).toMatch(message);
    expect(inspect(error, { depth: 9 })).not.toContain('hush');
    expect(await esyctl(['find', 'COMMON-DATA', 'FUNCTION=LIST', '--store', store])).toEqual({
      code: 1,
      stdout: '',
      stderr: `${error.message}\n`,
    });
  });
});
