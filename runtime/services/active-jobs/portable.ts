import { processes } from 'systeminformation';
import type { HostProcess, ScanNeeds } from './host-process.js';

const STATES: Partial<Record<string, HostProcess['state']>> = {
  running: 'running',
  blocked: 'running',
  sleeping: 'sleeping',
  waiting: 'sleeping',
  stopped: 'stopped',
  zombie: 'ended',
};

/** Lists the processes of a host with no /proc. The library gives processor use as a percentage, not in seconds. */
export async function* scanPortably(needs: ScanNeeds): AsyncGenerator<HostProcess[]> {
  const { list } = await processes();
  // The library reports a failure as an empty list. A true list would hold at least this process.
  if (list.length === 0)
    throw new Error('The host did not list its processes. Check that ps or PowerShell can be run.');
  yield list
    .filter(({ pid }) => needs.pid(pid))
    .map(({ pid, parentPid, name, state, tty, memRss, memVsz, user }) => ({
      pid,
      parent: parentPid,
      command: name,
      state: STATES[state] ?? 'unknown',
      hasTerminal: !/^[?-]*$/.test(tty),
      residentKilobytes: Math.round(memRss),
      virtualKilobytes: Math.round(memVsz),
      owner: user,
    }))
    .sort((a, b) => a.pid - b.pid);
}
