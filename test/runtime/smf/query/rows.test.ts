// Every record here is synthetic.
import { describe, expect, test } from 'vitest';
import { esyctl } from '../../../support/commands.js';
import { record } from '../../../support/dump-builder.js';
import { importLayouts, layoutPage } from '../../../support/layouts.js';
import { asPlainJs } from '../../../support/plain-js.js';
import { type14, type30 } from '../../../support/record-builder.js';
import { put } from '../../../support/scratch.js';
import { at, jsonRows, overrunning, withDump, withHugeCount } from '../../../support/smf-records.js';

describe('--rows', () => {
  test("a section's rows begin with the header, and name the file if there are several", async () => {
    const cwd = withDump(type30({ jobName: 'PAY', excp: [{ ddName: 'IN' }] }));
    const { rows } = await jsonRows(cwd, 'a', './a', '--rows', '30.excp');
    expect(Object.keys(rows[0]).slice(0, 8).join()).toBe(
      'offset,type,subtype,timestamp,systemId,jobName,file,SMF30DEV',
    );
    expect(rows).toMatchObject([{ file: 'a', jobName: 'PAY', SMF30DDN: 'IN' }, { file: './a' }]);
  });

  test('JSON has all digits of a large number, and null for what is absent', async () => {
    const cwd = withDump(withHugeCount(), type30({ continuation: true }));
    const { stdout } = await esyctl(['smf', 'a', '--rows', '30', '--select', 'smf30tex', '--format', 'jsonl'], { cwd });
    expect(stdout).toBe('{"SMF30TEX":18446744073709551615}\n{"SMF30TEX":null}\n');
  });

  test.each([
    [['SMF30CPT>=1.5', 'SMF30CPT<3'], 'B'],
    [['jobName=A*', 'jobName=C'], 'A1,C'],
    [['timestamp<=2026-01-31T13', 'timestamp>2026-01-31 12:00'], 'B'],
    [['SMF30CPT='], 'D'],
    [[' JOB-NAME == B '], 'B'],
    [['jobName=<B'], ''],
    [['SMF30CPT!=0x3'], 'A1,B'],
  ])('--where %j keeps %s', async (conditions, names) => {
    const cwd = withDump(
      type30({ jobName: 'A1', cpu: { CPT: 1 } }),
      type30({ jobName: 'B', cpu: { CPT: 1.5 }, end: at('13:59:00') }),
      type30({ jobName: 'C', cpu: { CPT: 3 }, end: at('14:00:00') }),
      type30({ jobName: 'D', continuation: true }),
    );
    const { rows } = await jsonRows(cwd, 'a', '--rows', '30', ...conditions.flatMap((it) => ['--where', it]));
    expect(rows.map(({ jobName }) => jobName).join()).toBe(names);
  });

  test('text stays text in CSV', async () => {
    const cwd = withDump(type14({ dsname: '=SUM(A1)' }), type14({ dsname: 'A,"B"' }), type14({ dsname: '' }));
    const { stdout } = await esyctl(['smf', 'a', '--rows', '14', '--select', 'JFCBDSNM', '--format', 'csv'], { cwd });
    expect(stdout).toBe('JFCBDSNM\n\'=SUM(A1)\n"A,""B"""\n""\n');
  });

  test('a bad record ends the rows with its offset, and the JSON is closed', async () => {
    const cwd = withDump(type30(), overrunning());
    const { code, stdout, stderr } = await esyctl(['smf', 'a', '--rows', '30', '--format', 'json'], { cwd });
    expect(code).toBe(1);
    expect(JSON.parse(stdout)).toHaveLength(1);
    expect(stderr).toMatch(new RegExp(`offset ${type30().length}: .*excp.*--skip-damage`));
  });

  test('--limit stops before later damage', async () => {
    const { rows } = await jsonRows(withDump(type30(), overrunning()), 'a', '--rows', '30', '--limit', '1');
    expect(rows).toHaveLength(1);
  });

  test.each([
    ['--rows 30.exp', /no table "30.exp".* 30.processor,.* and 30.accounting/],
    ['--rows 80', /The tables are 4, 4.device,.*--module/],
    ['--rows 17 --select SMF17DNS', /Did you mean SMF17DSN\? Its fields are offset, .* and SMF17FVL/],
    ['--rows 30 --where SMF30CPT>much', /takes a number/],
    ['--rows 30 --where timestamp>2026-02-30', /takes a time/],
    ['--report jobs --where completion=>4', /is no completion/],
    ['--limit 1', /goes with --rows or --report/],
    ['--rows 30 --format parquet', /--export/],
  ])('%s is refused', async (args, message) => {
    const result = await esyctl(['smf', 'a', ...args.split(' ')], { cwd: withDump(type30()) });
    expect(result).toMatchObject({ code: 2, stdout: '', stderr: expect.stringMatching(message) });
  });

  test("--module adds a user's layout", async () => {
    const { cwd, index } = await importLayouts(layoutPage());
    const bytes = record({ type: 200, length: 38, fill: 0xc1 });
    bytes.write('0000002000060001', 24, 'hex');
    put(cwd, { a: bytes });
    const args = [
      '--module',
      await asPlainJs(index),
      'smf',
      'a',
      '--rows',
      '200.volume',
      '--select',
      'VOL',
      '--format',
      'csv',
    ];
    expect((await esyctl(args, { cwd })).stdout).toBe('VOL\nAAAAAA\n');
  });
});
