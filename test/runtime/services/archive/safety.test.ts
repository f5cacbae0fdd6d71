// The ways in which a backup could lose data, or their protection, while it reports success.
import { randomBytes } from 'node:crypto';
import { chmodSync, cpSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { lookupCatalog } from 'esy-views';
import { beforeEach, expect, test } from 'vitest';
import { skipSearchForAcls } from '../../../support/faults.js';
import { node, script } from '../../../support/commands.js';
import { codeOf } from '../../../support/nodes.js';
import { put, scratch } from '../../../support/scratch.js';
import { restore, save, site } from './site.js';

beforeEach(skipSearchForAcls);

const D = { directory: 'DIR' };
const NEW = { ...D, newDirectory: 'YES' };

test('nothing is restored from a gzipped volume whose data are damaged', async () => {
  const { run, home, files } = await site({ A: randomBytes(2e5), B: randomBytes(2e5) });
  const before = files();
  const path = join(home, `tapes/T1/${await run(save({ compress: 'YES' }))}.tar.gz`);
  writeFileSync(path, readFileSync(path).fill(7, 150_000, 150_004));
  await expect(run(restore({ replace: 'YES' }))).rejects.toThrow(/881 .*Nothing was changed/);
  expect(files()).toEqual(before);
});

test('a retained version keeps those that hold its unchanged files, and a restore misses none in silence', async () => {
  const { run, folder, files } = await site();
  await run(save(NEW));
  put(folder, { A: 'a2' });
  const needed = await run(save(D));
  await run(save({ ...D, retentionPeriod: 9, erase: 'ALLCNS' }));
  await run({ function: 'PURGE', ...D });
  expect(await codeOf(run({ function: 'PURGE', ...D, svOption: needed }))).toBe(853);
  await run({ function: 'PURGE', ...D, svOption: needed, forcePurge: 'YES' });
  await expect(run(restore(D))).rejects.toThrow(/734 .*ANNA.A was not restored/);
  expect(files()).toEqual({ B: 'b' });
});

test('an unchanged file is saved again before it is erased, if its copy cannot be read', async () => {
  const { run, home, files } = await site();
  writeFileSync(join(home, `tapes/T1/${await run(save(NEW))}.tar`), '');
  await run(save({ ...D, erase: 'ALLCNS' }));
  await run(restore(D));
  expect(files()).toEqual({ A: 'a', B: 'b' });
});

test('one incremental version tells of the files that it does not hold', async () => {
  const { run, folder, log } = await site();
  await run(save(NEW));
  put(folder, { A: 'a2' });
  const second = restore({ ...D, saveId: await run(save(D)), replace: 'YES' });
  await run(second);
  expect(log.join()).toMatch(/ANNA.B was not restored.*CNS/);
  expect(await codeOf(run(['B'], second))).toBe(734);
  await expect(run(restore({ ...D, fromOption: '990101.000000' }))).rejects.toThrow(/722 .*as early as/);
});

test('what continues an older version is the newest copy, and keeps its password', async () => {
  const { run, folder, files } = await site({ A: 'v1' });
  const first = await run(save({ ...NEW, savePassword: 'PW' }));
  put(folder, { A: 'v2' });
  await run(save(D));
  put(folder, { A: 'v3' });
  expect(await codeOf(run(save({ ...D, saveId: first, savePassword: 'NEW' })))).toBe(531);
  await run(save({ ...D, saveId: first, erase: 'YES' }));
  await run(restore({ ...D, savePassword: 'PW' }));
  expect(files()).toEqual({ A: 'v3' });
});

test('the newest attributes come back with older data', async () => {
  const { run, protect, folder, client } = await site();
  await run(save(NEW));
  await protect('A', { backupType: 'B' });
  await run(save({ ...D, catOnly: 'YES' }));
  await protect('A', { backupType: 'C' });
  rmSync(folder, { recursive: true });
  await run(restore(D));
  expect(await lookupCatalog(client, 'A')).toMatchObject({ backupType: 'B', size: 1 });
});

test('a file takes the place neither of a group nor of a link, and the rest is restored', async () => {
  const { run, protect, client, folder, files } = await site({ A: 'a', B: 'b', 'G(*0001)': 'g' });
  await protect('G', { fggGenerations: 3, writePassword: 'PW' });
  await run(save());
  expect(await codeOf(run(['A', 'RENAME=G'], restore({ replace: 'ALL' })))).toBe(734);
  expect(await lookupCatalog(client, 'G')).toMatchObject({ kind: 'group', passwords: ['write'] });
  await run(['G(*1)', 'RENAME=PLAIN'], restore());
  expect(await lookupCatalog(client, 'PLAIN')).toMatchObject({ kind: 'file' });
  for (const name of ['A', 'B']) rmSync(join(folder, name));
  symlinkSync('NOWHERE', join(folder, 'A'));
  expect(await codeOf(run(['A', 'THRU=B'], restore({ replace: 'ALL' })))).toBe(734);
  expect(files()).toMatchObject({ B: 'b' });
});

test('PURGE does not choose between two versions of one id', async () => {
  const { run, home } = await site();
  const id = await run(save());
  cpSync(join(home, 'tapes/T1'), join(home, 'tapes/T2'), { recursive: true });
  await expect(run({ function: 'PURGE', svOption: id })).rejects.toThrow(/750 .*Both T1 and T2/);
  expect(readdirSync(join(home, 'tapes'), { recursive: true })).toHaveLength(4);
});

test("TSOS's saves keep each file's owner, and those that are shared serve everyone", async () => {
  const { run, runAs, home, folder, files, log } = await site({ A: 'a' });
  put(home, { 'pubsets/A/BERT/B': 'b', 'pubsets/B/ANNA/.keep': '', 'pubsets/B/BERT/.keep': '' });
  const tsos = await runAs('TSOS');
  await tsos(save({ ...NEW, share: 'YES' }));
  await tsos({ function: 'FILES', parCatid: 'YES', fileArray: [':A:', 'RENAME=:B:'] }, restore(D));
  expect(files(join(home, 'pubsets/B'))).toMatchObject({ 'ANNA/A': 'a', 'BERT/B': 'b' });
  const hidden = await tsos(save(D));
  rmSync(folder, { recursive: true });
  const directory = '$TSOS.DIR';
  await run(restore({ directory }));
  log.splice(0);
  await run({ function: 'INQUIRE', directory });
  expect(files()).toEqual({ A: 'a' });
  expect(log.length > 0).toBe(true);
  expect(log.join().includes(hidden)).toBe(false);
  await expect(run(save({ directory }))).rejects.toThrow(/530 .*Only TSOS may/);
  expect(await codeOf((await runAs('A.B'))(save()))).toBe(733);
});

test('for an ordinary user, a file that cannot be read is skipped, and one that cannot be written is still wiped', async () => {
  // Modes do not bind root, so it becomes nobody once a first round has loaded all code.
  const source = `import fs from 'node:fs';
    import { logon } from 'esy-views';
    import { Archive, CatalogUpdate, FileMaintenance } from 'esy-views/views';
    async function round(home) {
      const folder = home + '/pubsets/A/ANNA/';
      fs.mkdirSync(folder, { recursive: true });
      fs.writeFileSync(folder + 'A', 'a', { mode: 0o444 });
      fs.writeFileSync(folder + 'B', 'b', { mode: 0 });
      const held = fs.openSync(folder + 'A');
      const client = await logon({ home, os: 'BS2000', user: 'ANNA', log() {} });
      await client.process(CatalogUpdate, { dsname: 'A', destroy: 'YES' });
      const compress = await client.process(FileMaintenance, { dsname: 'A' }, { errors: 'fields' });
      await client.process(Archive, { function: 'SAVE', erase: 'YES' });
      const { errorCode } = await client.process(Archive, { function: 'CLOSE' }, { errors: 'fields' });
      await client.logoff();
      return [compress.errorCode, errorCode, fs.readdirSync(folder), fs.readFileSync(held)[0]];
    }
    await round(process.argv[1] + '/first');
    if (process.getuid() === 0) process.setuid(65534);
    console.log(JSON.stringify(await round(process.argv[1] + '/second')));`;
  const folder = scratch();
  chmodSync(folder, 0o777);
  expect(await node([...script(source), folder])).toEqual({ code: 0, stdout: '[530,734,["B"],0]\n', stderr: '' });
});
