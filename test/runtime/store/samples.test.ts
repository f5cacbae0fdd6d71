// Each sample was written in its version's format, and is never written again.
import { copyFileSync, cpSync, mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { lookupCatalog } from 'esy-views';
import { Archive, CatalogUpdate, CommonData, ResourceControl } from 'esy-views/views';
import { describe, expect, test } from 'vitest';
import { codeOf, ENGINES, newNode } from '../../support/nodes.js';
import { contents } from '../../support/scratch.js';

const sample = (name) => join(import.meta.dirname, name);

describe.each(ENGINES)('on %s', (engine) => {
  test('a store of version 1 opens whole', async () => {
    const node = await newNode(engine);
    mkdirSync(node.home);
    if (engine === 'SQLite') copyFileSync(sample('version-1.db'), join(node.home, 'state.db'));
    else await node.sql(readFileSync(sample('version-1.sql'), 'utf8'));
    const client = await node.logon({ user: 'BERT' });
    expect(await client.find(CommonData, { function: 'GET', dataId: 'SAMPLE' }).toArray()).toMatchObject([
      { entryNumber: 1, data: 'second', numberOfEntries: 5, entryLength: 20, protect: 'MODIFY' },
      { entryNumber: 2, data: 'dritter Größe' },
    ]);
    expect(await codeOf(client.process(CommonData, { function: 'DELETE', dataId: 'SAMPLE' }))).toBe(629);
    // The sample also holds the lock of a client that is long dead.
    const enq = { function: 'ENQ-USE', qname: 'Q', rname: 'R', rnameLength: 1, scope: 'SYSTEMS' };
    expect(await codeOf(client.process(ResourceControl, enq))).toBe(0);
  });

  test('a home of version 2 opens whole, with its catalogs, directory, queue and volume', async () => {
    const node = await newNode(engine);
    cpSync(sample('version-2'), node.home, { recursive: true });
    if (engine !== 'SQLite')
      for (const name of ['version-1.sql', 'version-2.sql']) await node.sql(readFileSync(sample(name), 'utf8'));
    const os390 = await node.logon();
    expect(await lookupCatalog(os390, 'WAGES.DAILY(0)')).toMatchObject({
      name: 'PAY.DAILY.G0001V00',
      volumes: ['VOL001'],
    });

    const client = await node.logon({ os: 'BS2000', user: 'TSOS' });
    const change = (password) => codeOf(client.process(CatalogUpdate, { dsname: '$ANNA.KEPT', password }));
    expect(await change('NO')).toBe(531);
    expect(await change('PW')).toBe(0);
    for (const call of [
      { function: 'RESTORE', directory: '$ANNA.DIR', savePassword: 'PW' },
      { function: 'PROCESS' },
      { function: 'RESTORE', volserArray: ['T1'], savePassword: 'PW', replace: 'YES' },
      { function: 'CLOSE' },
    ])
      await client.process(Archive, call);
    expect(contents(join(node.home, 'pubsets/A/ANNA')).NOTES).toBe('Saved by version 2.\n');
    expect(await lookupCatalog(client, '$ANNA.NOTES')).toMatchObject({ backupType: 'B' });
    expect(node.log).toContain('ARCHIVE: :A:$ANNA.KEPT saved.');
  });

  test.each([
    ['directory', { directory: 'DIR' }],
    ['volumes alone', { volserArray: ['T1', 'T2'] }],
  ])('a home of version 3 restores its labels of format 2 through the %s', async (_, from) => {
    const node = await newNode(engine);
    cpSync(sample('version-3'), node.home, { recursive: true });
    if (engine !== 'SQLite')
      for (const version of [1, 2, 3]) await node.sql(readFileSync(sample(`version-${version}.sql`), 'utf8'));
    const client = await node.logon({ os: 'BS2000', user: 'ANNA' });
    await client.process(Archive, { function: 'RESTORE', ...from });
    await client.process(Archive, { function: 'CLOSE' });
    expect(contents(join(node.home, 'pubsets/A/ANNA'))).toEqual({
      NOTES: 'Saved again by version 3.\n',
      SAME: 'Saved once by version 3.\n',
    });
  });
});
