// Reads processes from `ps`, on macOS and other kinds of Unix.
import { basename } from 'node:path/posix';
import { STATES, type HostProcess } from './host-process.js';

/** ps cuts a name to the width of its column, and a long heading is the portable way to widen one. */
const OWNER_COLUMN = `user=${'U'.repeat(32)}`;
const STATE_COLUMN = process.platform === 'sunos' ? 's' : 'state';

/** The command comes last, since it may hold blanks. */
const COLUMNS = ['pid', 'ppid', STATE_COLUMN, 'tty', 'rss', 'vsz', OWNER_COLUMN, 'comm'];
const ROW = /^\s*(\d+)\s+(\d+)\s+(\S)\S*\s+(\S+)\s+(\d+)\s+(\d+)\s+(\S+)\s*(.*)$/;

export const PS_ARGUMENTS = ['-A', ...COLUMNS.flatMap((column) => ['-o', column])];

export function parsePs(output: string): HostProcess[] {
  return output.split('\n').flatMap((line) => parseRow(line) ?? []);
}

/** The process on a line. The headings give none. */
function parseRow(line: string): HostProcess | undefined {
  const row = ROW.exec(line);
  if (!row) return undefined;
  const [, pid, parent, state = '', terminal = '', resident, virtual, owner, command = ''] = row;
  return {
    pid: Number(pid),
    parent: Number(parent),
    command: nameOf(command),
    state: STATES[state] ?? 'unknown',
    hasTerminal: !/^[?-]+$/.test(terminal),
    residentKilobytes: Number(resident),
    virtualKilobytes: Number(virtual),
    owner,
  };
}

/** The name of a program. macOS gives its whole path, and a zombie may have a remark after it. */
function nameOf(command: string): string {
  const program = command.trim().replace(/ <defunct>$/, '');
  return /^\.{0,2}\//.test(program) ? basename(program) : program;
}
