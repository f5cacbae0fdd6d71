import { execFileSync } from 'node:child_process';
import { closeSync, fsyncSync, openSync, rmSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { record } from '../support/dump-builder.js';
import { figure, inScratch, report, ROOT, seconds, sideBySide } from './measure.js';

const TYPES = [14, 14, 30, 42, 80, 92, 110, 115, 116, 119];

/** A synthetic dump with RDWs: ten types in turn, 500 job names, 100 records a second, lengths of `average` ± 50%. */
function writeDump(file, average, megabytes) {
  const count = Math.round(10e6 / average);
  const records = Array.from({ length: count }, (_, index) => {
    const type = TYPES[index % TYPES.length];
    const length = Math.round(average * (0.5 + ((index * 7919) % 1001) / 1000));
    return record({
      type,
      subtype: type === 14 ? 0 : 1 + (index % 3),
      length,
      jobName: `JOB${(index * 31) % 499}`,
      time: new Date(1.77e12 + index * 10),
    });
  });
  const [piece, descriptor] = [Buffer.concat(records), openSync(file, 'w')];
  for (let written = 0; written < megabytes; written += 10) writeSync(descriptor, piece);
  fsyncSync(descriptor);
  closeSync(descriptor);
  return file;
}

function contenders(file, outputs = {}) {
  const timed = (name, args) => () =>
    seconds(() => (outputs[name] = JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8' }))));
  const of = (name) => timed(name, [join(import.meta.dirname, 'smf-process.js'), name, file]);
  const summary = timed('summary', [join(ROOT, 'dist/runtime/cli/main.js'), 'smf', file, '--format', 'jsonl']);
  return (...names) => Object.fromEntries(names.map((name) => [name, name === 'summary' ? summary : of(name)]));
}

export default async function smf() {
  await inScratch(async (folder) => {
    const file = join(folder, 'synthetic.smf');
    let small;
    for (const [label, average] of [
      ['large', 2500],
      ['small', 190],
    ]) {
      const outputs = {};
      const times = await sideBySide(
        7,
        contenders(writeDump(file, average, 300), outputs)('bare', 'query', 'summary', 'all', 'backward'),
      );
      if (outputs.summary.records !== outputs.bare.count)
        throw new Error('The summary and the bare loop count differently.');
      for (const name of ['query', 'summary']) {
        report(`300 MB, ${label} records: ${name}, to the bare loop`, times[name] / times.bare, 'x', {
          atMost: 3,
          detail: `${figure(times[name])} and ${figure(times.bare)} s`,
        });
      }
      report(`300 MB, ${label} records: all rows with all fields`, outputs.all.count / times.all, '/s', {
        atLeast: 1e6,
      });
      small = times;
    }

    rmSync(file);
    const outputs = {};
    const times = await sideBySide(3, contenders(writeDump(file, 190, 3000), outputs)('query', 'backward', 'first'));
    for (const [name, label] of [
      ['query', 'forwards'],
      ['backward', 'backwards'],
    ]) {
      report(`3 GB ${label}: time, to 300 MB`, times[name] / small[name], 'x', {
        atMost: 10,
        detail: `${figure(times[name])} s`,
      });
      report(`3 GB ${label}: peak memory`, outputs[name].megabytes, 'MB', { atMost: 200 });
    }
    await contenders(file, outputs)('all').all();
    report('3 GB, all rows with all fields: peak memory', outputs.all.megabytes, 'MB', { atMost: 200 });
    report('3 GB, limit 1: the whole process', times.first, 's');
  });
}
