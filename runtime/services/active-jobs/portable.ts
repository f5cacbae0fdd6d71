import type { HostProcess, ScanNeeds } from './host-process.js';
import { listWithPowerShell } from './powershell.js';
import { listWithPs } from './ps.js';

/** Lists the processes of a host with no /proc, by running the host's own program for that. */
export async function* scanPortably(needs: ScanNeeds): AsyncGenerator<HostProcess[]> {
  const all = process.platform === 'win32' ? await listWithPowerShell() : await listWithPs();
  // A true list would hold at least this process.
  if (all.length === 0) throw new Error('The host did not list its processes. Check that ps or PowerShell can be run.');
  yield all.filter(({ pid }) => needs.pid(pid)).sort((a, b) => a.pid - b.pid);
}
