// A program that calls all seven services and the SMF reader, and throws if an answer is wrong. Each set-up runs it.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { logon, lookupCatalog, withLock } from 'esy-views';
import { readSmf } from 'esy-views/smf';
import {
  Accounting,
  ActiveJobs,
  Archive,
  CatalogUpdate,
  CommonData,
  FileMaintenance,
  ResourceControl,
} from 'esy-views/views';

/** The environment names an SMF dump in SMF_DUMP, and may name a store in ESY_STORE. */
export async function callSevenServices() {
  const home = mkdtempSync(join(tmpdir(), 'esy-setup-'));
  const dump = process.env.SMF_DUMP;
  const client = await logon({ home, user: 'ANNA', datasets: { 'SMF.SAMPLE': dump } });
  const bs2000 = await logon({ home, user: 'ANNA', os: 'BS2000' });
  try {
    await findOwnJob(client);
    await writeArea(client);
    await readDump(client, dump);
    await takeLock(client);
    await catalogDataset(client);
    await compressLibrary(client, home);
    await saveAndRestore(bs2000, home);
    return 'Seven services work.';
  } finally {
    await client.logoff();
    await bs2000.logoff();
    rmSync(home, { recursive: true });
  }
}

async function findOwnJob(client) {
  const jobs = await client.find(ActiveJobs, { jobNumber: process.pid }).toArray();
  assert.equal(jobs.length, 1);
}

async function writeArea(client) {
  await client.process(CommonData, { function: 'CREATE', dataId: 'BOX', numberOfEntries: 1, entryLength: 80 });
  await client.process(CommonData, { function: 'MODIFY', dataId: 'BOX', data: 'hello' });
  const [entry] = await client.find(CommonData, { function: 'GET', dataId: 'BOX' }).toArray();
  assert.equal(entry.data, 'hello');
  await client.process(CommonData, { function: 'DELETE', dataId: 'BOX' });
}

async function readDump(client, dump) {
  const rows = await client.find(Accounting, { fileId: 'SEQ', dsname: 'SMF.SAMPLE' }, { limit: 2 }).toArray();
  assert.equal(rows.length, 2);
  const types = [];
  for await (const { type } of readSmf(readFileSync(dump))) types.push(type);
  assert.ok(types.includes(30));
}

async function takeLock(client) {
  const lock = { qname: 'BOOKS', rname: 'LEDGER', signal: new AbortController().signal };
  const list = () => client.find(ResourceControl, { function: 'LIST', qname: 'BOOKS' }).toArray();
  const [holder] = await withLock(client, lock, list);
  assert.equal(holder.status, 'OWNS');
}

async function catalogDataset(client) {
  await client.process(CatalogUpdate, { function: 'CATLG', dsname: 'DAILY', volumes: 'VOL001', device: '3390' });
  const entry = await lookupCatalog(client, 'DAILY');
  assert.equal(entry.name, 'DAILY');
}

async function compressLibrary(client, home) {
  const library = join(home, 'volumes/VOL001/SOURCE');
  mkdirSync(join(home, 'volumes/VOL001'), { recursive: true });
  writeFileSync(join(home, 'PAYROLL'), 'END\n'.repeat(5000));
  for (const mode of ['-cf', '-rf']) execFileSync('tar', [mode, library, '-C', home, 'PAYROLL']);
  await client.process(FileMaintenance, { function: 'COMPRESS', dsname: 'SOURCE', volser: 'VOL001' });
  assert.equal(execFileSync('tar', ['-tf', library], { encoding: 'utf8' }), 'PAYROLL\n');
}

async function saveAndRestore(client, home) {
  const notes = join(home, 'pubsets/A/ANNA/NOTES');
  mkdirSync(join(home, 'pubsets/A/ANNA'), { recursive: true });
  writeFileSync(notes, 'Still here.');
  await client.process(Archive, { function: 'SAVE', volserArray: ['TAPE01'], erase: 'YES' });
  await client.process(Archive, { function: 'RESTORE', volserArray: ['TAPE01'] });
  await client.process(Archive, { function: 'CLOSE' });
  assert.equal(readFileSync(notes, 'utf8'), 'Still here.');
}
