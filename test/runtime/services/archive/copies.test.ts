// No copy is trusted without being checked.
import { execFileSync } from 'node:child_process';
import { createHash, randomBytes } from 'node:crypto';
import { existsSync, readFileSync, rmSync, statfsSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { beforeEach, describe, expect, test } from 'vitest';
import { skipSearchForAcls } from '../../../support/faults.js';
import { atFirst, flipBit, hasPython, mapped } from '../../../support/host.js';
import { codeOf } from '../../../support/nodes.js';
import { keepScratchInMemory, put, scratch } from '../../../support/scratch.js';
import { restore, save, site } from './site.js';

const D = { directory: 'DIR' };
const NEW = { ...D, newDirectory: 'YES' };
const tarOf = (home, id, suffix = '') => join(home, `tapes/T1/${id}.tar${suffix}`);
const TMPFS = 0x01021994;
const isVolume = (path) => path.endsWith('.tar.tmp');

beforeEach(skipSearchForAcls);

describe('a plain tar', () => {
  test('a flipped bit in a copy keeps that file from being restored, and no other', async () => {
    const { run, home, folder, files } = await site({ A: 'balance 1000', B: 'b' });
    flipBit(tarOf(home, await run(save())), '1000\0\0\0\0\0\0\0\0\0\0\0\0\0\0');
    put(folder, { A: 'newer', B: 'newer' });
    await expect(run(restore({ replace: 'YES' }))).rejects.toThrow(/734 .*ANNA.A was not restored: .* is damaged/);
    expect(files()).toEqual({ A: 'newer', B: 'b' });
  });

  test('a flipped bit in the earlier copy makes a save with ERASE=ALLCNS write the file again before it erases it', async () => {
    const { run, home, files } = await site({ A: 'balance 1000' });
    flipBit(tarOf(home, await run(save(NEW))), 'balance');
    await run(save({ ...D, erase: 'ALLCNS' }));
    await run(restore(D));
    expect(files()).toEqual({ A: 'balance 1000' });
  });

  test('a flipped bit in the copy that has just been written keeps the file from being erased', async () => {
    const { run, files } = await site({ A: 'balance 1000', B: 'b' });
    await atFirst('sync', isVolume, (path) => flipBit(path, 'balance'));
    await expect(run(save({ erase: 'YES' }))).rejects.toThrow(/734 .*ANNA.A was not erased: .*did not read back/);
    expect(files()).toEqual({ A: 'balance 1000' });
  });

  test("a flipped bit is noticed in the label, where it could change a file's name or attributes", async () => {
    const { run, home, folder, protect } = await site({ A: 'a' });
    await protect('A', { backupType: 'B' });
    flipBit(tarOf(home, await run(save())), 'B","audit', 0);
    rmSync(folder, { recursive: true });
    await expect(run(restore())).rejects.toThrow(/881 .*label .* damaged/);
  });
});

test.each(['NO', 'YES'])('no flipped bit in a volume with COMPRESS=%s restores wrong data', async (compress) => {
  keepScratchInMemory();
  const squares = Array.from({ length: 2000 }, (_, number) => number ** 2).join('\n');
  const { run, home, folder, files } = await site({ A: 'balance 1000\n'.repeat(99), B: squares });
  const saved = files();
  const path = tarOf(home, await run(save({ compress })), compress === 'YES' ? '.gz' : '');
  const good = readFileSync(path);
  const nearStart = fc.nat(7000);
  const nearEnd = fc.integer({ min: good.length - 100, max: good.length - 1 });
  const restoresRightOrSaysSo = async (at, bit) => {
    writeFileSync(path, Buffer.from(good).fill(good[at] ^ (1 << bit), at, at + 1));
    rmSync(folder, { recursive: true, force: true });
    const code = await codeOf(run(restore()));
    if (code === 0) expect(files()).toEqual(saved);
    else expect(saved).toMatchObject(files());
  };
  await fc.assert(fc.asyncProperty(fc.oneof(nearStart, nearEnd), fc.nat(7), restoresRightOrSaysSo), { numRuns: 200 });
});

test('damage in a gzipped volume that also seems cut short restores no garbage', async () => {
  const data = randomBytes(200_000);
  const { run, home, files } = await site({ A: data });
  const path = tarOf(home, await run(save({ compress: 'YES', erase: 'YES' })), '.gz');
  flipBit(path, data.subarray(100_000, 100_008));
  truncateSync(path, statSync(path).size - 8);
  expect(await codeOf(run(restore()))).toBe(734);
  expect(files()).toEqual({});
});

test('a gzipped volume of format 1 that seems cut short gives nothing, as damage can look the same', async () => {
  const { run, home, folder, files } = await site({ A: 'a', B: randomBytes(60_000) });
  const id = await run(save());
  const unpacked = scratch();
  execFileSync('tar', ['-xf', tarOf(home, id), '-C', unpacked]);
  const label = JSON.parse(readFileSync(join(unpacked, 'ARCHIVE.json'), 'utf8'));
  const objects = label.objects.map(({ shelf, name, holds }) => ({ shelf, name, holds }));
  put(unpacked, { 'ARCHIVE.json': JSON.stringify({ ...label, format: 1, objects, checksum: undefined }) });
  const tar = execFileSync('tar', ['-c', '-C', unpacked, 'ARCHIVE.json', 'pubsets/A/ANNA/A', 'pubsets/A/ANNA/B']);
  rmSync(tarOf(home, id));
  writeFileSync(tarOf(home, id, '.gz'), gzipSync(tar).subarray(0, -100));
  rmSync(folder, { recursive: true });
  await expect(run(restore())).rejects.toThrow(/881 .*Nothing was changed/);
  expect(files()).toEqual({});
});

test.each(['NO', 'YES'])(
  'GNU tar unpacks a volume with COMPRESS=%s, whose label has SHA-256 digests',
  async (compress) => {
    const { run, home } = await site({ A: 'a' });
    const path = tarOf(home, await run(save({ compress })), compress === 'YES' ? '.gz' : '');
    const unpacked = (name) => execFileSync('tar', ['-xOf', path, name], { encoding: 'utf8' });
    expect(unpacked('pubsets/A/ANNA/A')).toBe('a');
    expect(JSON.parse(unpacked('ARCHIVE.json')).objects[0].digest).toBe(createHash('sha256').update('a').digest('hex'));
  },
);

describe.skipIf(!hasPython)('mmap', () => {
  test.each(['NO', 'ALLCNS'])(
    'a file that was changed through mmap is written again by an incremental save with ERASE=%s',
    async (erase) => {
      const { run, folder, files } = await site({ A: 'old data' });
      const write = await mapped(join(folder, 'A'));
      await run(save(NEW));
      await write('new');
      await run(save({ ...D, erase }));
      rmSync(folder, { recursive: true });
      await run(restore(D));
      expect(files()).toEqual({ A: 'new data' });
    },
  );

  // Memory file systems never write a page back, so there a write in the middle of a read cannot be seen.
  test.skipIf(statfsSync(tmpdir()).type === TMPFS)(
    'a file that is changed through mmap while it is read is marked as torn',
    async () => {
      const { run, folder } = await site({ A: 'old data' });
      const write = await mapped(join(folder, 'A'));
      await atFirst(
        'read',
        (path) => path.endsWith('ANNA/A'),
        () => write('new'),
      );
      await expect(run(save())).rejects.toThrow(/734 .*its copy is torn/);
    },
  );

  test('a file that is changed through mmap after it was read is not erased', async () => {
    const { run, folder, files } = await site({ A: 'old data' });
    const write = await mapped(join(folder, 'A'));
    await atFirst('sync', isVolume, () => write('new'));
    await expect(run(save({ erase: 'YES' }))).rejects.toThrow(/734 .*not erased: it changed/);
    expect(files()).toEqual({ A: 'new data' });
  });
});

describe('a file that shrinks while it is being saved', () => {
  async function withTornCopy(fields = {}) {
    const node = await site({ A: 'good' });
    await node.run(save(NEW));
    put(node.folder, { A: Buffer.alloc(3e6, 'x') });
    await atFirst(
      'read',
      (path) => path.endsWith('ANNA/A'),
      (path) => truncateSync(path, 10),
    );
    const error = await node.run(save({ ...D, ...fields })).catch((thrown) => thrown);
    expect(error.message).toMatch(/734 .*ANNA.A changed while it was being read/);
    rmSync(node.folder, { recursive: true });
    return { ...node, tornId: /SAVE (S\.[\d.]+)/.exec(error.message)[1] };
  }

  test.each([D, { ...D, fromOption: 'LATEST,STATE' }, {}])(
    'a file with a torn copy comes back from the earlier copy with %j',
    async (from) => {
      const { run, files, log } = await withTornCopy();
      await run(restore(from));
      expect(files()).toEqual({ A: 'good' });
      expect(log.at(-1)).toMatch(/restored from .* is torn/);
    },
  );

  test('a torn copy is not restored even if its version is named', async () => {
    const { run, files, tornId } = await withTornCopy();
    await expect(run(restore({ ...D, saveId: tornId }))).rejects.toThrow(/734 .*is torn, and no earlier version/);
    expect(files()).toEqual({});
  });

  test('a retained version with a torn copy keeps the earlier copy from PURGE', async () => {
    const { run, files } = await withTornCopy({ retentionPeriod: 9 });
    await run({ function: 'PURGE', ...D });
    await run(restore(D));
    expect(files()).toEqual({ A: 'good' });
  });

  test('a torn copy is passed over in a directory of format 1, where only its lack of a state shows it', async () => {
    const { run, files, sql, tornId } = await withTornCopy();
    await sql(`UPDATE esy_archive SET page = replace(replace(page, '"torn"', '"data"'), '"format":2', '"format":1')
      WHERE name LIKE '%${tornId}%'`);
    await run(restore(D));
    expect(files()).toEqual({ A: 'good' });
  });
});

test.each([
  ['emptied', (path) => truncateSync(path, 0)],
  ['cut short', (path) => truncateSync(path, statSync(path).size - 512)],
  ['deleted', (path) => rmSync(path)],
])('an incremental save writes a file again if its newest volume was %s', async (_, damage) => {
  const { run, home, folder, files } = await site();
  await run(save(NEW));
  damage(tarOf(home, await run(save({ ...D, changed: 'NO' }))));
  const id = await run(save(D));
  rmSync(folder, { recursive: true });
  await run(restore({ ...D, saveId: id }));
  expect(files()).toEqual({ A: 'a', B: 'b' });
});

test('without a directory, an unchanged file is not taken from a volume that holds other data for it', async () => {
  const { run, folder, files } = await site({ A: 'first' });
  await run(save(NEW));
  put(folder, { A: 'second' });
  await run(save({ ...D, volserArray: ['T2'] }));
  await run(save({ ...D, volserArray: ['T3'] }));
  rmSync(folder, { recursive: true });
  expect(await codeOf(run(restore({ volserArray: ['T1', 'T3'] })))).toBe(734);
  expect(files()).toEqual({});
});

test('a file that appears while its copy is being restored is not overwritten with REPLACE=NO', async () => {
  const { run, folder, files } = await site({ A: 'saved' });
  await run(save({ erase: 'YES' }));
  await atFirst(
    'sync',
    (path) => path.endsWith('.A.tmp'),
    () => put(folder, { A: 'new' }),
  );
  await expect(run(restore())).rejects.toThrow(/734 .*REPLACE is NO/);
  expect(files()).toEqual({ A: 'new' });
});

test('a run that has lost its lock erases nothing', async () => {
  const { run, folder, sql } = await site({ A: 'a' });
  await atFirst('sync', isVolume, () => sql('DELETE FROM esy_requests'));
  await expect(run(save({ erase: 'YES' }))).rejects.toThrow(/lost its locks/);
  expect(existsSync(join(folder, 'A'))).toBe(true);
});

test('a copy that ERASE found damaged is written again by the next incremental save', async () => {
  const { run, folder, files } = await site({ A: 'balance 1000' });
  await atFirst('sync', isVolume, (path) => flipBit(path, 'balance'));
  expect(await codeOf(run(save({ ...NEW, erase: 'YES' })))).toBe(734);
  await run(save(D));
  rmSync(folder, { recursive: true });
  await run(restore(D));
  expect(files()).toEqual({ A: 'balance 1000' });
});

test('a flipped bit that gives two members one name costs neither file, with ERASE=ALLCNS', async () => {
  const { run, home, files } = await site({ A1: 'one', A3: 'three' });
  flipBit(tarOf(home, await run(save(NEW))), '1\n', 1);
  await run(save({ ...D, erase: 'ALLCNS' }));
  await run(restore(D));
  expect(files()).toEqual({ A1: 'one', A3: 'three' });
});

test('PURGE by id alone keeps a version that a retained one in some directory needs', async () => {
  const { run } = await site();
  const base = await run(save(NEW));
  await run(save({ ...D, erase: 'ALLCNS', retentionPeriod: 9 }));
  expect(await codeOf(run({ function: 'PURGE', svOption: base }))).toBe(853);
});
