// The reports `steps` and `jobs`.
import { quoted } from '../../core/wording.js';
import { QueryError } from '../query/errors.js';
import { parseCompletion } from './completion.js';
import { DistinctWork } from './duplicates.js';
import { Intervals } from './intervals.js';
import type { ColumnOf, Report } from './report.js';
import { StepOutcomes } from './skipped-steps.js';
import { secondsBetween } from './times.js';
import { workVisitors, type Work, type WorkKind } from './work.js';

/** A job that has ended. Times are `YYYY-MM-DDTHH:MM:SS.hh`, on the wall clock of its system. */
export interface JobRow {
  jobName: string;
  start: string | null;
  end: string;
  cpuSeconds: number | null;
  /** Such as `0004`, `S0C4`, `U3999` or `FLUSH`. */
  completion: string | null;
  failed: 'yes' | 'no' | null;
  elapsedSeconds: number | null;
  jobId: string | null;
  systemId: string;
  /** Time on zIIP processors, which is not in `cpuSeconds`. */
  ziipSeconds: number | null;
  /** The RACF user. */
  user: string | null;
  jobClass: string | null;
}

/** A step that has ended. */
export interface StepRow extends JobRow {
  stepName: string | null;
  program: string | null;
  stepNumber: number | null;
  unixProgram: string | null;
}

const FIRST_COLUMNS: ColumnOf<JobRow, Work>[] = [
  { name: 'jobName', type: 'text', read: (work) => work.jobName },
  { name: 'start', type: 'timestamp', read: (work) => work.start },
  { name: 'end', type: 'timestamp', read: (work) => work.end },
  { name: 'cpuSeconds', type: 'seconds', read: (work) => work.cpuSeconds },
  { name: 'completion', type: 'text', read: (work) => work.completion, parse: parseCompletion },
  {
    name: 'failed',
    type: 'text',
    read: ({ hasFailed }) => (hasFailed === undefined ? undefined : yesOrNo(hasFailed)),
    parse: parseYesOrNo,
  },
  { name: 'elapsedSeconds', type: 'seconds', read: (work) => secondsBetween(work.start, work.end) },
  { name: 'jobId', type: 'text', read: (work) => work.jobId },
  { name: 'systemId', type: 'text', read: (work) => work.systemId },
];

const LAST_COLUMNS: ColumnOf<JobRow, Work>[] = [
  { name: 'ziipSeconds', type: 'seconds', read: (work) => work.ziipSeconds },
  { name: 'user', type: 'text', read: (work) => work.user },
  { name: 'jobClass', type: 'text', read: (work) => work.jobClass },
];

const JOB_COLUMNS = [...FIRST_COLUMNS, ...LAST_COLUMNS];

const STEP_COLUMNS: ColumnOf<StepRow, Work>[] = [
  ...FIRST_COLUMNS.slice(0, 1),
  { name: 'stepName', type: 'text', read: (work) => work.stepName },
  { name: 'program', type: 'text', read: (work) => work.program },
  ...FIRST_COLUMNS.slice(1),
  { name: 'stepNumber', type: 'int32', read: (work) => work.stepNumber },
  ...LAST_COLUMNS,
  { name: 'unixProgram', type: 'text', read: (work) => work.unixProgram },
];

export function workReport(kind: WorkKind): Report<Work> {
  const distinct = new DistinctWork();
  const intervals = new Intervals(kind);
  const outcomes = new StepOutcomes();
  const addRow = (work: Work): void => distinct.add(work);
  const ends = kind === 'step' ? { step: addRow } : { step: (work: Work) => outcomes.add(work), job: addRow };
  const names = kind === 'step' ? ['jobName', 'stepName', 'program'] : ['jobName'];
  return {
    visitors: workVisitors({ ...ends, interval: (work, isCumulative) => intervals.add(work, isCumulative) }),
    needs: kind === 'step' ? 'type 30 subtype 4, or type 4' : 'type 30 subtype 5, or type 5',
    columns: kind === 'step' ? STEP_COLUMNS : JOB_COLUMNS,
    chart: {
      noun: kind,
      rankedBy: 'CPU time',
      columnNames: [...names, 'start', 'completion', 'cpuSeconds', 'ziipSeconds'],
      rareNames: ['ziipSeconds'],
      optionalNames: ['start'],
      size: (work) => work.cpuSeconds ?? 0,
      hasFailed: (work) => work.hasFailed ?? false,
    },
    finish() {
      const { rows, notes } = distinct.finish(kind);
      if (kind === 'job') notes.push(...outcomes.judge(rows));
      return { rows, notes: [...notes, ...intervals.describeAllBut(rows)] };
    },
  };
}

function yesOrNo(isTrue: boolean): 'yes' | 'no' {
  return isTrue ? 'yes' : 'no';
}

function parseYesOrNo(text: string): string {
  if (!/^(?:yes|no|true|false)$/i.test(text)) throw new QueryError(`failed is yes or no, not ${quoted(text)}.`);
  return yesOrNo(/^[yt]/i.test(text));
}
