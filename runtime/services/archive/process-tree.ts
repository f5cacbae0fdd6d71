// Finds and kills the processes that a program has started, on Linux. A process group would be simpler, but Node can
// only make one together with a session, in which ssh could not ask for a password and Ctrl-C would not reach it.
import { readdirSync, readFileSync } from 'node:fs';

/** A program gets this variable with a value of its own. It marks even those descendants whose parents have ended. */
export const MARK_VARIABLE = 'ESY_ARCHIVE_RUN';

/** Kills a process and its descendants. Tells whether that was all of them. */
export function killTree(root: number, mark: string): boolean {
  const members = new Set([root]);
  let isComplete = process.platform === 'linux';
  // Each is stopped before its children are sought, so that it cannot start another meanwhile.
  for (let found = isComplete ? [root] : []; found.length > 0; found = furtherMembers(members, mark)) {
    for (const pid of found) {
      members.add(pid);
      send(pid, 'SIGSTOP');
    }
  }
  for (const pid of members) {
    if (!send(pid, 'SIGKILL')) isComplete = false;
  }
  return isComplete;
}

function furtherMembers(members: ReadonlySet<number>, mark: string): number[] {
  const isMember = (pid: number): boolean => {
    const parent = Number(/^PPid:\s*(\d+)/m.exec(readOrNothing(`/proc/${pid}/status`))?.[1]);
    return members.has(parent) || readOrNothing(`/proc/${pid}/environ`).includes(`${MARK_VARIABLE}=${mark}\0`);
  };
  const pids = readdirSync('/proc').map(Number);
  return pids.filter((pid) => pid > 0 && !members.has(pid) && isMember(pid));
}

/** A process can end at any moment, and the files of another user's are closed to us. */
function readOrNothing(path: string): string {
  try {
    return readFileSync(path, 'latin1');
  } catch {
    return '';
  }
}

/** Tells whether the process got the signal or is gone. */
function send(pid: number, signal: NodeJS.Signals): boolean {
  try {
    return process.kill(pid, signal);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH';
  }
}
