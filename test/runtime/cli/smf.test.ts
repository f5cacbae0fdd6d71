import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { ESYCTL, esyctl, run } from '../../support/commands.js';
import { dump, record, sample, SAMPLE } from '../../support/dump-builder.js';
import { scratch } from '../../support/scratch.js';

test('smf prints its summary as text, and makes no home', async () => {
  const { code, stdout } = await esyctl(['smf', 'docs/examples/synthetic.smf']);
  expect(code).toBe(0);
  await expect(stdout).toMatchFileSnapshot('__snapshots__/summary.txt');
  expect(existsSync(process.env.ESY_HOME)).toBe(false);
});

test('smf summarises files and standard input as JSON', async () => {
  const cwd = scratch({ '=empty': '', '=packed': gzipSync(sample()) });
  const [packed, empty, piped] = JSON.parse(
    (await esyctl(['smf', '=packed', '=empty', '-', '--format', 'json'], { cwd, input: sample() })).stdout,
  );
  expect(packed).toMatchObject({
    gzipped: true,
    framings: ['bdw'],
    records: 122,
    systems: ['SYNT'],
    from: '2026-01-31T06:00:00.00',
    dumped: '2026-01-31T11:00:00.00',
  });
  expect(packed.timeline.reduce((sum, { records }) => sum + records, 0)).toBe(120);
  expect(empty.records).toBe(0);
  expect(piped.types).toEqual(packed.types);
});

test('smf prints its summary as CSV, with a name that looks like a formula escaped', async () => {
  const cwd = scratch({ '=packed': gzipSync(sample()) });
  expect((await esyctl(['smf', '=packed', '--format', 'csv'], { cwd })).stdout).toContain(
    "\n'=packed,30,5,Address space work,40,16000,yes\n",
  );
});

test('damage is reported beside the figures, and other files are still read', async () => {
  const cwd = scratch({ damaged: dump([record(), record(), record()]).bytes.fill(9, 100, 120) });
  const stopped = await esyctl(['smf', 'damaged', 'missing', SAMPLE, '--format', 'json'], { cwd });
  expect(stopped).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^damaged is damaged at offset 100: .*\nmissing cannot be read/),
  });
  expect(JSON.parse(stopped.stdout)).toMatchObject([{ records: 1, error: expect.any(String) }, { records: 122 }]);
  const skipped = await esyctl(['smf', 'damaged', '--skip-damage'], { cwd });
  expect(skipped).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('Records  2,'),
    stderr: expect.stringContaining('skipped 100 bytes at offset 100'),
  });
});

test.skipIf(!existsSync('/usr/bin/script') || process.platform !== 'linux')(
  'a large file shows progress on a terminal, and only there',
  async () => {
    const cwd = scratch({ large: Buffer.concat(Array(2200).fill(record({ length: 32_000 }))) });
    const env = { ...process.env, NODE: process.execPath, ESYCTL };
    expect((await run('script', ['-qec', '"$NODE" "$ESYCTL" smf large', '/dev/null'], { cwd, env })).stdout).toMatch(
      /\d+% large/,
    );
    expect((await esyctl(['smf', join(cwd, 'large')])).stderr).toBe('');
  },
);

test('find gives bytes in hexadecimal', async () => {
  const args = [
    'find',
    'ACCOUNTING',
    'FILE-ID=seq',
    'DSNAME=S',
    'RECORD-TYPE=2',
    '--dataset',
    `S=${SAMPLE}`,
    '--select',
    'RECORD',
    '--format',
    'jsonl',
  ];
  expect((await esyctl(args)).stdout).toBe('{"record":"001200001e02003c6cc00126031fe2e8d5e3"}\n');
});

async function summaryOf(records: Buffer[], ...flags: string[]): Promise<Record<string, unknown>> {
  const { stdout } = await esyctl(['smf', '-', '--format', 'jsonl', ...flags], { input: Buffer.concat(records) });
  return JSON.parse(stdout);
}

test('signatures are named as such, and add no system and no time', async () => {
  const signatures = [1, 2].map((subtype) => record({ type: 2, subtype, system: 'DUMY' }));
  expect(await summaryOf([...signatures, record(), record({ system: '' })])).toMatchObject({
    systems: ['SYNT'],
    dumped: '',
    types: [{ name: 'Signature group' }, { name: 'Signature interval' }, { type: 14 }],
  });
});

test('a bad date in the first record does not change the framing', async () => {
  const badDate = record().fill(0, 10, 14);
  expect(await summaryOf([badDate, record()], '--skip-damage')).toMatchObject({ framings: ['rdw'], records: 1 });
});

test('find gives 24:00 as the start of the next day in every field', async () => {
  const midnight = record({ time: new Date('2024-12-31T00:00:00Z') });
  midnight.writeUInt32BE(8_640_000, 6);
  const cwd = scratch({ midnight });
  const search = ['find', 'ACCOUNTING', 'FILE-ID=SEQ', 'DSNAME=S', 'DATE=25001', 'TIME=0', '--dataset', 'S=midnight'];
  const { stdout } = await esyctl([...search, '--select', 'DATX,TIMX', '--format', 'jsonl'], { cwd });
  expect(JSON.parse(stdout)).toEqual({ datx: '2025-01-01', timx: '2025-01-01T00:00:00.0' });
});
