// Reads a step or a job from the records that tell of it: type 4 or 5, or type 30.
import { Smf30 } from '../../../generated/records/smf30.js';
import { Smf4 } from '../../../generated/records/smf4.js';
import { Smf5 } from '../../../generated/records/smf5.js';
import type { RecordCursor, Visitor } from '../query/cursor.js';
import { fieldsOf, type Fields } from '../query/tables.js';
import { completionOf, FLUSH, isFailure } from './completion.js';
import { startOf, sumOfSeconds } from './times.js';

/** A step or a job that has ended, or one interval of a step. */
export interface Work {
  type: number;
  systemId: string;
  jobName: string;
  /** When the JOB card was read. With the job's name, it tells one run of a job from all others. */
  readAt: string;
  jobId: string | undefined;
  stepNumber: number | undefined;
  /** The number of a job's last step. */
  lastStep: number | undefined;
  /** A UNIX process begins a further substep with each program that it runs. */
  substep: number | undefined;
  stepName: string | undefined;
  program: string | undefined;
  start: string | undefined;
  end: string;
  cpuSeconds: number | undefined;
  ziipSeconds: number | undefined;
  user: string | undefined;
  jobClass: string | undefined;
  unixProgram: string | undefined;
  completion: string | undefined;
  /** Absent if the record does not say how it ended. */
  hasFailed: boolean | undefined;
}

export type WorkKind = 'step' | 'job';

/** Who gets the work of each kind of record. The kinds tell of the same work, so adding them would count it twice. */
interface Receivers {
  step: (work: Work) => void;
  job?: (work: Work) => void;
  interval: (work: Work, isCumulative: boolean) => void;
}

// The subtypes of type 30.
const INTERVAL = 2;
const LAST_INTERVAL = 3;
const STEP_END = 4;
const JOB_END = 5;
const SYSTEM_INTERVAL = 6;

/** Type 30's other times are within these, or were spent on processors of other kinds. */
const GENERAL_CPU = ['SMF30CPT', 'SMF30CPS', 'SMF30ICU', 'SMF30ISB', 'SMF30IIP', 'SMF30RCT', 'SMF30HPT'];

/** The names of the fields that hold each fact, and the bits of the flags. */
interface Source {
  fields: Fields;
  read: [date: string, time: string];
  start: [date: string, time: string];
  cpu: string[];
  code: string;
  flags: string;
  abendBit: number;
  flushBit: number;
  /** The other bits that mean a failure, whatever the code: cancelled by an exit, failed after execution, ended abnormally. */
  failureBits: number;
  jobId?: string;
  lastStep?: string;
  ziip?: string;
  user?: string;
  jobClass?: string;
  longJobClass?: string;
  step?: { number: string; name: string; program: string; substep?: string; unixProgram?: string };
}

const TYPE_4: Source = {
  fields: fieldsOf(Smf4),
  read: ['SMF4RSD', 'SMF4RST'],
  start: ['SMF4STID', 'SMF4SIT'],
  cpu: ['SMF4SETM', 'SMF4SRBT'],
  code: 'SMF4SCC',
  flags: 'SMF4STI',
  abendBit: 0x02,
  flushBit: 0x01,
  failureBits: 0x78,
  step: { number: 'SMF4STN', name: 'SMF4STMN', program: 'SMF4PGMN' },
};

const TYPE_5: Source = {
  fields: fieldsOf(Smf5),
  read: ['SMF5RSD', 'SMF5RST'],
  start: ['SMF5JID', 'SMF5JIT'],
  cpu: ['SMF5JCPU', 'SMF5SRBT'],
  code: 'SMF5JCC',
  flags: 'SMF5JBTI',
  abendBit: 0x02,
  flushBit: 0,
  failureBits: 0x78,
  jobClass: 'SMF5JICL',
};

const TYPE_30: Source = {
  fields: fieldsOf(Smf30),
  read: ['SMF30RSD', 'SMF30RST'],
  start: ['SMF30STD', 'SMF30SIT'],
  cpu: GENERAL_CPU,
  code: 'SMF30SCC',
  flags: 'SMF30STI',
  abendBit: 0x0200,
  flushBit: 0x0100,
  failureBits: 0x7814,
  jobId: 'SMF30JNM',
  ziip: 'SMF30_TIME_ON_ZIIP',
  user: 'SMF30RUD',
  jobClass: 'SMF30CLS',
  longJobClass: 'SMF30CL8',
};

const TYPE_30_JOB: Source = { ...TYPE_30, lastStep: 'SMF30STN' };

const TYPE_30_STEP: Source = {
  ...TYPE_30,
  failureBits: 0x7810,
  step: { number: 'SMF30STN', name: 'SMF30STM', program: 'SMF30PGM', substep: 'SMF30SSN', unixProgram: 'SMF30EXN' },
};

/** What the records of one run of a job have in common. */
export function runOf({ systemId, jobName, readAt }: Work): string {
  return [systemId, jobName, readAt].join('\n');
}

export function workVisitors({ step, job, interval }: Receivers): Visitor[] {
  function visitType30(cursor: RecordCursor): void {
    const { record, extents } = cursor;
    const subtype = record.subtype || TYPE_30.fields.number(cursor, 'SMF30TYP');
    // A record with neither section only goes on with the EXCP entries of an earlier one.
    if (!extents.completion?.count && !extents.processor?.count) return;
    if (subtype === STEP_END) step(readWork(cursor, TYPE_30_STEP));
    else if (subtype === JOB_END) job?.(readWork(cursor, TYPE_30_JOB));
    else if (subtype === INTERVAL || subtype === LAST_INTERVAL) interval(readWork(cursor, TYPE_30_STEP), false);
    else if (subtype === SYSTEM_INTERVAL) interval(readWork(cursor, TYPE_30_STEP), true);
  }
  const visitors: Visitor[] = [
    { layout: Smf4, visit: (cursor) => step(readWork(cursor, TYPE_4)) },
    { layout: Smf30, visit: visitType30 },
  ];
  if (job) visitors.push({ layout: Smf5, visit: (cursor) => job(readWork(cursor, TYPE_5)) });
  return visitors;
}

function readWork(cursor: RecordCursor, source: Source): Work {
  const { text, number } = source.fields;
  const end = cursor.timestamp();
  const code = number(cursor, source.code);
  // Without the flags, a code may as well be an abend's.
  const bits = number(cursor, source.flags);
  const hasBit = (mask: number): boolean => ((bits ?? 0) & mask) !== 0;
  const isAbend = hasBit(source.abendBit);
  const completion = bits === undefined ? undefined : completionOf(code, isAbend, hasBit(source.flushBit));
  const isSkippedStep = source.step !== undefined && completion === FLUSH;
  const endedBadly = !isSkippedStep && isFailure(code, isAbend);
  return {
    type: cursor.type,
    systemId: cursor.systemId(),
    jobName: cursor.jobName(),
    readAt: [text(cursor, source.read[0]), number(cursor, source.read[1])].join(),
    jobId: text(cursor, source.jobId),
    stepNumber: number(cursor, source.step?.number),
    lastStep: number(cursor, source.lastStep),
    substep: number(cursor, source.step?.substep),
    stepName: text(cursor, source.step?.name),
    program: text(cursor, source.step?.program),
    start: startOf(text(cursor, source.start[0]), number(cursor, source.start[1]), end),
    end,
    cpuSeconds: sumOfSeconds(source.cpu.map((name) => number(cursor, name))),
    ziipSeconds: number(cursor, source.ziip),
    user: nameIn(text(cursor, source.user)),
    jobClass: nameIn(text(cursor, source.longJobClass)) ?? nameIn(text(cursor, source.jobClass)),
    unixProgram: nameIn(text(cursor, source.step?.unixProgram)),
    completion,
    hasFailed: completion === undefined ? undefined : endedBadly || hasBit(source.failureBits),
  };
}

/** A name ends at a NUL, whatever follows it. A blank one is absent. */
function nameIn(text = ''): string | undefined {
  const [name] = text.split('\0');
  return name === '' ? undefined : name;
}
