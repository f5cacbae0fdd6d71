// Finds and kills the processes that a program has started, on Linux. A process group would be simpler, but Node can
// only make one together with a session, in which ssh could not ask for a password and Ctrl-C would not reach it.
import { readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { codeOf } from '../../core/wording.js';

/** A program gets this variable with a value of its own. It marks even those descendants whose parents have ended. */
export const MARK_VARIABLE = 'ESY_ARCHIVE_RUN';

/** Kills a process and its descendants. Tells whether that was all of them. */
export function killTree(root: number, mark: string): boolean {
  const members = new Set([root]);
  const outputs = outputsOf(root).filter((output) => output.startsWith('socket:'));
  let isComplete = process.platform === 'linux';
  // Each is stopped before its children are sought, so that it cannot start another meanwhile.
  for (let found = isComplete ? [root] : []; found.length > 0; found = furtherMembers(members, mark, outputs)) {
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

/** The processes that are children of a member, have the mark, or write to the sockets that we gave the program. */
function furtherMembers(members: ReadonlySet<number>, mark: string, outputs: readonly string[]): number[] {
  const isMember = (pid: number): boolean => {
    const parent = Number(/^PPid:\s*(\d+)/m.exec(readOrNothing(`/proc/${pid}/status`))?.[1]);
    const isMarked = readOrNothing(`/proc/${pid}/environ`).includes(`${MARK_VARIABLE}=${mark}\0`);
    return members.has(parent) || isMarked || outputsOf(pid).some((output) => outputs.includes(output));
  };
  const pids = readdirSync('/proc').map(Number);
  return pids.filter((pid) => pid > 0 && !members.has(pid) && isMember(pid));
}

/** What a process has as its standard output and standard error. */
function outputsOf(pid: number): string[] {
  try {
    return [1, 2].map((descriptor) => readlinkSync(`/proc/${pid}/fd/${descriptor}`));
  } catch {
    return [];
  }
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
    return codeOf(error) === 'ESRCH';
  }
}
