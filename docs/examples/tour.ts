// All seven views in a temporary home, and a report on an SMF dump. `npm start` runs this.
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { logon, lookupCatalog } from 'esy-views';
import {
  Accounting,
  ActiveJobs,
  Archive,
  CatalogUpdate,
  CommonData,
  FileMaintenance,
  ResourceControl,
} from 'esy-views/views';

const home = mkdtempSync(join(tmpdir(), 'esy-tour-'));
process.on('exit', () => rmSync(home, { recursive: true }));
const show = (line: string): void => console.log(`  ${line}`);
const inPackage = (path: string): string => fileURLToPath(new URL(path, import.meta.resolve('esy-views/package.json')));

const settings = { home, store: 'sqlite', user: 'ANNA' };
const datasets = { 'SMF.SAMPLE': inPackage('docs/examples/synthetic.smf') };
await using client = await logon({ ...settings, jobName: 'PAYROLL', datasets });
await using other = await logon({ ...settings, jobName: 'BILLING' });
await using bs2000 = await logon({ ...settings, os: 'BS2000', log: show });

console.log('ACTIVE-JOBS: the busiest processes of this host');
const jobs = await client.find(ActiveJobs, {}, { select: ['jobName', 'jobId', 'cpuUsed'] }).toArray();
for (const { jobName, jobId, cpuUsed } of jobs.sort((a, b) => b.cpuUsed - a.cpuUsed).slice(0, 3)) {
  show(`${jobName.padEnd(8)} ${jobId.padStart(7)} ${cpuUsed.toFixed(2).padStart(9)} s`);
}

console.log('ACCOUNTING: the last jobs to end, in a synthetic SMF dump');
const ends = { fileId: 'SEQ', dsname: 'SMF.SAMPLE', recordType: 30, subType: 5, segmentNumber: 1 } as const;
for await (const { jobName, timx } of client.find(Accounting, { ...ends, direction: 'B' }, { limit: 2 })) {
  show(`${jobName.padEnd(8)} ${timx}`);
}

console.log('COMMON-DATA: one client writes to an area, and another reads it');
await client.process(CommonData, { function: 'CREATE', dataId: 'BOX', numberOfEntries: 9, entryLength: 80 });
await client.process(CommonData, { function: 'MODIFY', dataId: 'BOX', data: 'The ledger is ready.' });
for await (const { entryNumber, data } of other.find(CommonData, { function: 'GET', dataId: 'BOX' })) {
  show(`${entryNumber} ${data}`);
}

console.log('RESOURCE-CONTROL: both ask for the same lock');
const enq = { function: 'ENQ-USE', qname: 'BOOKS', rname: 'LEDGER', rnameLength: 6 } as const;
const held = await client.process(ResourceControl, enq);
const refused = await other.process(ResourceControl, enq, { errors: 'fields' });
show(`${held.jobName} ${held.status} it; the other gets ${refused.errorCode} ${refused.errorText}`);

console.log('CATALOG-UPDATE: three generations go into a group of two');
await client.process(CatalogUpdate, { function: 'BLDG', index: 'DAILY', numberOfGenerations: 2 });
for (const volumes of ['VOL001', 'VOL002', 'VOL003']) {
  await client.process(CatalogUpdate, { function: 'CATLG', dsname: 'DAILY(+1)', volumes, device: '3390' });
}
for (const name of ['DAILY(0)', 'DAILY(-1)', 'DAILY(-2)']) {
  show(`${name.padEnd(9)} ${(await lookupCatalog(client, name))?.name ?? 'has rolled off'}`);
}

console.log('FILE-MAINTENANCE: a library whose member was replaced twice is compressed');
const library = join(home, 'volumes/VOL001/SOURCE');
mkdirSync(join(home, 'volumes/VOL001'), { recursive: true });
writeFileSync(join(home, 'PAYROLL'), 'END\n'.repeat(5000));
for (const mode of ['-cf', '-rf', '-rf']) execFileSync('tar', [mode, library, '-C', home, 'PAYROLL']);
const before = statSync(library).size;
const { line } = await client.process(FileMaintenance, { function: 'COMPRESS', dsname: 'SOURCE', volser: 'VOL001' });
show(`${line.trim()} From ${before} to ${statSync(library).size} bytes.`);

console.log('ARCHIVE: a BS2000 file is saved, erased and restored');
const notes = join(home, 'pubsets/A/ANNA/NOTES');
mkdirSync(join(home, 'pubsets/A/ANNA'), { recursive: true });
writeFileSync(notes, 'Still here.');
await bs2000.process(Archive, { function: 'SAVE', volserArray: ['TAPE01'], erase: 'YES' });
await bs2000.process(Archive, { function: 'RESTORE', volserArray: ['TAPE01'] });
await bs2000.process(Archive, { function: 'CLOSE' });
show(`NOTES reads: ${readFileSync(notes, 'utf8')}`);

console.log('esyctl smf --report steps: five job steps of a synthetic night');
const esyctl = inPackage('dist/runtime/cli/main.js');
const dump = inPackage('docs/examples/synthetic-jobs.smf');
const report = ['--report', 'steps', '--select', 'jobName,stepName,program,completion,cpuSeconds', '--limit', '5'];
execFileSync(process.execPath, [esyctl, 'smf', dump, ...report], { stdio: 'inherit' });
