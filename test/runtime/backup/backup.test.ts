import {
  appendFileSync,
  chmodSync,
  existsSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  statSync,
  symlinkSync,
  truncateSync,
} from 'node:fs';
import { join } from 'node:path';
import { listCatalog, logon, lookupCatalog, migrate } from 'esy-views';
import { Archive, CatalogUpdate, CommonData, FileMaintenance, ResourceControl } from 'esy-views/views';
import { expect, test } from 'vitest';
import { ESYCTL, esyctl, run, script } from '../../support/commands.js';
import { runUntilKilled, runWithFullDisk, skipSearchForAcls } from '../../support/faults.js';
import { bytesOnDisk, canTrace } from '../../support/host.js';
import { newNode } from '../../support/nodes.js';
import { contents, keepScratchInMemory, put, scratch } from '../../support/scratch.js';

const CATLG = { function: 'CATLG', volumes: 'VOL001', device: '3390' };
const newFolder = () => join(scratch(), 'backup');

const BACK_UP_IN_TURN = `
  import { esyctl } from './dist/runtime/cli/program.js';
  for (const folder of process.argv.slice(1)) {
    await esyctl(['backup', folder]);
    if (process.exitCode) break;
  }`;

async function runArchive(client, call) {
  await client.process(Archive, { ...call, directory: 'DIR' });
  return client.process(Archive, { function: 'CLOSE' }, { errors: 'fields' });
}

test('each backup that is made while clients are at work opens, and its catalogs agree with its files', async () => {
  keepScratchInMemory();
  skipSearchForAcls();
  const node = await newNode();
  const BS2000 = { os: 'BS2000', user: 'ANNA' };
  const [writer, mover, roller] = [await node.logon(), await node.logon(), await node.logon()];
  const archiver = await node.logon(BS2000);
  put(node.home, { 'volumes/VOL001/DATA': 'some data', 'pubsets/A/ANNA/A': 'a', LOG: '' });
  await writer.process(CommonData, { function: 'CREATE', dataId: 'BOX', numberOfEntries: 99_999, entryLength: 9 });
  await mover.process(CatalogUpdate, { ...CATLG, dsname: 'DATA' });
  await roller.process(CatalogUpdate, { function: 'BLDG', index: 'G', numberOfGenerations: 2, delete: 'Y' });
  await runArchive(archiver, { function: 'SAVE', newDirectory: 'YES' });

  const jobs = [
    async (round) => {
      await writer.process(CommonData, { function: 'MODIFY', dataId: 'BOX', data: String(round) });
      appendFileSync(join(node.home, 'LOG'), 'x');
      await new Promise((resolve) => setTimeout(resolve, 1));
    },
    async () => {
      await migrate(mover, 'DATA');
      await mover.process(FileMaintenance, { function: 'RECALL', dsname: 'DATA' });
    },
    async (round) => {
      put(node.home, { [`volumes/VOL001/G.G${String(round).padStart(4, '0')}V00`]: 'generation' });
      await roller.process(CatalogUpdate, { ...CATLG, dsname: 'G(+1)' });
      await new Promise((resolve) => setTimeout(resolve, 5));
    },
    async () => {
      await runArchive(archiver, { function: 'SAVE', erase: 'YES', volserArray: ['T1'] });
      await runArchive(archiver, { function: 'RESTORE' });
      await runArchive(archiver, { function: 'PURGE' });
    },
  ];
  let isBusy = true;
  const working = jobs.map(async (job) => {
    for (let round = 1; isBusy; round++) await job(round);
  });
  const backups = Array.from({ length: 6 }, newFolder);
  try {
    const outcome = await run(process.execPath, [...script(BACK_UP_IN_TURN), ...backups], { env: node.env });
    expect(outcome).toMatchObject({ code: 0, stderr: '' });
  } finally {
    isBusy = false;
    await Promise.all(working);
  }

  for (const home of backups) {
    const client = await node.logon({ home });
    const entries = await client.find(CommonData, { function: 'GET', dataId: 'BOX' }).toArray();
    expect(entries.map(({ data }) => Number(data))).toEqual(entries.map((_, index) => index + 1));
    expect(await client.find(ResourceControl, { function: 'LIST' }).toArray()).toEqual([]);
    const generations = await listCatalog(client, 'G.');
    expect(generations.map(({ name }) => readFileSync(join(home, 'volumes/VOL001', name), 'utf8'))).toEqual([
      'generation',
      'generation',
    ]);
    await client.process(FileMaintenance, { function: 'RECALL', dsname: 'DATA' });
    expect(readFileSync(join(home, 'volumes/VOL001/DATA'), 'utf8')).toBe('some data');
    if (!existsSync(join(home, 'pubsets/A/ANNA/A')))
      await runArchive(await node.logon({ ...BS2000, home }), { function: 'RESTORE' });
    expect(contents(join(home, 'pubsets/A/ANNA'))).toEqual({ A: 'a' });
  }
});

test('a backup keeps modes, holes and symbolic links', async () => {
  const { home, flags } = await newNode();
  put(home, { 'volumes/V/SPARSE': 'data' });
  truncateSync(join(home, 'volumes/V/SPARSE'), 2e7);
  chmodSync(join(home, 'volumes/V/SPARSE'), 0o640);
  symlinkSync('elsewhere', join(home, 'link'));
  const folder = newFolder();
  expect((await esyctl(['backup', folder, ...flags])).stdout).toMatch(/^Copied the store and 2 files/);
  expect(statSync(join(folder, 'volumes/V/SPARSE'))).toMatchObject({ size: 2e7, mode: 0o100640 });
  expect(bytesOnDisk(join(folder, 'volumes/V/SPARSE'))).toBeLessThan(1e5);
  expect(readlinkSync(join(folder, 'link'))).toBe('elsewhere');
  expect(statSync(join(folder, 'state.db')).mode & 0o777).toBe(0o600);
});

test('with PostgreSQL, a backup has the files and points to pg_dump, without the password', async () => {
  const node = await newNode('PostgreSQL');
  put(node.home, { 'volumes/VOL001/DATA': 'some data' });
  await (await node.logon()).process(CatalogUpdate, { ...CATLG, dsname: 'DATA' });
  const home = newFolder();
  const { code, stdout } = await esyctl(['backup', home, ...node.flags]);
  expect(code).toBe(0);
  expect(stdout).toContain('pg_dump');
  expect(stdout).not.toContain(new URL(node.store).password);
  expect(contents(home)).toEqual(contents(node.home));
  expect(await lookupCatalog(await node.logon({ home }), 'DATA')).toMatchObject({ volumes: ['VOL001'] });
});

test.each([
  ['a folder that is not empty', () => scratch({ mine: 'mine' }), /is no empty folder/],
  ['a folder within the home', (home) => join(home, 'backups/1'), /lies within the home/],
])('a backup to %s is refused', async (_, folderFor, message) => {
  const { home, flags } = await newNode();
  put(home, { A: 'a' });
  const { code, stderr } = await esyctl(['backup', folderFor(home), ...flags]);
  expect(code).toBe(1);
  expect(stderr).toMatch(message);
  expect(readdirSync(home)).toEqual(['A']);
});

test('a backup of a home that is not there is refused', async () => {
  const { flags } = await newNode();
  expect(await esyctl(['backup', newFolder(), ...flags])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('There is no home'),
  });
});

test("a backup says that it leaves out another node's home within this one", async () => {
  const { home, flags } = await newNode();
  put(home, { 'munich/state.db': '' });
  const { code, stderr } = await esyctl(['backup', newFolder(), ...flags]);
  expect(code).toBe(1);
  expect(stderr).toMatch(/munich is the home of another node/);
});

async function backupWithFault(runWithFault) {
  const { home, flags } = await newNode();
  put(home, { A: 'a', B: 'b', C: 'c' });
  const folder = newFolder();
  return { folder, ...(await runWithFault(7, ['backup', folder, ...flags])) };
}

test('a backup that meets a full disk leaves nothing', async () => {
  const { folder, code, stderr } = await backupWithFault(runWithFullDisk);
  expect(code).toBe(1);
  expect(stderr).toContain(`No backup was made: The disk of ${folder} is full.`);
  expect(existsSync(folder)).toBe(false);
});

test.skipIf(!canTrace()).each([
  ['ENOSPC', /The disk of .*backup is full/],
  ['EDQUOT', /The backup's disk may be full/],
])('%s in the copy of the store is not blamed on the live one', async (error, message) => {
  const folder = newFolder();
  const fault = ['-qq', '-o', '/dev/null', '-P', join(folder, 'state.db'), '-e', `inject=pwrite64:error=${error}`];
  const { stderr } = await run('strace', [...fault, process.execPath, ESYCTL, 'backup', folder, '--home', scratch()]);
  expect(stderr).toMatch(message);
  expect(existsSync(folder)).toBe(false);
});

test('a backup that is killed cannot be taken for a whole home', async () => {
  const { folder } = await backupWithFault(runUntilKilled);
  await expect(logon({ home: folder })).rejects.toThrow(/backup that was not finished/);
});
