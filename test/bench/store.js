import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { logon } from 'esy-views';
import { CommonData, ResourceControl } from 'esy-views/views';
import pg from 'pg';
import lockfile from 'proper-lockfile';
import { newDatabase, startPostgres } from '../support/postgres.js';
import { figure, inScratch, report, seconds, sideBySide } from './measure.js';

/** The driver that the store uses on this Node. Two drivers in one process would drop each other's locks. */
const Database = process.getBuiltinModule('node:sqlite')?.DatabaseSync ?? (await import('better-sqlite3')).default;

const DATA = 'x'.repeat(100);

const rate = async (count, work) =>
  count /
  (await seconds(async () => {
    for (let i = 0; i < count; i++) await work();
  }));

/** Makes an area for the length of one measurement. */
async function inArea(client, measure) {
  await client.process(CommonData, { function: 'CREATE', dataId: 'BOX', numberOfEntries: 99_999, entryLength: 100 });
  const result = await measure();
  await client.process(CommonData, { function: 'DELETE', dataId: 'BOX' });
  return result;
}

const append = (client) => client.process(CommonData, { function: 'MODIFY', dataId: 'BOX', data: DATA });

/** The same transaction on the same tables, with nothing around it. */
function directSqlite(home) {
  const database = new Database(join(home, 'state.db'));
  database.exec('PRAGMA synchronous = NORMAL; PRAGMA cache_size = -16000');
  const select = database.prepare(`SELECT * FROM esy_areas WHERE name = 'BOX'`);
  const insert = database.prepare(`INSERT INTO esy_entries VALUES ('BOX', ?, ?)`);
  const update = database.prepare(`UPDATE esy_areas SET count = ? WHERE name = 'BOX'`);
  const begin = database.prepare('BEGIN IMMEDIATE');
  const commit = database.prepare('COMMIT');
  function append() {
    begin.run();
    const { first, count } = select.get();
    insert.run(first + count, DATA);
    update.run(count + 1);
    commit.run();
  }
  return { append, close: () => database.close() };
}

async function directPostgres(url) {
  const client = new pg.Client(url);
  await client.connect();
  const send = (name, text, ...values) => client.query({ name, text, values });
  async function append() {
    await client.query('BEGIN');
    const [{ first, count }] = (await send('select', `SELECT * FROM esy_areas WHERE name = 'BOX' FOR UPDATE`)).rows;
    await send('insert', `INSERT INTO esy_entries VALUES ('BOX', $1, $2)`, Number(first) + count, DATA);
    await send('update', `UPDATE esy_areas SET count = $1 WHERE name = 'BOX'`, count + 1);
    await client.query('COMMIT');
  }
  return { append, close: () => client.end() };
}

async function areas(engine, client, openDirect, count) {
  await client.find(CommonData, { function: 'LIST' }).toArray();
  const direct = await openDirect();
  const { ours, bare } = await sideBySide(5, {
    ours: () => inArea(client, () => rate(count, () => append(client))),
    bare: () => inArea(client, () => rate(count, direct.append)),
  });
  await direct.close();
  report(`${engine}: appends, to the driver's own rate`, ours / bare, 'x', {
    atLeast: 0.6,
    detail: `${figure(ours)} and ${figure(bare)} /s`,
  });

  const fillAndDrain = (entries) => () =>
    inArea(client, () =>
      seconds(async () => {
        for (let i = 0; i < entries; i++) await append(client);
        for (let i = 0; i < entries; i++)
          await client.process(CommonData, { function: 'MODIFY', dataId: 'BOX', entryNumber: 1, deleteEntry: 'YES' });
      }),
    );
  const before = await fillAndDrain(10_000)();
  const large = await fillAndDrain(99_999)();
  const small = (before + (await fillAndDrain(10_000)())) / 2;
  report(`${engine}: fill and drain 99,999 entries, to 10,000`, large / small, 'x', {
    atMost: 12,
    detail: `${figure(large)} and ${figure(small)} s`,
  });
}

async function locks(client, folder) {
  const file = join(folder, 'locked');
  writeFileSync(file, '');
  const resource = { qname: 'BENCH', rname: 'LOCK', rnameLength: 4 };
  const { ours, peer } = await sideBySide(5, {
    ours: () =>
      rate(5000, async () => {
        await client.process(ResourceControl, { function: 'ENQ-USE', ...resource });
        await client.process(ResourceControl, { function: 'DEQ', ...resource });
      }),
    peer: () => rate(3000, async () => (await lockfile.lock(file))()),
  });
  report("SQLite: ENQ and DEQ pairs, to proper-lockfile's rate", ours / peer, 'x', {
    atLeast: 2,
    detail: `${figure(ours)} and ${figure(peer)} /s`,
  });
}

export default async function store() {
  await inScratch(async (folder) => {
    const home = join(folder, 'home');
    mkdirSync(home);
    const client = await logon({ home, store: 'sqlite' });
    await locks(client, folder);
    await areas('SQLite', client, () => directSqlite(home), 20_000);
    await client.logoff();

    const server = await startPostgres();
    try {
      const url = await newDatabase(server.url);
      const shared = await logon({ home, store: url });
      await areas('PostgreSQL', shared, () => directPostgres(url), 2000);
      await shared.logoff();
    } finally {
      await server.stop();
    }
  });
}
