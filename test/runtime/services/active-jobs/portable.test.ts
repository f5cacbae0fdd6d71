// The scan for hosts with no /proc, against this host's real ps.
import { once } from 'node:events';
import { userInfo } from 'node:os';
import { afterEach, expect, test, vi } from 'vitest';
import { scanPortably } from '../../../../runtime/services/active-jobs/portable.js';
import { parsePowerShell } from '../../../../runtime/services/active-jobs/powershell.js';
import { scanProcfs } from '../../../../runtime/services/active-jobs/procfs.js';
import { parsePs } from '../../../../runtime/services/active-jobs/ps.js';
import { start } from '../../../support/commands.js';
import { scratch } from '../../../support/scratch.js';

afterEach(() => vi.unstubAllEnvs());

async function find(scan, wanted) {
  const { value } = await scan({ pid: (pid) => pid === wanted, status: true }).next();
  return value[0];
}

async function stoppedProcess() {
  const child = start('sleep', ['60']);
  await once(child, 'spawn');
  child.kill('SIGSTOP');
  await expect.poll(async () => (await find(scanPortably, child.pid)).state).toBe('stopped');
  return child.pid;
}

test.skipIf(process.platform !== 'linux')('ps and /proc agree about a stopped process', async () => {
  const pid = await stoppedProcess();
  expect(await find(scanProcfs, pid)).toMatchObject(await find(scanPortably, pid));
});

test('a narrow terminal does not cut the lines of ps', async () => {
  vi.stubEnv('COLUMNS', '20');
  expect(await find(scanPortably, process.pid)).toMatchObject({ owner: userInfo().username });
});

test('a host without ps gives the cause and the remedy', async () => {
  vi.stubEnv('PATH', scratch());
  await expect(find(scanPortably, process.pid)).rejects.toThrow('(ENOENT). Check that ps can be run.');
});

test.each([
  ['7 1 Ss ?? 10 20 anna /Applications/My App/My Tool', { command: 'My Tool', state: 'sleeping', hasTerminal: false }],
  ['7 1 R+ ttys001 10 20 anna top', { state: 'running', hasTerminal: true }],
  ['7 1 Z - 0 0 anna sh <defunct>', { command: 'sh', state: 'ended', hasTerminal: false }],
  ['7 2 ? ? 0 0 root kworker/0:1', { command: 'kworker/0:1', state: 'unknown' }],
])('the line %j of ps is a process with %j', (line, wanted) => {
  expect(parsePs(line)).toMatchObject([wanted]);
});

test('a line of PowerShell is a process, with its memory in kilobytes', () => {
  expect(parsePowerShell('8,4,2048,5,a,b.exe\r\n')).toMatchObject([
    { pid: 8, parent: 4, residentKilobytes: 2, virtualKilobytes: 5, command: 'a,b.exe' },
  ]);
});
