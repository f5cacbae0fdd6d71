import { readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { listCatalog, lookupCatalog } from 'esy-views';
import { CatalogUpdate } from 'esy-views/views';
import { beforeEach, describe, expect, test } from 'vitest';
import { codeOf, newNode, SERVICE_ENGINE } from '../../../support/nodes.js';
import { keepScratchInMemory, put } from '../../../support/scratch.js';

beforeEach(keepScratchInMemory);

describe.each([SERVICE_ENGINE])('on %s', (engine) => {
  async function pubset(names = ['FILE.1']) {
    const node = await newNode(engine, { os: 'BS2000', user: 'ANNA' });
    const folder = join(node.home, 'pubsets/A/ANNA');
    put(folder, Object.fromEntries(names.map((name) => [name, 'data'])));
    const client = await node.logon();
    return {
      ...node,
      folder,
      client,
      update: (fields, as = client) => as.process(CatalogUpdate, { dsname: 'FILE.1', ...fields }),
    };
  }

  test('a file has the defaults from the start, and a call changes only what it names', async () => {
    const { client, update } = await pubset();
    const defaults = {
      kind: 'file',
      name: ':A:$ANNA.FILE.1',
      size: 4,
      share: 'NO',
      backupType: 'A',
      accessType: 'WRITE',
      auditType: 'NONE',
      retpd: 0,
      archiveOption: 'L',
      destroy: 'NO',
      passwords: [],
    };
    expect(await lookupCatalog(client, 'file.1')).toMatchObject(defaults);
    const all = {
      share: 'YES',
      backupType: 'C',
      accessType: 'READ',
      auditType: 'ALL',
      retpd: 30,
      archiveOption: 'S',
      destroy: 'YES',
    };
    await update(all);
    expect(await update({ dsname: ':A:$ANNA.FILE.1', backupType: 'B' })).toMatchObject({ ...all, backupType: 'B' });
    expect(Date.parse((await lookupCatalog(client, 'FILE.1')).retainedUntil)).toBeGreaterThan(
      Date.now() + 29 * 86_400_000,
    );
    await update({ retpd: 0 });
    expect(await listCatalog(client, 'FI')).toMatchObject([{ retainedUntil: '', share: 'YES' }]);
  });

  test('each refused call on BS2000 has its own code', async () => {
    const { update, logon, folder } = await pubset();
    symlinkSync('FILE.1', join(folder, 'LINK'));
    const names565 = [
      'A..B',
      '-A',
      'A-.B',
      '123',
      '../X',
      'FILE.',
      ':TOOLONG:X',
      '$1A.X',
      'X(*0)',
      'X(+100)',
      'A'.repeat(42),
      `${'A'.repeat(35)}(*1)`,
      `:ABCD:$LONGUSER.${'A'.repeat(39)}`,
    ];
    const cases = [
      [{ dsname: '' }, 701],
      ...names565.map((dsname) => [{ dsname }, 565]),
      ...['$NOBODY.X', ':B:X', '$.X', '$X'].map((dsname) => [{ dsname }, 733]),
      [{ dsname: 'OTHER' }, 722],
      [{ dsname: 'LINK' }, 530],
      ...[{ retpd: -1 }, { readPassword: 'FIVES' }, { fggBase: 1 }, { fggGenerations: 256 }].map((fields) => [
        fields,
        750,
      ]),
    ];
    for (const [fields, code] of cases) expect(await codeOf(update(fields)), JSON.stringify(fields)).toBe(code);
    const [bert, tsos] = [await logon({ user: 'BERT' }), await logon({ user: 'TSOS' })];
    expect(await codeOf(update({ dsname: '$ANNA.FILE.1' }, bert))).toBe(530);
    expect(await listCatalog(bert, '$ANNA.')).toEqual([]);
    await update({ dsname: '$ANNA.FILE.1', share: 'YES' }, tsos);
    expect(await listCatalog(bert, '$ANNA.')).toHaveLength(1);
  });

  test('passwords are checked by rank, in any of their forms, and kept only as hashes', async () => {
    const { client, update, sql } = await pubset();
    const opens = async (...passwords) => {
      const codes = [];
      for (const password of passwords) codes.push(await codeOf(update({ password })));
      return codes;
    };
    await update({ executionPassword: 'A' });
    expect(await opens(undefined, 'B', 'A', "C'A'", "X'C1'", '193')).toEqual([531, 531, 0, 0, 0, 0]);
    await update({ password: 'A', readPassword: 'QZQZ' });
    expect(await opens('A', 'QZQZ')).toEqual([531, 0]);
    const row = await update({ password: 'QZQZ', writePassword: "C'W,W'" });
    expect(await opens('QZQZ', 'W,W')).toEqual([531, 0]);
    const entry = await lookupCatalog(client, 'FILE.1');
    expect(entry.passwords).toEqual(['execution', 'read', 'write']);
    expect(JSON.stringify([row, entry, await sql('SELECT * FROM esy_files')])).not.toMatch(/QZQZ|W,W|d8e9d8e9/i);
    await update({ password: 'W,W', writePassword: '*NONE', readPassword: '*NONE', executionPassword: '*NONE' });
    expect(await opens(undefined)).toEqual([0]);
  });

  const GENERATIONS = ['0020', '0021', '0022', '0023'].map((number) => `GROUP(*${number})`);

  test("generations count from their group's base, and have its attributes", async () => {
    const { client, update } = await pubset(GENERATIONS);
    await update({ dsname: 'GROUP', fggGenerations: 9, fggBase: 21, backupType: 'B' });
    const found = await Promise.all(
      ['(-1)', '(+0)', '(+2)', '(+3)', '(*22)'].map(async (suffix) =>
        (await lookupCatalog(client, `GROUP${suffix}`))?.name.slice(-5, -1),
      ),
    );
    expect(found).toEqual(['0020', '0021', '0023', undefined, '0022']);
    expect(await listCatalog(client)).toMatchObject([
      { kind: 'group', generations: [20, 21, 22, 23] },
      ...Array(4).fill({ kind: 'file', backupType: 'B' }),
    ]);
    expect(await codeOf(update({ dsname: 'GROUP', fggBase: 19 }))).toBe(750);
    await update({ dsname: 'NEW', fggGenerations: 3 });
    await expect(update({ dsname: 'NEW(+0)' })).rejects.toThrow(/722 .*NEW\(\+0\)/);
    expect(await listCatalog(client, 'NEW')).toMatchObject([{ kind: 'group', generations: [] }]);
  });

  test.each([
    [{ fggDisposition: 'CYCLE' }, 0, GENERATIONS.slice(2)],
    [{ fggDisposition: 'DELETE', destroy: 'YES' }, 0, GENERATIONS.slice(3)],
    [{ retpd: 1 }, 750, GENERATIONS],
  ])('a group over its maximum with %j drops its surplus generations', async (fields, code, left) => {
    const { update, folder } = await pubset(GENERATIONS);
    expect(await codeOf(update({ dsname: 'GROUP', fggGenerations: 2, ...fields }))).toEqual(code);
    expect(readdirSync(folder)).toEqual(left);
  });
});
