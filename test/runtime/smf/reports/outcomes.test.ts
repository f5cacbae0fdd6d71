// What a report makes of records that belong together, and what it says of those that it cannot use. All are synthetic.
import { join } from 'node:path';
import { smfReport } from 'esy-views/reports';
import { describe, expect, test } from 'vitest';
import { record } from '../../../support/dump-builder.js';
import { text, type14, type17, type30, type4, type5, type65, type7 } from '../../../support/record-builder.js';
import { at, withDump } from '../../../support/smf-records.js';

/** Each further argument is the records of one dump. */
const report = (name, ...dumps) =>
  smfReport(
    name,
    dumps.map((records) => join(withDump(...records), 'a')),
  );

describe('failures', () => {
  const SKIPPED = { flushed: true };
  const ABEND = { code: 0x0c4, abend: true };

  test('a failure after execution is one, in a step and in a job', async () => {
    const records = [4, 5].map((subtype) => type30({ subtype, flags: 0x0010 }));
    for (const name of ['steps', 'jobs']) {
      expect((await report(name, records)).rows).toMatchObject([{ completion: '0000', failed: 'yes' }]);
    }
  });

  test('a skipped step has failed only if an exit cancelled it', async () => {
    const records = [type4({ ...SKIPPED, stepNumber: 2 }), type30(SKIPPED), type30({ ...SKIPPED, flags: 0x1000 })];
    expect((await report('programs', records)).rows).toMatchObject([{ steps: 3, failedSteps: 1 }]);
  });

  test.each([
    [[{}, SKIPPED], 'no'],
    [[{ code: 4 }, SKIPPED, SKIPPED], 'no'],
    [[{ code: 8 }, {}, SKIPPED], 'yes'],
    [[ABEND, SKIPPED], 'yes'],
    [[SKIPPED, SKIPPED], 'yes'],
    [[{ code: 8 }, SKIPPED, {}], 'no'],
  ])('a job with the steps %j has failed=%s, in either type, order and dump', async (outcomes, failed) => {
    const jobs = [type5(), type30({ subtype: 5, flushed: outcomes.at(-1).flushed })];
    const otherRun = type30({ ...ABEND, read: at('09:00:00') });
    for (const step of [type4, type30]) {
      const steps = outcomes.map((outcome, index) => step({ ...outcome, stepNumber: index + 1 }));
      for (const job of jobs) {
        expect(await report('jobs', [otherRun, ...steps, job])).toMatchObject({ rows: [{ failed }], notes: [] });
        expect(await report('jobs', [job], steps.toReversed())).toMatchObject({ rows: [{ failed }], notes: [] });
      }
    }
  });

  test.each([
    [[{}], 0],
    [[SKIPPED], 3],
    [[{}, SKIPPED], 4],
  ])('the first steps %j do not tell how a job went whose later ones are missing', async (outcomes, stepNumber) => {
    const steps = outcomes.map((outcome, index) => type30({ ...outcome, stepNumber: index + 1 }));
    expect(await report('jobs', steps, [type30({ subtype: 5, flushed: true, stepNumber })])).toMatchObject({
      rows: [{ failed: null }],
      notes: [expect.stringMatching(/^Cannot tell whether 1 job failed/)],
    });
  });

  test('without the earlier steps, only a job that used no CPU is known to have failed', async () => {
    const job = (jobName, cpu) => type30({ ...SKIPPED, subtype: 5, jobName, cpu });
    const lastStep = type30({ ...SKIPPED, jobName: 'RAN', stepNumber: 2 });
    expect(await report('jobs', [lastStep, job('RAN', { CPT: 1 }), job('NEVER', {})])).toMatchObject({
      rows: [{ failed: null }, { failed: 'yes' }],
      notes: [expect.stringMatching(/^Cannot tell whether 1 job failed/)],
    });
  });
});

test('the last columns give zIIP time, user, class and UNIX program', async () => {
  const unixProgram = Buffer.concat([text('java'), Buffer.from([0]), text('rest')]);
  const java = { cpu: { CPT: 2, ZIIP: 3600 }, longClass: 'NIGHTLY', unixProgram };
  const steps = [type30(java), type30({ stepNumber: 2, longClass: '', cpu: { ZIIP: 0.5 } }), type4({ stepNumber: 3 })];
  const lastOf = async (count, name, records) =>
    (await report(name, records)).rows.map((row) => Object.values(row).slice(-count));
  expect(await lastOf(4, 'steps', steps)).toEqual([
    [3600, 'TESTER', 'NIGHTLY', 'java'],
    [0.5, 'TESTER', 'A', null],
    [null, null, null, null],
  ]);
  expect(await lastOf(3, 'jobs', [type30({ ...java, subtype: 5 }), type5({ jobName: 'OLD' })])).toEqual([
    [3600, 'TESTER', 'NIGHTLY'],
    [null, null, 'A'],
  ]);
  expect(await lastOf(1, 'programs', steps)).toEqual([[3600.5]]);
});

describe('notes', () => {
  const interval = (time, cpu, more?) => type30({ subtype: 2, end: at(time), cpu, ...more });

  test('intervals are added up once, and only for work that has not ended', async () => {
    const running = [interval('12:00:00', { CPT: 900 }), interval('12:30:00', { CPT: 0.5, ZIIP: 7 })];
    const cumulative = [10, 30].map((CPT) => interval(`12:${CPT}:00`, { CPT }, { subtype: 6, jobName: 'SYSTEM' }));
    const ended = ['NEW', 'OLD'].map((jobName) => interval('11:59:30', { CPT: 5 }, { jobName }));
    const ends = [type30({ jobName: 'NEW' }), type4({ jobName: 'OLD' })];
    const { notes } = await report('programs', [...ends, ...running], [...running, ...cumulative, ...ended]);
    expect(notes).toEqual([
      'Left out 2 steps still running or with no end record: interval records show 930.5 s of CPU time, and 7 s on zIIPs.',
    ]);
  });

  test('a job is running until its own end', async () => {
    const records = [interval('12:00:00', { CPT: 5 }), type30()];
    expect((await report('jobs', records)).notes.at(-1)).toMatch(/1 job still running.* 5 s/);
    expect((await report('jobs', records, [type5()])).notes).toEqual([]);
  });

  test.each([
    [[{ lost: 0 }], []],
    [[{ lost: 5 }, { lost: 5 }, { lost: 2, system: 'SYSB' }], ['lost 7 records on SYNT and SYSB']],
    [[{ flags: 0x80 }], ['lost more than 65535 records']],
  ])('type 7 with %j gives %j', async (losses, texts) => {
    const { notes } = await report('datasets', [type14(), ...losses.map(type7)]);
    expect(notes).toEqual(texts.map((it) => expect.stringContaining(it)));
  });

  test('an empty report names the types that it needs, and those that are there', async () => {
    const { notes } = await report('steps', [record({ type: 2, length: 18 }), record({ type: 80 }), type5()]);
    expect(notes).toEqual([expect.stringMatching(/needs type 30 subtype 4, or type 4\. .* type 5 and 80\.$/)]);
  });
});

test('datasets pairs thousands of deletions across dumps', async () => {
  const many = (make, count) => Array(count).fill(make());
  const { rows } = await report('datasets', [type17({ dsname: 'OTHER' }), ...many(type17, 5000)], many(type65, 5001));
  expect(rows).toMatchObject([{ deletes: 5001 }, { dsname: 'OTHER', deletes: 1 }]);
});

test.each([
  ['a scratch', [type65()], 1],
  ['a scratch with an update', [type65({ action: 'UP' }), type65()], 1],
  ['uncataloguing', [type65({ fate: 'U' })], 0],
  ['both records', [type65(), type17({ end: at('12:00:02') })], 1],
  ['both records twice', [type65(), type65({ end: at('12:00:05') }), type17(), type17({ end: at('12:00:05') })], 2],
  ['two jobs', [type65({ jobName: 'OTHER' }), type17()], 2],
  ['two systems', [type65({ system: 'SYSB' }), type17()], 2],
  ['two times', [type65(), type17({ end: at('15:00:00') })], 2],
])('datasets counts the deletions of %s, in either order', async (_, records, deletes) => {
  for (const inOrder of [records, records.toReversed()]) {
    expect((await report('datasets', [type14(), ...inOrder])).rows).toMatchObject([{ deletes, uses: deletes + 1 }]);
  }
});
