// Reads a step or a job from the records that tell of it: type 4 or 5, or type 30.
import { Smf30 } from '../../../generated/records/smf30.js';
import { Smf4 } from '../../../generated/records/smf4.js';
import { Smf5 } from '../../../generated/records/smf5.js';
import type { RecordCursor, Visitor } from '../query/cursor.js';
import { fieldsOf } from '../query/tables.js';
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

const TYPE_30_JOB: Source = {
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

const TYPE_30_STEP: Source = {
  ...TYPE_30_JOB,
  failureBits: 0x7810,
  step: { number: 'SMF30STN', name: 'SMF30STM', program: 'SMF30PGM', substep: 'SMF30SSN', unixProgram: 'SMF30EXN' },
};

/** What the records of one run of a job have in common. */
export function runOf({ systemId, jobName, readAt }: Work): string {
  return [systemId, jobName, readAt].join('\n');
}

export function workVisitors({ step, job, interval }: Receivers): Visitor[] {
  const fields = fieldsOf(Smf30);
  const readStep = workReader(fields, TYPE_30_STEP);
  const readJob = workReader(fields, { ...TYPE_30_JOB, lastStep: 'SMF30STN' });
  const readType4 = workReader(fieldsOf(Smf4), TYPE_4);
  const readType5 = workReader(fieldsOf(Smf5), TYPE_5);
  const subtypeField = fields.number('SMF30TYP');

  function visitType30(cursor: RecordCursor): void {
    const { record, extents } = cursor;
    const subtype = record.subtype || subtypeField(cursor);
    // A record with neither section only goes on with the EXCP entries of an earlier one.
    if (!extents.completion?.count && !extents.processor?.count) return;
    if (subtype === STEP_END) step(readStep(cursor));
    else if (subtype === JOB_END) job?.(readJob(cursor));
    else if (subtype === INTERVAL || subtype === LAST_INTERVAL) interval(readStep(cursor), false);
    else if (subtype === SYSTEM_INTERVAL) interval(readStep(cursor), true);
  }
  const visitors: Visitor[] = [
    { layout: Smf4, visit: (cursor) => step(readType4(cursor)) },
    { layout: Smf30, visit: visitType30 },
  ];
  if (job) visitors.push({ layout: Smf5, visit: (cursor) => job(readType5(cursor)) });
  return visitors;
}

function workReader({ text, number }: ReturnType<typeof fieldsOf>, source: Source): (cursor: RecordCursor) => Work {
  const readDate = text(source.read[0]);
  const readTime = number(source.read[1]);
  const startDate = text(source.start[0]);
  const startTime = number(source.start[1]);
  const cpuTimes = source.cpu.map(number);
  const code = number(source.code);
  const flags = number(source.flags);
  const jobId = optional(text, source.jobId);
  const ziip = optional(number, source.ziip);
  const user = optional(text, source.user);
  const jobClass = optional(text, source.jobClass);
  const longJobClass = optional(text, source.longJobClass);
  const stepNumber = optional(number, source.step?.number);
  const lastStep = optional(number, source.lastStep);
  const substep = optional(number, source.step?.substep);
  const stepName = optional(text, source.step?.name);
  const program = optional(text, source.step?.program);
  const unixProgram = optional(text, source.step?.unixProgram);

  return (cursor) => {
    const end = cursor.timestamp();
    // Without the flags, a code may as well be an abend's.
    const bits = flags(cursor);
    const hasBit = (mask: number): boolean => ((bits ?? 0) & mask) !== 0;
    const isAbend = hasBit(source.abendBit);
    const completion = bits === undefined ? undefined : completionOf(code(cursor), isAbend, hasBit(source.flushBit));
    const isSkippedStep = source.step !== undefined && completion === FLUSH;
    const endedBadly = !isSkippedStep && isFailure(code(cursor), isAbend);
    return {
      type: cursor.type,
      systemId: cursor.systemId(),
      jobName: cursor.jobName(),
      readAt: [readDate(cursor), readTime(cursor)].join(),
      jobId: jobId?.(cursor),
      stepNumber: stepNumber?.(cursor),
      lastStep: lastStep?.(cursor),
      substep: substep?.(cursor),
      stepName: stepName?.(cursor),
      program: program?.(cursor),
      start: startOf(startDate(cursor), startTime(cursor), end),
      end,
      cpuSeconds: sumOfSeconds(cpuTimes.map((time) => time(cursor))),
      ziipSeconds: ziip?.(cursor),
      user: nameIn(user?.(cursor)),
      jobClass: nameIn(longJobClass?.(cursor)) ?? nameIn(jobClass?.(cursor)),
      unixProgram: nameIn(unixProgram?.(cursor)),
      completion,
      hasFailed: completion === undefined ? undefined : endedBadly || hasBit(source.failureBits),
    };
  };
}

function optional<Reader>(readerOf: (name: string) => Reader, name: string | undefined): Reader | undefined {
  return name === undefined ? undefined : readerOf(name);
}

/** A name ends at a NUL, whatever follows it. A blank one is absent. */
function nameIn(text = ''): string | undefined {
  const [name] = text.split('\0');
  return name === '' ? undefined : name;
}
