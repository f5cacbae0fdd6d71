import { execFileSync } from 'node:child_process';
import {
  chmodSync,
  existsSync,
  linkSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { lookupCatalog, migrate } from 'esy-views';
import { Archive, CatalogUpdate, FileMaintenance, ResourceControl } from 'esy-views/views';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { sessionOf } from '../../../../runtime/client/client.js';
import { holdForSystem } from '../../../../runtime/services/resource-control/hold.js';
import { atEveryStep, skipSearchForAcls } from '../../../support/faults.js';
import { codeOf, ENGINES, newNode, isRemote, localTest, SERVICE_ENGINE } from '../../../support/nodes.js';
import { contents, put, scratch } from '../../../support/scratch.js';
import { library, tar, volume } from './volume.js';

const gnu = test.skipIf(!tar('--version').includes('GNU tar'));

function extracted(bytes) {
  const folder = scratch();
  execFileSync('tar', ['-x', '-C', folder], { input: bytes });
  return readdirSync(folder, 'buffer')
    .map((name) => [name.toString('latin1'), readFileSync(Buffer.concat([Buffer.from(`${folder}/`), name]), 'latin1')])
    .sort();
}

beforeEach(skipSearchForAcls);

describe.each(ENGINES)('on %s', (engine) => {
  test('migrate and RECALL take a data set away and bring it back', async () => {
    const { client, path, call, home } = await volume(engine);
    const { mtimeMs } = statSync(path);
    await migrate(client, 'MY.LIB');
    expect(existsSync(path)).toBe(false);
    expect(gunzipSync(readFileSync(join(home, 'volumes/MIGRAT/MY.LIB'))).toString()).toBe('some data');
    expect(await lookupCatalog(client, 'MY.LIB')).toMatchObject({ volumes: ['MIGRAT'] });
    const elsewhere = { function: 'RECATLG', dsname: 'MY.LIB', volumes: 'VOL002', device: '3390' };
    await expect(client.process(CatalogUpdate, elsewhere)).rejects.toThrow(/750 .*RECALL it/);
    expect(await call({ function: 'RECALL' })).toMatchObject({ volser: 'VOL001', completionCode: 0 });
    expect(contents(join(home, 'volumes'))).toEqual({ 'VOL001/MY.LIB': 'some data' });
    expect(statSync(path).mtimeMs).toBeCloseTo(mtimeMs, 1);
    expect((await call({ function: 'RECALL' })).line).toContain('not migrated');
  });
});

describe.each([SERVICE_ENGINE])('on %s', (engine) => {
  gnu('COMPRESS shrinks a library, lists what it did, and GNU tar goes on using it', async () => {
    const before = library();
    const { client, path, call } = await volume(engine, before);
    chmodSync(path, 0o640);
    const rows = await client.find(FileMaintenance, { dsname: 'MY.LIB', disp: 'SHR' }).toArray();
    expect(rows.map(({ line }) => line.split(' ', 3).join(' '))).toEqual([
      '1IEB161I Compressing MY.LIB.',
      ' IEB152I FIRST',
      ' IEB154I LAST',
      ' IEB154I OLD',
      ' IEB147I Ended,',
    ]);
    expect(statSync(path).size).toBe(8 * 512);
    expect(statSync(path).mode & 0o777).toBe(0o640);
    expect(extracted(readFileSync(path))).toEqual(extracted(before));
    expect(await call()).toMatchObject({
      completionCode: 0,
      volser: 'VOL001',
      line: expect.stringContaining('IEB147I'),
    });
    tar('-rf', path, '-C', scratch({ MORE: 'more' }), 'MORE');
    expect(tar('-tf', path)).toBe('FIRST\nLAST\n./OLD\nMORE\n');
  });

  localTest('DISP decides how SYSDSN is held, and two compresses never overlap', async () => {
    const { client, logon, call } = await volume(engine);
    const states = async () =>
      (await client.find(ResourceControl, { function: 'LIST' }).toArray()).map(
        (it) => `${it.qname} ${it.control} ${it.status}`,
      );
    let waiting;
    await holdForSystem(sessionOf(await logon()), 'SYSMAINT', 'MY.LIB', 'E', async () => {
      waiting = [call({ disp: 'SHR' })];
      await vi.waitFor(async () =>
        expect(await states()).toEqual(['SYSDSN S OWNS', 'SYSMAINT E OWNS', 'SYSMAINT E WAIT']),
      );
      waiting.push(call({ disp: 'OLD' }));
      await vi.waitFor(async () => expect(await states()).toContain('SYSDSN E WAIT'));
    });
    await Promise.all(waiting);
    expect(await states()).toEqual([]);
  });
});

gnu('GNU tar can delete a member of a library that was compressed', async () => {
  const before = library('gnu', (source, append) => {
    put(source, { LARGE: 'large'.repeat(9000) });
    append('LARGE', 'LARGE', '--hard-dereference');
  });
  const { path, call } = await volume('SQLite', before);
  await call();
  expect(statSync(path).size).toBe(5 * 10_240);
  tar('--delete', '-f', path, 'FIRST');
  expect(extracted(readFileSync(path))).toEqual(extracted(before).slice(1));
});

gnu.each(['gnu', 'pax'])(
  'COMPRESS keeps long names, odd names, hard links and sparse files in the format %s',
  async (format) => {
    const before = library(format, (source, append) => {
      const long = (end) => `${'N'.repeat(120)}${end}`;
      put(source, { [long('1')]: '1', [long('2')]: '2', SPARSE: '', TARGET: 'one' });
      truncateSync(join(source, 'SPARSE'), 1e6);
      linkSync(join(source, 'TARGET'), join(source, 'LINK'));
      for (const byte of [0xe4, 0xf6])
        writeFileSync(Buffer.concat([Buffer.from(`${source}/`), Buffer.of(byte)]), String(byte));
      append('.');
      rmSync(join(source, 'TARGET'));
      put(source, { TARGET: 'two' });
      append('TARGET', long('1'));
    });
    const { path, call } = await volume('SQLite', before);
    expect((await call()).completionCode).toBe(0);
    expect(statSync(path).size).toBeLessThan(before.length);
    expect(extracted(readFileSync(path))).toEqual(extracted(before));
  },
);

gnu('what is no whole library gets code 8 and is untouched, and a folder has nothing to do', async () => {
  const good = library();
  const { path, call } = await volume();
  for (const bytes of [
    '',
    'text'.repeat(999),
    gzipSync(good),
    good.subarray(0, 2000),
    Buffer.concat([good, good]),
    Buffer.from(good).fill(1, 1030, 1040),
  ]) {
    writeFileSync(path, bytes);
    expect(await call()).toMatchObject({ errorCode: 0, completionCode: 8, line: expect.stringContaining('IEB123I') });
    expect(readFileSync(path).equals(Buffer.from(bytes))).toBe(true);
  }
  rmSync(path);
  mkdirSync(path);
  expect((await call()).completionCode).toBe(0);
});

test('each refused FILE-MAINTENANCE call on OS/390 has its own code', async () => {
  const { client, call, home } = await volume();
  await client.process(CatalogUpdate, { function: 'CATLG', dsname: 'ON.TAPE', volumes: 'TAPE01', device: '3490' });
  symlinkSync(join(scratch({ outside: 'x' }), 'outside'), join(home, 'volumes/VOL001/LINK'));
  const cases = [
    [{ function: 'SQUEEZE' }, 600],
    [{ dsname: '' }, 701],
    [{ dsname: 'MY.LIB(MEMBER)', function: 'RECALL' }, 565],
    [{ dsname: 'OTHER' }, 772],
    [{ dsname: 'OTHER', function: 'RECALL' }, 772],
    [{ volser: 'VOL002' }, 772],
    [{ volser: '..' }, 750],
    [{ dsname: 'LINK', volser: 'VOL001' }, 530],
    [{ dsname: 'ON.TAPE' }, 985],
  ];
  for (const [fields, code] of cases) expect(await codeOf(call(fields)), JSON.stringify(fields)).toBe(code);
});

test('a home that cannot be used is 799 in each view that needs one', async () => {
  const node = await newNode('SQLite', { os: 'BS2000' });
  put(node.home, { 'home-id': 'nonsense' });
  const client = await node.logon();
  await client.process(Archive, { function: 'STATUS' });
  for (const [view, request] of [
    [Archive, { function: 'CLOSE' }],
    [CatalogUpdate, { dsname: 'A' }],
    [FileMaintenance, { dsname: 'A' }],
  ]) {
    await expect(client.process(view, request)).rejects.toThrow(/799 .*home-id is damaged/);
  }
});

test('RECALL overwrites nothing, and keeps a damaged copy', async () => {
  const { client, call, path, home } = await volume();
  await migrate(client, 'MY.LIB');
  const packed = join(home, 'volumes/MIGRAT/MY.LIB');
  const good = readFileSync(packed);
  writeFileSync(packed, good.subarray(0, 15));
  await expect(call({ function: 'RECALL' })).rejects.toThrow(/799 .*is damaged/);
  writeFileSync(packed, good);
  writeFileSync(path, 'other data');
  expect(await codeOf(call({ function: 'RECALL' }))).toBe(659);
  await call({ function: 'RECALL', volser: 'VOL002' });
  expect(contents(join(home, 'volumes'))).toEqual({ 'VOL001/MY.LIB': 'other data', 'VOL002/MY.LIB': 'some data' });
});

test.skipIf(process.platform !== 'linux')('COMPRESS on BS2000 frees the blocks past the end of a file', async () => {
  const node = await newNode('SQLite', { os: 'BS2000', user: 'ANNA' });
  const path = join(node.home, 'pubsets/A/ANNA/DATA');
  put(node.home, { 'pubsets/A/ANNA/DATA': 'some data', 'pubsets/A/BERT/DATA': '' });
  execFileSync('fallocate', ['--keep-size', '--length', '4M', path]);
  const client = await node.logon();
  await client.process(CatalogUpdate, { dsname: 'DATA', writePassword: 'PW' });
  const compress = (fields) => codeOf(client.process(FileMaintenance, { dsname: 'DATA', ...fields }));
  const codes = await Promise.all(
    ['DATA', 'NONE', '$BERT.DATA', '$NOBODY.DATA', 'DATA(V1)', 'DATA.'].map((dsname) => compress({ dsname })),
  );
  expect(codes).toEqual([531, 772, 530, 733, 985, 565]);
  expect(statSync(path).blocks >= 8192).toBe(true);
  expect(await compress({ password: 'PW' })).toBe(0);
  expect(readFileSync(path, 'utf8')).toBe('some data');
  expect(statSync(path).blocks < 200).toBe(true);
});

describe.skipIf(isRemote).each(['kill', 'fail'])('with the fault %s', (kind) => {
  gnu('a fault at any step of a compress loses nothing, and the next call works', async () => {
    const before = library();
    const members = extracted(before);
    const steps = await atEveryStep(
      kind,
      [{ process: 'FILE-MAINTENANCE', using: { dsname: 'MY.LIB' } }],
      () => volume('SQLite', before),
      async ({ path, call, home }) => {
        expect(extracted(readFileSync(path))).toEqual(members);
        expect((await call()).completionCode).toBe(0);
        expect(statSync(path).size).toBe(8 * 512);
        expect(readdirSync(join(home, 'volumes/VOL001'))).toEqual(['MY.LIB']);
      },
    );
    expect(steps).toBeGreaterThan(6);
  });

  test('a fault at any step of a recall loses nothing, and the next call works', async () => {
    const migrated = async () => {
      const site = await volume();
      await migrate(site.client, 'MY.LIB');
      return site;
    };
    const steps = await atEveryStep(
      kind,
      [{ process: 'FILE-MAINTENANCE', using: { function: 'RECALL', dsname: 'MY.LIB' } }],
      migrated,
      async ({ call, home }) => {
        await call({ function: 'RECALL' });
        expect(contents(join(home, 'volumes'))).toEqual({ 'VOL001/MY.LIB': 'some data' });
      },
    );
    expect(steps).toBeGreaterThan(4);
  });
});

test('a migrated data set that belongs on tape is not recalled for a COMPRESS', async () => {
  const { client, call } = await volume();
  await client.process(CatalogUpdate, { function: 'RECATLG', dsname: 'MY.LIB', volumes: 'VOL001', device: '3490' });
  await migrate(client, 'MY.LIB');
  expect(await codeOf(call())).toBe(985);
  expect(await lookupCatalog(client, 'MY.LIB')).toMatchObject({ volumes: ['MIGRAT'] });
});
