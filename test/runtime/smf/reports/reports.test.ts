// Every record here is synthetic.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { smfReport } from 'esy-views/reports';
import { describe, expect, test } from 'vitest';
import { esyctl } from '../../../support/commands.js';
import { record } from '../../../support/dump-builder.js';
import { nightlyBatch, type14, type17, type18, type30, type4, type5 } from '../../../support/record-builder.js';
import { ROOT } from '../../../support/scratch.js';
import { at, jsonRows, overrunning, withDump } from '../../../support/smf-records.js';

describe('--report', () => {
  test('steps gives each completion, and the usual total of CPU', async () => {
    const cpu = { CPT: 1, CPS: 0.1, ICU: 0.2, ISB: 0.01, IIP: 0.02, RCT: 0.04, HPT: 0.08, ENC: 0.5 };
    const cwd = withDump(
      type30({ stepNumber: 1, code: 4, cpu }),
      type30({ stepNumber: 2, code: 0x0c4, abend: true, lengths: { processor: 12 }, cpu }),
      type30({ stepNumber: 3, flushed: true }),
      type4({ stepNumber: 4, code: 0x8f9f, abend: true, tcb: 0.1, srb: 0.2 }),
      type4({ stepNumber: 5, code: 12 }),
    );
    expect((await jsonRows(cwd, 'a', '--report', 'steps')).rows).toMatchObject([
      { completion: '0004', failed: 'no', cpuSeconds: 1.45, start: '2026-01-31T11:59:00.00', elapsedSeconds: 60 },
      { completion: 'S0C4', failed: 'yes', cpuSeconds: 1.1 },
      { completion: 'FLUSH', failed: 'no' },
      { completion: 'U3999', cpuSeconds: 0.3 },
      { completion: '0012', failed: 'yes' },
    ]);
  });

  test('a step counts once, through intervals, a continuation, type 4 and a second dump', async () => {
    const others = [1, 2, 3, 5].map((subtype) => type30({ subtype }));
    const cwd = withDump(type4({ tcb: 9 }), ...others, type30({ cpu: { CPT: 2 } }), type30({ continuation: true }));
    const { rows, stderr } = await jsonRows(cwd, 'a', 'a', '--report', 'steps');
    expect(rows).toMatchObject([{ cpuSeconds: 2 }]);
    expect(stderr).toMatch(/^Left out 3 duplicates/);
  });

  test('substeps, restarts and runs on other systems are no duplicates', async () => {
    const restart = type4({ start: at('12:30:00'), end: at('12:40:00') });
    const cwd = withDump(restart, type4(), type30(), type30({ substep: 1 }), type30({ system: 'SYSB' }));
    const { rows } = await jsonRows(cwd, 'a', '--report', 'steps');
    expect(rows).toHaveLength(4);
    expect(rows[0].start).toBe('2026-01-31T12:30:00.00');
  });

  test('jobs counts types 5 and 30 once, and supplies a missing century', async () => {
    const old = type5({ jobName: 'OLD', start: new Date('1926-01-31T11:00:00Z') });
    const { rows } = await jsonRows(withDump(type5(), type30({ subtype: 5 }), old), 'a', '--report', 'jobs');
    expect(rows).toMatchObject([{}, { jobName: 'OLD', start: '2026-01-31T11:00:00.00', cpuSeconds: 1.25 }]);
  });

  test('a job that ended abnormally has failed, and return codes compare as numbers', async () => {
    const abnormal = type30({ subtype: 5, jobName: 'ABNORMAL' });
    abnormal.writeUInt16BE(0x0004, abnormal.readUInt32BE(48) + 2);
    const cwd = withDump(abnormal, type5({ jobName: 'TWELVE', code: 12 }), type5({ jobName: 'GOOD' }));
    const { rows } = await jsonRows(cwd, 'a', '--report', 'jobs', '--where', 'failed=true', '--where', 'completion<8');
    expect(rows).toMatchObject([{ jobName: 'ABNORMAL' }]);
  });

  test('programs adds up the steps, most CPU first', async () => {
    const step = (stepNumber, program, tcb) => type4({ stepNumber, program, tcb, srb: 0 });
    const cwd = withDump(step(1, 'ONE', 0.25), step(2, 'TWO', 0.1), step(3, 'TWO', 0.2));
    expect((await jsonRows(cwd, 'a', '--report', 'programs')).rows).toMatchObject([
      { program: 'TWO', steps: 2, cpuSeconds: 0.3 },
      { program: 'ONE', steps: 1, cpuSeconds: 0.25 },
    ]);
  });

  test('datasets counts each kind of use, with the jobs and the latest time', async () => {
    const cwd = withDump(
      type14({ dsname: 'X', jobName: 'B', end: at('15:00:00') }),
      type14({ dsname: 'X', jobName: 'A', type: 15 }),
      type18({ from: 'X', to: 'Y', jobName: 'A' }),
      type17({ dsname: 'Y', jobName: 'C' }),
    );
    expect((await jsonRows(cwd, 'a', '--report', 'datasets')).rows).toMatchObject([
      { dsname: 'X', reads: 1, writes: 1, deletes: 0, renames: 1, jobs: ['A', 'B'], lastUse: '2026-01-31T15:00:00.00' },
      { dsname: 'Y', reads: 0, deletes: 1, renames: 1, jobs: ['A', 'C'] },
    ]);
  });

  test('datasets says when dumps overlap', async () => {
    expect(
      (await jsonRows(withDump(type14(), record({ type: 3, length: 18 }), type14()), 'a', '--report', 'datasets'))
        .stderr,
    ).toMatch(/overlap in time/);
  });

  test('after damage there are no totals', async () => {
    const result = await esyctl(['smf', 'a', '--report', 'programs'], { cwd: withDump(type30(), overrunning()) });
    expect(result).toMatchObject({ code: 1, stdout: '' });
  });
});

describe('smfReport', () => {
  test.each(['steps', 'jobs', 'programs', 'datasets'])('%s gives what the command prints', async (name) => {
    const cwd = withDump(nightlyBatch(), type30({ flushed: true, lengths: { processor: 0 } }), overrunning());
    const file = join(cwd, 'a');
    const { rows, notes } = await smfReport(name, [file, file], { skipDamage: true });
    const printed = await jsonRows(cwd, file, file, '--report', name, '--skip-damage');
    expect(rows).not.toEqual([]);
    expect(rows).toStrictEqual(printed.rows);
    expect(notes).toEqual(printed.stderr.trimEnd().split('\n'));
  });

  test('what is absent is null, and texts follow the code page', async () => {
    const file = join(withDump(type4({ jobName: 'A@' })), 'a');
    const { rows, notes } = await smfReport('steps', [pathToFileURL(file)], { codePage: '273' });
    expect(rows).toMatchObject([{ jobName: 'A§', jobId: null }]);
    expect(notes).toEqual([]);
  });

  test.each([
    ['step', ['a'], {}, /no report "step". The reports are steps, jobs, programs and datasets/],
    ['steps', 'a', {}, /list of one or more paths/],
    ['steps', [], {}, /list of one or more paths/],
    ['steps', ['a'], { skipDamages: true }, /Did you mean skipDamage/],
    ['steps', ['missing.smf'], {}, /missing.smf cannot be read: there is no such file/],
    ['steps', [join(ROOT, 'docs/examples/synthetic-jobs.smf')], { framing: 'record' }, /has the framing/],
  ])('%s of %j with %j is refused', async (name, files, options, message) => {
    await expect(smfReport(name, files, options)).rejects.toThrow(message);
  });

  test('damage throws, unless it is skipped', async () => {
    const file = join(withDump(type30(), overrunning()), 'a');
    await expect(smfReport('steps', [file])).rejects.toMatchObject({ name: 'SmfError', reason: 'damaged' });
  });
});
