// Lists the processes of a host with no /proc, by running the host's own program for that.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { codeOf, messageOf } from '../../core/wording.js';
import type { HostProcess, ScanNeeds } from './host-process.js';
import { parsePowerShell, POWERSHELL_ARGUMENTS } from './powershell.js';
import { parsePs, PS_ARGUMENTS } from './ps.js';

const TIMEOUT = 60_000;

export async function* scanPortably(needs: ScanNeeds): AsyncGenerator<HostProcess[]> {
  const all = await (process.platform === 'win32'
    ? listWith('powershell.exe', POWERSHELL_ARGUMENTS, parsePowerShell)
    : listWith('ps', PS_ARGUMENTS, parsePs));
  // A true list would hold at least this process.
  if (all.length === 0) throw new Error('The host did not list its processes. Check that ps or PowerShell can be run.');
  yield all.filter(({ pid }) => needs.pid(pid)).sort((a, b) => a.pid - b.pid);
}

/** Gives the processes that a program lists, without that program itself. */
async function listWith(
  program: string,
  args: string[],
  parse: (output: string) => HostProcess[],
): Promise<HostProcess[]> {
  // COLUMNS would make ps cut its lines.
  const env = { ...process.env, COLUMNS: undefined };
  try {
    const running = promisify(execFile)(program, args, {
      env,
      maxBuffer: Infinity,
      timeout: TIMEOUT,
      windowsHide: true,
    });
    const { stdout } = await running;
    return parse(stdout).filter(({ pid }) => pid !== running.child.pid);
  } catch (cause) {
    const reason = codeOf(cause) ?? messageOf(cause).trim();
    throw new Error(`The host did not list its processes (${reason}). Check that ${program} can be run.`, { cause });
  }
}
