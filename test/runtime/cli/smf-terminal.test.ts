// Every record here is synthetic.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { text, type14 } from '../../support/record-builder.js';
import { esyctlOnTerminal, hasTerminal } from '../../support/terminal.js';
import { withDump } from '../../support/smf-records.js';

test.skipIf(!hasTerminal).each(['table', 'csv', 'json'])('text stays text in a terminal, as %s', async (format) => {
  const cwd = withDump(type14({ dsname: Buffer.concat([Buffer.from([0x27, 0x3b]), text('X')]) }));
  const output = await esyctlOnTerminal(['smf', join(cwd, 'a'), '--rows', '14', '--format', format]);
  expect(output).toContain('\\u001b\\u009bX');
});

test.skipIf(!hasTerminal)('a terminal shows the top rows with bars, and marks failures', async () => {
  const output = await esyctlOnTerminal([
    'smf',
    'docs/examples/synthetic-jobs.smf',
    '--report',
    'steps',
    '--limit',
    '9',
  ]);
  const lines = output.split('\n').filter((line) => !line.includes('\r'));
  expect(output).toMatch(/--\nBILLING +RATE .* 298.82 +█+\n/);
  expect(output).toMatch(/STKUPDT .* S0C4 ✗[^]*The top 9 of 14 steps.*2 failed/);
  expect(Math.max(...lines.map((line) => line.length))).toBeLessThanOrEqual(80);
});
