// Reads processes from Linux's /proc. The formats are those of proc(5).
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { codeOf } from '../../core/wording.js';
import { STATES, type HostProcess, type ScanNeeds } from './host-process.js';

/** USER_HZ, which is 100 on every architecture that Node runs on. */
const TICKS_PER_SECOND = 100;

/** Files in /proc are in memory, so they are read synchronously, this many processes at a time. */
const PROCESSES_PER_BATCH = 128;

/** The positions of the fields in /proc/PID/stat, counted from 1 as in proc(5). */
const STAT = {
  state: 3,
  parent: 4,
  terminal: 7,
  userTicks: 14,
  systemTicks: 15,
  priority: 18,
  threads: 20,
  virtualBytes: 23,
};

/** The kernel's priority for the nicest process. It counts down from there, to below zero for real time. */
const NICEST_PRIORITY = 39;

const LINUX_STATES: typeof STATES = { ...STATES, I: 'idle', P: 'idle', X: 'ended' };

export async function* scanProcfs(needs: ScanNeeds, root = '/proc'): AsyncGenerator<HostProcess[]> {
  const all = readdirSync(root)
    .map(Number)
    .filter((pid) => pid > 0);
  if (all.length === 0) throw new Error(`${root} lists no process, not even this one. Mount it.`);
  const pids = all.filter(needs.pid).sort((a, b) => a - b);
  const owners = needs.status ? readOwners() : new Map<string, string>();
  for (let start = 0; start < pids.length; start += PROCESSES_PER_BATCH) {
    if (start > 0) await setImmediate();
    yield pids
      .slice(start, start + PROCESSES_PER_BATCH)
      .flatMap((pid) => readProcess(`${root}/${pid}`, needs, owners) ?? []);
  }
}

function readProcess(folder: string, needs: ScanNeeds, owners: ReadonlyMap<string, string>): HostProcess | undefined {
  const stat = readIfAllowed(`${folder}/stat`);
  if (!stat) return undefined;
  const status = needs.status ? readIfAllowed(`${folder}/status`) : '';
  const io = needs.io ? readIfAllowed(`${folder}/io`) : '';
  const limits = needs.limits ? readIfAllowed(`${folder}/limits`) : '';
  const hasEnded = [status, io, limits].includes(undefined) && !existsSync(folder);
  if (hasEnded) return undefined;

  // The command stands in parentheses, and may itself hold parentheses, spaces and line ends.
  const close = stat.lastIndexOf(')');
  const fields = stat.slice(close + 2).split(' ');
  const field = (position: number): number => Number(fields[position - STAT.state]);
  const uid = /^Uid:\s+\d+\s+(\d+)/m.exec(status ?? '')?.[1];
  return {
    pid: Number.parseInt(stat),
    parent: field(STAT.parent),
    command: commandOf(folder, stat.slice(stat.indexOf('(') + 1, close)),
    state: stateOf(fields[0] ?? '', field(STAT.threads)),
    hasTerminal: field(STAT.terminal) !== 0,
    priority: NICEST_PRIORITY - field(STAT.priority),
    cpuSeconds: (field(STAT.userTicks) + field(STAT.systemTicks)) / TICKS_PER_SECOND,
    cpuLimitSeconds: numberIn(limits, /^Max cpu time\s+(\d+)/m),
    residentKilobytes: numberIn(status, /^VmRSS:\s+(\d+)/m),
    virtualKilobytes: Math.floor(field(STAT.virtualBytes) / 1024),
    ioCalls: (numberIn(io, /^syscr: (\d+)/m) ?? 0) + (numberIn(io, /^syscw: (\d+)/m) ?? 0),
    owner: uid && (owners.get(uid) ?? uid),
  };
}

/** The number that a pattern's first group finds in a text. */
function numberIn(text: string | undefined, pattern: RegExp): number | undefined {
  const digits = pattern.exec(text ?? '')?.[1];
  return digits === undefined ? undefined : Number(digits);
}

/** The state of a process. The kernel's letter is that of the main thread, which may end before the others. */
function stateOf(letter: string, threads: number): HostProcess['state'] {
  if (letter === 'Z' && threads > 1) return 'running';
  return LINUX_STATES[letter] ?? 'unknown';
}

/**
 * The name of a process's program. The kernel gives the main thread's name, cut to 15 bytes, and Node from 24 on calls
 * that thread MainThread.
 */
function commandOf(folder: string, name: string): string {
  const program = name.endsWith('MainThread') ? readIfAllowed(`${folder}/cmdline`)?.split('\0')[0] : undefined;
  return program ? basename(program) : name.replace(/\ufffd$/, '');
}

/** Reads a file, unless it is gone or forbidden: a process can end at any moment, and some files are private. */
function readIfAllowed(path: string): string | undefined {
  try {
    return readFileSync(path, 'utf8');
  } catch (error) {
    if (['ENOENT', 'ESRCH', 'EACCES', 'EPERM'].includes(codeOf(error) ?? '')) return undefined;
    throw error;
  }
}

/** Login names by user id. Where two names share an id, the first counts. */
function readOwners(): Map<string, string> {
  const entries = (readIfAllowed('/etc/passwd') ?? '').split('\n').map((line) => line.split(':'));
  return new Map(entries.reverse().map(([name = '', , uid = '']) => [uid, name]));
}
