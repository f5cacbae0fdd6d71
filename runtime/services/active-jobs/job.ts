// How a process of the host looks as a job of each system. docs/services/active-jobs.md has this as a table.
import {
  ActiveJobs,
  type ActiveJobsOs390Status,
  type ActiveJobsTypes,
  type ActiveJobsVseStatus,
} from '../../../generated/active-jobs.js';
import { lengthOf } from '../../core/format.js';
import type { ServedRow } from '../../core/service.js';
import type { Session } from '../../core/session.js';
import type { HostProcess } from './host-process.js';

const OS390_STATUS: Record<HostProcess['state'], ActiveJobsOs390Status> = {
  running: 'NON-SWAP',
  sleeping: '',
  idle: 'IDLE',
  stopped: 'SWAP-OUT',
  ended: 'TERM',
  unknown: '',
};

const VSE_STATUS: Record<HostProcess['state'], ActiveJobsVseStatus | ''> = {
  running: 'ACTIVE',
  sleeping: 'ACTIVE',
  idle: 'ACTIVE',
  stopped: 'STOPPED',
  ended: 'UNBATCH',
  unknown: '',
};

/** The highest parent id of a system task. 0 is no parent, 1 is init, and 2 is the kernel's thread starter. */
const MAX_SYSTEM_PARENT = 2;

const MAX_SECONDS = 10 ** lengthOf(ActiveJobs, 'cpuUsed') - 0.01;
const MAX_CALLS = 10 ** lengthOf(ActiveJobs, 'sioCount') - 1;
const NAME_LENGTH = lengthOf(ActiveJobs, 'jobName');
const USER_LENGTH = lengthOf(ActiveJobs, 'user');

export function jobOf(host: HostProcess, { node, log }: Session): ServedRow<ActiveJobsTypes> {
  const { pid, state, hasTerminal } = host;
  const capped = (max: number, what: string, value = 0): number => {
    if (value > max) log(`ACTIVE-JOBS: process ${pid} has ${value} ${what}; the field shows its maximum.`);
    return Math.min(value, max);
  };
  const job = {
    jobId: String(pid),
    jobNumber: pid,
    jobName: capitals(host.command, NAME_LENGTH),
    cpuUsed: capped(MAX_SECONDS, 'seconds', host.cpuSeconds),
    dispatchingPriority: host.priority,
  };
  const usage = { region: host.residentKilobytes, sioCount: capped(MAX_CALLS, 'I/O calls', host.ioCalls) };
  const ifStateKnown = <T>(value: T): T | undefined => (state === 'unknown' ? undefined : value);
  switch (node.os) {
    case 'OS/390':
      return {
        ...job,
        ...usage,
        type: os390TypeOf(host),
        status: OS390_STATUS[state],
        dispatchable: ifStateKnown(state === 'stopped' || state === 'ended' ? 'NO' : 'YES'),
      };
    case 'VSE/ESA':
      return { ...job, ...usage, type: 'JOB', status: VSE_STATUS[state], vsize: host.virtualKilobytes };
    case 'BS2000/OSD': {
      const type = hasTerminal ? 'DIALOG' : 'BATCH';
      return {
        ...job,
        type,
        status: type,
        typeNumber: hasTerminal ? 3 : 2,
        hold: ifStateKnown(state === 'stopped' ? 'YES' : 'NO'),
        cpuMax: capped(MAX_SECONDS, 'seconds', host.cpuLimitSeconds),
        user: capitals(host.owner ?? '', USER_LENGTH),
      };
    }
  }
}

function os390TypeOf({ hasTerminal, parent }: HostProcess): 'TSU' | 'STC' | 'JOB' {
  if (hasTerminal) return 'TSU';
  return parent <= MAX_SYSTEM_PARENT ? 'STC' : 'JOB';
}

function capitals(text: string, length: number): string {
  return Array.from(text.toUpperCase()).slice(0, length).join('');
}
