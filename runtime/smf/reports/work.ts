// Reads the end of a step or of a job from the records that tell of it: type 4 or 5, or type 30.
import { Smf30 } from '../../../generated/records/smf30.js';
import { Smf4 } from '../../../generated/records/smf4.js';
import { Smf5 } from '../../../generated/records/smf5.js';
import type { RecordCursor, Visitor } from '../query/cursor.js';
import { fieldsOf } from '../query/tables.js';
import { completionOf, isFailure } from './completion.js';
import { startOf, sumOfSeconds } from './times.js';

/** A step or a job that has ended. */
export interface Work {
  type: number;
  systemId: string;
  jobName: string;
  /** When the JOB card was read. With the job's name, it tells one run of a job from all others. */
  readAt: string;
  jobId: string | undefined;
  stepNumber: number | undefined;
  /** A UNIX process begins a further substep with each program that it runs. */
  substep: number | undefined;
  stepName: string | undefined;
  program: string | undefined;
  start: string | undefined;
  end: string;
  cpuSeconds: number | undefined;
  completion: string | undefined;
  /** Absent if the record does not say how it ended. */
  hasFailed: boolean | undefined;
}

export type WorkKind = 'step' | 'job';

/** Type 30's other subtypes tell of the same work in parts, so adding them would count it twice. */
const SUBTYPES = { step: 4, job: 5 };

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
  /** The other bits that mean a failure, whatever the code: an exit cancelled it, or the job ended abnormally. */
  failureBits: number;
  jobId?: string;
  step?: { number: string; name: string; program: string; substep?: string };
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
};

const TYPE_30_JOB: Source = {
  read: ['SMF30RSD', 'SMF30RST'],
  start: ['SMF30STD', 'SMF30SIT'],
  cpu: GENERAL_CPU,
  code: 'SMF30SCC',
  flags: 'SMF30STI',
  abendBit: 0x0200,
  flushBit: 0x0100,
  failureBits: 0x7804,
  jobId: 'SMF30JNM',
};

const TYPE_30_STEP: Source = {
  ...TYPE_30_JOB,
  failureBits: 0x7800,
  step: { number: 'SMF30STN', name: 'SMF30STM', program: 'SMF30PGM', substep: 'SMF30SSN' },
};

export function workVisitors(kind: WorkKind, add: (work: Work) => void): Visitor[] {
  const older = kind === 'step' ? Smf4 : Smf5;
  const readOlder = workReader(fieldsOf(older), kind === 'step' ? TYPE_4 : TYPE_5);
  const fields = fieldsOf(Smf30);
  const readType30 = workReader(fields, kind === 'step' ? TYPE_30_STEP : TYPE_30_JOB);
  const subtypeField = fields.number('SMF30TYP');

  function visitType30(cursor: RecordCursor): void {
    const { record, extents } = cursor;
    const subtype = record.subtype || subtypeField(cursor);
    // A record with neither section only goes on with the EXCP entries of an earlier one.
    const isContinuation = !extents.completion?.count && !extents.processor?.count;
    if (subtype === SUBTYPES[kind] && !isContinuation) add(readType30(cursor));
  }
  return [
    { layout: older, visit: (cursor) => add(readOlder(cursor)) },
    { layout: Smf30, visit: visitType30 },
  ];
}

function workReader({ text, number }: ReturnType<typeof fieldsOf>, source: Source): (cursor: RecordCursor) => Work {
  const readDate = text(source.read[0]);
  const readTime = number(source.read[1]);
  const startDate = text(source.start[0]);
  const startTime = number(source.start[1]);
  const cpuTimes = source.cpu.map(number);
  const code = number(source.code);
  const flags = number(source.flags);
  const jobId = source.jobId === undefined ? undefined : text(source.jobId);
  const stepNumber = source.step && number(source.step.number);
  const substep = source.step?.substep === undefined ? undefined : number(source.step.substep);
  const stepName = source.step && text(source.step.name);
  const program = source.step && text(source.step.program);

  return (cursor) => {
    const end = cursor.timestamp();
    // Without the flags, a code may as well be an abend's.
    const bits = flags(cursor);
    const hasBit = (mask: number): boolean => ((bits ?? 0) & mask) !== 0;
    const completion =
      bits === undefined ? undefined : completionOf(code(cursor), hasBit(source.abendBit), hasBit(source.flushBit));
    return {
      type: cursor.type,
      systemId: cursor.systemId(),
      jobName: cursor.jobName(),
      readAt: [readDate(cursor), readTime(cursor)].join(),
      jobId: jobId?.(cursor),
      stepNumber: stepNumber?.(cursor),
      substep: substep?.(cursor),
      stepName: stepName?.(cursor),
      program: program?.(cursor),
      start: startOf(startDate(cursor), startTime(cursor), end),
      end,
      cpuSeconds: sumOfSeconds(cpuTimes.map((time) => time(cursor))),
      completion,
      hasFailed: completion === undefined ? undefined : isFailure(completion) || hasBit(source.failureBits),
    };
  };
}
