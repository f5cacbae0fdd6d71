import { once } from 'node:events';
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ESYCTL, esyctl, remote, start } from '../../support/commands.js';
import { scratch } from '../../support/scratch.js';

const me = `JOB-NUMBER=${process.pid}`;

test('describe lists the views', async () => {
  expect((await esyctl(['describe'])).stdout).toMatch(/^COMMON-DATA +33 +FIND, PROCESS/m);
});

test("describe shows a view's fields and error codes on one system", async () => {
  const { stdout } = await esyctl(['describe', 'activeJobs', '--os', 'bs2000']);
  expect(stdout).toMatch(/^TYPE +A6 +D +BATCH, DIALOG, TP$/m);
  expect(stdout).toMatch(/^728 +You are not/m);
  expect(stdout).not.toContain('ASID');
});

test.each([
  ['table', new RegExp(`^JOB-ID +NODE\\n-+ +-+\\n${process.pid} +148\\n$`)],
  ['json', new RegExp(`^\\[\\n  {"jobId":"${process.pid}","node":148}\\n]\\n$`)],
  ['jsonl', new RegExp(`^{"jobId":"${process.pid}","node":148}\\n$`)],
  ['csv', new RegExp(`^jobId,node\\n${process.pid},148\\n$`)],
])('find prints %s', async (format, wanted) => {
  expect((await esyctl(['find', 'active-jobs', me, '--select', 'Job-Id,node', '--format', format])).stdout).toMatch(
    wanted,
  );
});

test.each([
  [[me, 'JOB-NUMBER=1'], 2],
  [[`jobNumber>=${process.pid}`, `jobNumber<${process.pid + 1}`], 1],
  [[me, `JOB-NUMBER!=${process.pid}`], 0],
  [[me, 'QUIESCE=YES'], 0],
  [['--limit', '1'], 1],
])('find with the criteria %j gives %i rows', async (criteria, count) => {
  const { stdout } = await esyctl(['find', 'ACTIVE-JOBS', ...criteria, '--format', 'json']);
  expect(JSON.parse(stdout)).toHaveLength(count);
});

test.skipIf(process.platform !== 'linux')('a name stays text in a spreadsheet and on a terminal', async () => {
  const program = join(scratch(), '=1\u001b[2J');
  copyFileSync('/bin/sleep', program);
  const child = start(program, ['60']);
  await once(child, 'spawn');
  const find = async (format) =>
    (await esyctl(['find', 'ACTIVE-JOBS', `JOB-ID=${child.pid}`, '--select', 'JOB-NAME', '--format', format])).stdout;
  expect(await find('csv')).toMatch(/^jobName\n"?'=1/);
  expect(await find('table')).toContain('=1\\u001b[2J');
});

test.each([
  [['find', 'ACTIVE-JOB'], 1, /Did you mean ACTIVE-JOBS\?/],
  [['describe', 'nothing'], 1, /The views are ACCOUNTING, /],
  [['find', 'ACTIVE-JOBS', 'JOBNAM=A'], 1, /Did you mean JOB-NAME\?/],
  [['find', 'ACTIVE-JOBS', '--select', 'CPU'], 1, /Did you mean CPU-USED\?/],
  [['find', 'ACTIVE-JOBS', 'CPU-USED=lots'], 1, /^ACTIVE-JOBS 750 .*CPU-USED must be a number/],
  [['process', 'ARCHIVE', 'FUNCTION=CLOSE', '--os', 'z/OS'], 1, /exists on BS2000\/OSD only/],
  [['run', 'nowhere'], 1, /nowhere cannot be read \(ENOENT\)/],
  [['find', 'ACTIVE-JOBS', 'NODE'], 2, /not FIELD=value/],
  [['process', 'COMMON-DATA', 'DATA<1'], 2, /not a comparison/],
  [['find', 'ACTIVE-JOBS', '--limit', 'x'], 2, /whole number/],
  [['find', 'ACTIVE-JOBS', '--os', 'linux'], 2, /z\/OS/],
  [['fnd'], 2, /Did you mean find/],
])('%j fails with a message and no stack trace', async (args, code, message) => {
  const result = await esyctl(args);
  expect(result).toMatchObject({ code, stdout: '', stderr: expect.stringMatching(message) });
  expect(result.stderr).not.toMatch(/^\s+at /m);
});

test('a closed pipe is no failure', async () => {
  const child = start(process.execPath, [ESYCTL, 'find', 'ACTIVE-JOBS']);
  child.stdout.destroy();
  expect(await once(child, 'exit')).toEqual([0, null]);
});

test('run answers each line before it reads the next, and goes on after a failure', async () => {
  const { child, call } = remote();
  expect(await call({ find: 'ACTIVE-JOBS', with: { type: 'NOPE' } })).toMatchObject({
    errorCode: 750,
    message: expect.stringContaining('TYPE'),
    rows: [],
  });
  expect(await call({ fnd: 'ACTIVE-JOBS' })).toMatchObject({ errorCode: 750 });
  const good = {
    find: 'active-jobs',
    with: { 'JOB-NUMBER': process.pid },
    where: { quiesce: '' },
    select: ['jobId'],
    limit: 1,
  };
  expect(await call(good)).toEqual({ errorCode: 0, errorText: '', rows: [{ jobId: String(process.pid) }] });
  child.stdin.end();
  expect(await once(child, 'exit')).toEqual([1, null]);
});

test.each(['utf8', 'utf16le'])('run reads a file in %s with a mark, CRLF and empty lines', async (encoding) => {
  const line = JSON.stringify({ find: 'ACTIVE-JOBS', limit: 0 });
  const folder = scratch({ calls: Buffer.from(`\ufeff${line}\r\n\r\n${line}`, encoding) });
  expect(await esyctl(['run', join(folder, 'calls')])).toEqual({
    code: 0,
    stdout: '{"errorCode":0,"errorText":"","rows":[]}\n'.repeat(2),
    stderr: '',
  });
});

test('run refuses a line beyond its limit, and goes on', async () => {
  const { stdout } = await esyctl(['run'], { input: `${'['.repeat(2e6)}\n{"find":"ACTIVE-JOBS","limit":0}\n` });
  const lines = stdout.trim().split('\n');
  const answers = lines.map((line) => JSON.parse(line));
  expect(answers).toMatchObject([{ message: expect.stringContaining('1 MiB') }, { errorCode: 0 }]);
});
