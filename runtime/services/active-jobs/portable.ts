import { processes } from 'systeminformation';
import type { HostProcess, Interest } from './host-process.js';

const STATES: Partial<Record<string, HostProcess['state']>> = {
  running: 'running',
  blocked: 'running',
  sleeping: 'sleeping',
  waiting: 'sleeping',
  stopped: 'stopped',
  zombie: 'ended',
};

/** For hosts with no /proc. The library gives processor use only as a percentage, so there are no seconds. */
export async function* scanPortably(interest: Interest): AsyncGenerator<HostProcess[]> {
  const { list } = await processes();
  // It reports a failure as an empty list, and this very process must be there.
  if (list.length === 0)
    throw new Error('The host did not list its processes. Check that ps or PowerShell can be run.');
  yield list
    .filter(({ pid }) => interest.pid(pid))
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
