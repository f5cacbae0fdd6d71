import { existsSync, mkdirSync, renameSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { listCatalog, lookupCatalog, migrate } from 'esy-views';
import { Accounting, CatalogUpdate } from 'esy-views/views';
import { beforeEach, describe, expect, test } from 'vitest';
import { sample } from '../../../support/dump-builder.js';
import { codeOf, ENGINES, newNode, SERVICE_ENGINE } from '../../../support/nodes.js';
import { contents, keepScratchInMemory, put, scratch } from '../../../support/scratch.js';

const DISK = { volumes: 'VOL001', device: '3390' };

async function catalog(engine, settings = {}) {
  const node = await newNode(engine);
  const client = await node.logon(settings);
  const call = (name, fields) => client.process(CatalogUpdate, { function: name, ...fields });
  return {
    ...node,
    client,
    call,
    add: (dsname, more = {}) => call('CATLG', { dsname, ...DISK, ...more }),
    names: async (prefix = '') => (await listCatalog(client, prefix)).map(({ name }) => name),
  };
}

beforeEach(keepScratchInMemory);

describe.each(ENGINES)('on %s', (engine) => {
  test('CATLG builds the levels, RECATLG replaces the volumes, and UNCATLG leaves the data', async () => {
    const { client, call, add, names, home } = await catalog(engine);
    put(home, { 'volumes/VOL001/A.B.C': 'data' });
    expect(await add('a.b.c', { volumes: 'VOL001V2    VOL003', fileSequence: 2 })).toMatchObject({
      dsname: 'A.B.C',
      volumes: 'VOL001V2    VOL003',
    });
    expect(await names()).toEqual(['A', 'A.B', 'A.B.C']);
    expect(await lookupCatalog(client, 'A.B.C')).toEqual({
      kind: 'dataset',
      name: 'A.B.C',
      volumes: ['VOL001', 'V2', 'VOL003'],
      device: '3390',
      fileSequence: 2,
    });
    await call('RECATLG', { dsname: 'A.B.C', volumes: 'VOL001', device: 'SYSDA' });
    expect(await lookupCatalog(client, 'A.B.C')).toMatchObject({ volumes: ['VOL001'], device: 'SYSDA' });
    await call('UNCATLG', { dsname: 'A.B.C' });
    await call('DLTX', { dsname: 'A.B' });
    await call('DLTX', { index: 'A' });
    expect(await names()).toEqual([]);
    expect(existsSync(join(home, 'volumes/VOL001/A.B.C'))).toBe(true);
  });
});

describe.each([SERVICE_ENGINE])('on %s', (engine) => {
  test('a refused call has its code, and changes nothing', async () => {
    const { call, add, names } = await catalog(engine);
    await add('A.DATA');
    await call('BLDG', { dsname: 'A.GDG', numberOfGenerations: 1 });
    await add('A.GDG.G0005V00');
    await call('BLDX', { index: 'B' });
    await call('BLDA', { index: 'B', alias: 'OTHER' });
    const before = await names();
    const names565 = [
      'A..B',
      '1A',
      'NINELETTERS',
      '../X',
      'A/B',
      'A.B(MEMBER)',
      'A.GDG(+0)',
      'A.GDG(1)',
      'A.GDG(+256)',
      'A.GDG.X',
      'A.GDG.X.Y',
      'ß',
      'A.'.repeat(22) + 'A',
      'A'.repeat(55),
    ];
    const cases = [
      ['NOPE', {}, 600],
      ['CATLG', DISK, 571],
      ['UNCATLG', {}, 571],
      ['CATLG', { dsname: 'N', device: '3390' }, 604],
      ['CATLG', { dsname: 'N', volumes: 'V' }, 602],
      ['CATLG', { dsname: 'N', volumes: 'V', device: '9999' }, 602],
      ['CATLG', { dsname: 'N', device: '3390', volumes: '../..' }, 750],
      ...names565.map((dsname) => ['CATLG', { dsname, ...DISK }, 565]),
      ...['A.DATA', 'A', 'A.DATA.X.Y', 'A.GDG.G0005V00'].map((dsname) => ['CATLG', { dsname, ...DISK }, 659]),
      ['CATLG', { dsname: 'A.NONE(+1)', ...DISK }, 658],
      ['CATLG', { dsname: 'A.GDG.G0004V00', ...DISK }, 750],
      ['RECATLG', { dsname: 'N', ...DISK }, 658],
      ['UNCATLG', { dsname: 'A' }, 658],
      ['UNCATLG', { dsname: 'A.GDG(-1)' }, 658],
      ...['BLDX', 'DLTX', 'DLTA', 'DISCONN'].map((name) => [name, {}, 603]),
      ['BLDX', { index: 'A' }, 659],
      ['BLDX', { dsname: 'N.X' }, 658],
      ['BLDX', { dsname: 'A.DATA.X' }, 658],
      ['BLDG', { dsname: 'A.G2' }, 750],
      ['BLDG', { dsname: 'A.G2', numberOfGenerations: 0 }, 750],
      ['DLTX', { index: 'A' }, 750],
      ['DLTX', { index: 'B' }, 750],
      ['DLTX', { dsname: 'A.DATA' }, 658],
      ['BLDA', { index: 'A' }, 603],
      ['BLDA', { index: 'A.B', alias: 'N' }, 565],
      ['BLDA', { index: 'OTHER', alias: 'N' }, 658],
      ['BLDA', { index: 'A', alias: 'B' }, 659],
      ['DLTA', { alias: 'A' }, 658],
      ['CONNECT', { index: 'N' }, 604],
      ['CONNECT', { index: 'A', cvol: 'CVOL01' }, 659],
      ['DISCONN', { index: 'A' }, 658],
    ];
    for (const [name, fields, code] of cases)
      expect(await codeOf(call(name, fields)), `${name} ${JSON.stringify(fields)}`).toBe(code);
    expect(await names()).toEqual(before);
  });

  test('an alias reaches every name under its index', async () => {
    const { client, call, add, names } = await catalog(engine, { devices: ['3390', 'cloud'] });
    await call('BLDX', { index: 'PAYROLL' });
    await call('BLDA', { index: 'PAYROLL', alias: 'P' });
    expect((await add('P.DATA', { device: 'CLOUD' })).dsname).toBe('PAYROLL.DATA');
    expect(await names('P.')).toEqual(['PAYROLL.DATA']);
    await call('DLTA', { alias: 'P' });
    expect(await lookupCatalog(client, 'P.DATA')).toBeUndefined();
  });

  test('entries on a control volume are there while it is connected', async () => {
    const { call, add, names } = await catalog(engine);
    await call('CONNECT', { index: 'FAR', cvol: 'CVOL01' });
    await call('BLDX', { dsname: 'FAR.SUB' });
    await add('FAR.SUB.DATA');
    await call('DISCONN', { index: 'FAR' });
    expect(await names()).toEqual([]);
    await call('CONNECT', { index: 'FAR', cvol: 'CVOL01' });
    expect(await names()).toEqual(['FAR', 'FAR.SUB', 'FAR.SUB.DATA']);
  });

  test.each([
    [{}, [2, 3], [1, 2, 3]],
    [{ delete: 'Y' }, [2, 3], [2, 3]],
    [{ empty: 'Y' }, [3], [1, 2, 3]],
    [{ empty: 'Y', delete: 'Y' }, [3], [3]],
  ])('a full group with %j rolls off', async (options, catalogued, onDisk) => {
    const { call, add, names, home } = await catalog(engine);
    await call('BLDG', { index: 'GDG', numberOfGenerations: 2, ...options });
    for (let i = 0; i < 3; i++) put(home, { [`volumes/VOL001/${(await add('GDG(+1)')).dsname}`]: 'data' });
    const named = (numbers) => numbers.map((number) => `GDG.G000${number}V00`);
    expect(await names('GDG.')).toEqual(named(catalogued));
    expect(Object.keys(contents(join(home, 'volumes/VOL001')))).toEqual(named(onDisk));
  });

  test('relative generations skip gaps, a new version replaces the old, and numbers wrap', async () => {
    const { client, call, add, names } = await catalog(engine);
    await call('BLDG', { index: 'GDG', numberOfGenerations: 3 });
    for (const dsname of ['GDG.G9990V00', 'GDG(+9)', 'GDG.G9990V01', 'GDG(+1)']) await add(dsname);
    const relative = await Promise.all(
      [0, -1, -2, -3].map(async (back) => (await lookupCatalog(client, `GDG(${back})`))?.name),
    );
    expect(relative).toEqual(['GDG.G0001V00', 'GDG.G9999V00', 'GDG.G9990V01', undefined]);
    await add('GDG(+1)');
    expect(await names('GDG.')).toEqual(['GDG.G0001V00', 'GDG.G0002V00', 'GDG.G9999V00']);
  });

  test('clients that add generations at once each get their own', async () => {
    const { call, logon, names } = await catalog(engine);
    await call('BLDG', { index: 'GDG', numberOfGenerations: 255 });
    await Promise.all(
      Array.from({ length: 8 }, async () =>
        (await logon()).process(CatalogUpdate, { function: 'CATLG', dsname: 'GDG(+1)', ...DISK }),
      ),
    );
    expect(await names('GDG.')).toHaveLength(8);
  });

  test('roll-off follows no link out of the home', async () => {
    const { call, add, names, home } = await catalog(engine);
    const outside = scratch({ 'GDG.G0001V00': 'precious' });
    await call('BLDG', { index: 'GDG', numberOfGenerations: 1, delete: 'Y' });
    await add('GDG(+1)');
    mkdirSync(join(home, 'volumes'));
    symlinkSync(outside, join(home, 'volumes/VOL001'));
    expect(await codeOf(add('GDG(+1)'))).toBe(530);
    expect(await names('GDG.')).toEqual(['GDG.G0001V00']);
    expect(contents(outside)).toEqual({ 'GDG.G0001V00': 'precious' });
  });

  test('a catalog belongs to its home, wherever that is moved', async () => {
    const { add, logon, client, home } = await catalog(engine);
    await add('DATA');
    await client.logoff();
    expect(await listCatalog(await logon({ home: scratch() }))).toEqual([]);
    renameSync(home, `${home}-moved`);
    expect(await listCatalog(await logon({ home: `${home}-moved` }))).toHaveLength(1);
  });

  test('ACCOUNTING finds a dump through an alias and a relative generation, migrated or not', async () => {
    const { client, call, add, home } = await catalog(engine);
    await call('BLDX', { index: 'SMF' });
    await call('BLDA', { index: 'SMF', alias: 'S' });
    await call('BLDG', { dsname: 'SMF.DAILY', numberOfGenerations: 5 });
    put(home, { [`volumes/VOL001/${(await add('SMF.DAILY(+1)')).dsname}`]: sample() });
    const first = (dsname) => client.find(Accounting, { fileId: 'SEQ', dsname }).first();
    expect(await first('S.DAILY(0)')).toMatchObject({ recordType: 2, volser: 'VOL001' });
    await migrate(client, 'S.DAILY(0)');
    expect(await first('S.DAILY(0)')).toMatchObject({ recordType: 2, volser: 'MIGRAT' });
    for (const dsname of ['S.DAILY(-1)', 'SMF', '../x']) expect(await codeOf(first(dsname))).toBe(641);
  });
});
