// Reads processes from Linux's /proc. The formats are those of proc(5).
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { codeOf } from '../../core/wording.js';
import type { HostProcess, Interest } from './host-process.js';

/** USER_HZ, which is 100 on every architecture that Node runs on. */
const TICKS_PER_SECOND = 100;

/** Files in /proc are in memory, so they are read synchronously, this many processes at a time. */
const BATCH = 128;

const STATES: Partial<Record<string, HostProcess['state']>> = {
  R: 'running',
  D: 'running',
  S: 'sleeping',
  I: 'idle',
  P: 'idle',
  T: 'stopped',
  t: 'stopped',
  Z: 'ended',
  X: 'ended',
};

export async function* scanProcfs(interest: Interest, root = '/proc'): AsyncGenerator<HostProcess[]> {
  const all = readdirSync(root)
    .map(Number)
    .filter((pid) => pid > 0);
  if (all.length === 0) throw new Error(`${root} lists no process, not even this one. Mount it.`);
  const pids = all.filter(interest.pid).sort((a, b) => a - b);
  const owners = interest.status ? readOwners() : new Map<string, string>();
  for (let start = 0; start < pids.length; start += BATCH) {
    if (start > 0) await setImmediate();
    yield pids.slice(start, start + BATCH).flatMap((pid) => readProcess(`${root}/${pid}`, interest, owners) ?? []);
  }
}

function readProcess(folder: string, interest: Interest, owners: ReadonlyMap<string, string>): HostProcess | undefined {
  const stat = readIfAllowed(`${folder}/stat`);
  if (!stat) return undefined;
  const [status, io, limits] = (['status', 'io', 'limits'] as const).map((name) =>
    interest[name] ? readIfAllowed(`${folder}/${name}`) : '',
  );
  if ([status, io, limits].includes(undefined) && !existsSync(folder)) return undefined;

  // The command stands in parentheses, and may itself hold parentheses, spaces and line ends.
  const close = stat.lastIndexOf(')');
  const fields = stat.slice(close + 2).split(' ');
  const field = (position: number): number => Number(fields[position - 3]);
  const numberIn = (text: string | undefined, pattern: RegExp): number | undefined => {
    const digits = pattern.exec(text ?? '')?.[1];
    return digits === undefined ? undefined : Number(digits);
  };
  const uid = /^Uid:\s+\d+\s+(\d+)/m.exec(status ?? '')?.[1];
  return {
    pid: Number.parseInt(stat),
    parent: field(4),
    command: commandOf(folder, stat.slice(stat.indexOf('(') + 1, close)),
    // The state is the main thread's, which may end before the others.
    state: fields[0] === 'Z' && field(20) > 1 ? 'running' : (STATES[fields[0] ?? ''] ?? 'unknown'),
    hasTerminal: field(7) !== 0,
    // The kernel counts down from 39, the nicest, to below zero for real time.
    priority: 39 - field(18),
    cpuSeconds: (field(14) + field(15)) / TICKS_PER_SECOND,
    cpuLimitSeconds: numberIn(limits, /^Max cpu time\s+(\d+)/m),
    residentKilobytes: numberIn(status, /^VmRSS:\s+(\d+)/m),
    virtualKilobytes: Math.floor(field(23) / 1024),
    ioCalls: (numberIn(io, /^syscr: (\d+)/m) ?? 0) + (numberIn(io, /^syscw: (\d+)/m) ?? 0),
    owner: uid && (owners.get(uid) ?? uid),
  };
}

/** The kernel's name is the main thread's, cut to 15 bytes. Node, from 24 on, calls that thread MainThread. */
function commandOf(folder: string, name: string): string {
  const program = name.endsWith('MainThread') ? readIfAllowed(`${folder}/cmdline`)?.split('\0')[0] : undefined;
  return program ? basename(program) : name.replace(/\ufffd$/, '');
}

/** A process can end at any moment, and some files are for its owner alone. */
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
