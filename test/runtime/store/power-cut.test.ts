// After a power cut, the store is not behind the files. Mounting an image takes root.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { lookupCatalog, migrate } from 'esy-views';
import { Archive, CatalogUpdate, CommonData, FileMaintenance } from 'esy-views/views';
import { describe, expect, test } from 'vitest';
import { canMount, newDisk } from '../../support/host.js';
import { newNode } from '../../support/nodes.js';
import { put } from '../../support/scratch.js';

const CATLG = { function: 'CATLG', volumes: 'VOL001', device: '3390' };

describe.skipIf(!canMount())('after a power cut', () => {
  /** The client stays logged on, since logoff would write the store out. */
  async function onDisk(settings = {}) {
    const disk = newDisk();
    const node = await newNode('SQLite', settings);
    const logonTo = async (home) => ({ home, client: await node.logon({ home }) });
    return { ...(await logonTo(disk.path)), cutPower: () => logonTo(disk.afterPowerCut()) };
  }

  test('RESTORE gives the newest version of a file that was saved and erased', async () => {
    const { home, client, cutPower } = await onDisk({ os: 'BS2000', user: 'ANNA' });
    const run = async (on, call) => {
      await on.process(Archive, { ...call, directory: 'DIR' });
      await on.process(Archive, { function: 'CLOSE' });
    };
    put(home, { 'pubsets/A/ANNA/A': 'old' });
    await run(client, { function: 'SAVE', newDirectory: 'YES' });
    put(home, { 'pubsets/A/ANNA/A': 'new' });
    await run(client, { function: 'SAVE', erase: 'YES' });
    const after = await cutPower();
    await run(after.client, { function: 'RESTORE' });
    expect(readFileSync(join(after.home, 'pubsets/A/ANNA/A'), 'utf8')).toBe('new');
  });

  test.each([
    ['migrated', 'MIGRAT'],
    ['recalled', 'VOL001'],
  ])('a data set that was %s is where the catalog says', async (_, volume) => {
    const { home, client, cutPower } = await onDisk();
    const recall = (on) => on.process(FileMaintenance, { function: 'RECALL', dsname: 'DATA' });
    put(home, { 'volumes/VOL001/DATA': 'some data' });
    await client.process(CatalogUpdate, { ...CATLG, dsname: 'DATA' });
    await migrate(client, 'DATA');
    if (volume !== 'MIGRAT') await recall(client);
    const after = await cutPower();
    expect(await lookupCatalog(after.client, 'DATA')).toMatchObject({ volumes: [volume] });
    await recall(after.client);
    expect(readFileSync(join(after.home, 'volumes/VOL001/DATA'), 'utf8')).toBe('some data');
  });

  test('generation (0) has its data, when the one before has rolled off', async () => {
    const { home, client, cutPower } = await onDisk();
    await client.process(CatalogUpdate, { function: 'BLDG', index: 'G', numberOfGenerations: 1, delete: 'Y' });
    for (const number of [1, 2]) {
      put(home, { [`volumes/VOL001/G.G000${number}V00`]: `generation ${number}` });
      await client.process(CatalogUpdate, { ...CATLG, dsname: 'G(+1)' });
    }
    const after = await cutPower();
    const newest = await lookupCatalog(after.client, 'G(0)');
    expect(readFileSync(join(after.home, 'volumes/VOL001', newest.name), 'utf8')).toBe('generation 2');
  });
});

test('on a PostgreSQL with synchronous_commit off, the catalog waits for the disk and COMMON-DATA does not', async () => {
  const node = await newNode('PostgreSQL');
  const client = await node.logon({ store: `${node.store}?options=-c synchronous_commit=off` });
  await lookupCatalog(client, 'DATA');
  await node.sql(`CREATE TABLE seen (name TEXT, setting TEXT);
    CREATE FUNCTION note() RETURNS trigger LANGUAGE plpgsql AS $$
      BEGIN INSERT INTO seen VALUES (TG_TABLE_NAME, current_setting('synchronous_commit')); RETURN NULL; END $$;
    CREATE TRIGGER note AFTER INSERT ON esy_catalog EXECUTE FUNCTION note();
    CREATE TRIGGER note AFTER INSERT ON esy_areas EXECUTE FUNCTION note()`);
  await client.process(CatalogUpdate, { function: 'BLDX', index: 'DATA' });
  await client.process(CommonData, { function: 'CREATE', dataId: 'BOX', numberOfEntries: 1, entryLength: 1 });
  expect(await node.sql('SELECT * FROM seen ORDER BY name')).toEqual([
    { name: 'esy_areas', setting: 'off' },
    { name: 'esy_catalog', setting: 'on' },
  ]);
});
