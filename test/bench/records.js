import { deepStrictEqual } from 'node:assert';
import { execFileSync, spawnSync } from 'node:child_process';
import { closeSync, fsyncSync, mkdirSync, openSync, readFileSync, rmSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { Smf14 } from 'esy-views/records';
import { record } from '../support/dump-builder.js';
import { type14, type17, type4 } from '../support/record-builder.js';
import { decodeType14 } from './handwritten.js';
import { figure, inScratch, report, ROOT, seconds, sideBySide } from './measure.js';

const ESYCTL = join(ROOT, 'dist/runtime/cli/main.js');
const PIECE_MEGABYTES = 10;
/** Makes a process print its peak memory in MB as the last line of standard error. */
const PRINT_MEMORY = `data:text/javascript,process.on('exit',()=>console.error(process.resourceUsage().maxRSS*1024/1e6))`;

/** The options of the record at an index: 500 jobs, 2,000 data sets, 100 records a second. */
const optionsOf = (index) => ({
  jobName: `JOB${Math.floor(index / 20) % 499}`,
  dsname: `PROD.LEDGER.DATA${(index * 7919) % 1999}`,
  end: new Date(1.77e12 + index * 10),
  blocks: (index * 31) % 5000,
});

const closeOf = (index) => type14(optionsOf(index));

/** Of ten records, four name a data set, one is a step's, and five are short ones with no layout. */
function mixedRecord(index) {
  const options = optionsOf(index);
  const place = index % 10;
  if (place < 3) return type14({ ...options, type: place < 2 ? 14 : 15 });
  if (place === 3) return type17(options);
  return place === 4 ? type4(options) : record({ type: 40, length: 150, time: options.end });
}

function recordsOf(make) {
  const records = [];
  for (let size = 0; size < PIECE_MEGABYTES * 1e6; size += records.at(-1).length) records.push(make(records.length));
  return records;
}

function writeDump(file, records, megabytes) {
  const piece = Buffer.concat(records);
  const descriptor = openSync(file, 'w');
  for (let written = 0; written < megabytes; written += PIECE_MEGABYTES) writeSync(descriptor, piece);
  fsyncSync(descriptor);
  closeSync(descriptor);
}

const node = (...args) => execFileSync(process.execPath, args, { stdio: 'ignore' });
const timed = (...args) => seconds(() => node(...args));

function reportRatio(label, ours, baseline, atMost) {
  report(label, ours / baseline, 'x', { atMost, detail: `${figure(ours)} and ${figure(baseline)} s` });
}

/** The baseline has one DataView over all records. `decode` gets each record's bytes, and makes its own. */
export async function decoding() {
  const records = recordsOf(closeOf);
  const all = new Uint8Array(Buffer.concat(records));
  const view = new DataView(all.buffer);
  const { length } = records[0];
  const each = records.map((_, index) => all.subarray(index * length, (index + 1) * length));
  const kept = new Array(64);
  const repeated = (decode) => () =>
    seconds(() => {
      for (let round = 0; round < 10; round++) {
        for (let index = 0; index < records.length; index++) kept[index % kept.length] = decode(index);
      }
    });
  const handwritten = (index) => decodeType14(view, index * length);
  const generated = (index) => Smf14.decode(each[index]);
  deepStrictEqual(generated(0), JSON.parse(JSON.stringify(handwritten(0))));
  const times = await sideBySide(9, { handwritten: repeated(handwritten), generated: repeated(generated) });
  reportRatio('Smf14.decode, to a handwritten loop', times.generated, times.handwritten, 1.3);
}

async function exporting(file, folder) {
  const [ours, theirs] = ['ours', 'theirs'].map((name) => join(folder, name));
  mkdirSync(theirs);
  const baseline = join(import.meta.dirname, 'records-process.js');
  const times = await sideBySide(3, {
    csv: () => timed(ESYCTL, 'smf', file, '--export', ours, '--format', 'csv'),
    handwritten: () => timed(baseline, 'csv', file, theirs),
    parquet: () => timed(ESYCTL, 'smf', file, '--export', ours),
    library: () => Number(execFileSync(process.execPath, [baseline, 'parquet', file, ours])),
  });
  for (const name of ['smf14.csv', 'smf14-volume.csv']) {
    const written = readFileSync(join(ours, name));
    const isSame = written.subarray(written.indexOf('\n') + 1).equals(readFileSync(join(theirs, name)));
    if (!isSame) throw new Error(`The export and the handwritten loop write another ${name}.`);
  }
  reportRatio('100 MB: CSV export, to a handwritten loop', times.csv, times.handwritten, 1.5);
  reportRatio('100 MB: Parquet export, to the library alone', times.parquet, times.library, 1.5);
}

async function querying(file) {
  const times = await sideBySide(7, {
    bare: () => timed(join(import.meta.dirname, 'smf-process.js'), 'bare', file),
    datasets: () => timed(ESYCTL, 'smf', file, '--report', 'datasets', '--format', 'csv'),
    one: () => timed(ESYCTL, 'smf', file, '--rows', '14', '--select', 'JFCBDSNM', '--format', 'csv'),
    all: () => timed(ESYCTL, 'smf', file, '--rows', '14', '--format', 'csv'),
  });
  reportRatio('300 MB: --report datasets, to the bare loop', times.datasets, times.bare, 4);
  reportRatio('300 MB: rows with one field, to all 39', times.one, times.all);
}

/** Each command runs once at each size. */
async function scaling(file, folder, records) {
  const out = join(folder, 'large');
  const commands = {
    rows: ['--rows', '14', '--format', 'jsonl'],
    'CSV export': ['--export', out, '--format', 'csv'],
    'Parquet export': ['--export', out],
  };
  const results = {};
  for (const megabytes of [300, 3000]) {
    writeDump(file, records, megabytes);
    for (const [name, flags] of Object.entries(commands)) {
      const args = ['--import', PRINT_MEMORY, ESYCTL, 'smf', file, ...flags];
      let run;
      const time = await seconds(
        () => (run = spawnSync(process.execPath, args, { stdio: ['ignore', 'ignore', 'pipe'] })),
      );
      if (run.status !== 0) throw new Error(String(run.stderr));
      (results[name] ??= []).push({ time, memory: Number(String(run.stderr).trim().split('\n').at(-1)) });
      rmSync(out, { recursive: true, force: true });
    }
  }
  for (const [name, [small, large]] of Object.entries(results)) {
    reportRatio(`3 GB: ${name}, time to 300 MB`, large.time, small.time, 11);
    report(`3 GB: ${name}, peak memory`, large.memory, 'MB', { atMost: 400 });
  }
}

export default async function records() {
  const closes = recordsOf(closeOf);
  const mixed = recordsOf(mixedRecord);
  // In a process that has run other benchmarks, the baseline measured eight times slower.
  const source = `(await import(${JSON.stringify(import.meta.url)})).decoding()`;
  execFileSync(process.execPath, ['--input-type=module', '--eval', source], { stdio: 'inherit' });
  await inScratch(async (folder) => {
    const file = join(folder, 'synthetic.smf');
    writeDump(file, mixed, 300);
    await querying(file);
    writeDump(file, closes, 100);
    await exporting(file, folder);
    await scaling(file, folder, mixed);
  });
}
