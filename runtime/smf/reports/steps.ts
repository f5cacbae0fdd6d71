// The reports `steps` and `jobs`.
import { quoted } from '../../core/wording.js';
import { QueryError } from '../query/errors.js';
import { parseCompletion } from './completion.js';
import { DistinctWork } from './duplicates.js';
import type { ColumnOf, Report } from './report.js';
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
}

/** A step that has ended. */
export interface StepRow extends JobRow {
  stepName: string | null;
  program: string | null;
  stepNumber: number | null;
}

const JOB_COLUMNS: ColumnOf<JobRow, Work>[] = [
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

const STEP_COLUMNS: ColumnOf<StepRow, Work>[] = [
  ...JOB_COLUMNS.slice(0, 1),
  { name: 'stepName', type: 'text', read: (work) => work.stepName },
  { name: 'program', type: 'text', read: (work) => work.program },
  ...JOB_COLUMNS.slice(1),
  { name: 'stepNumber', type: 'int32', read: (work) => work.stepNumber },
];

export function workReport(kind: WorkKind): Report<Work> {
  const distinct = new DistinctWork(kind);
  const names = kind === 'step' ? ['jobName', 'stepName', 'program'] : ['jobName'];
  return {
    visitors: workVisitors(kind, (work) => distinct.add(work)),
    columns: kind === 'step' ? STEP_COLUMNS : JOB_COLUMNS,
    chart: {
      noun: kind,
      rankedBy: 'CPU time',
      columnNames: [...names, 'start', 'completion', 'cpuSeconds'],
      size: (work) => work.cpuSeconds ?? 0,
      hasFailed: (work) => work.hasFailed ?? false,
    },
    finish: () => distinct.finish(),
  };
}

function yesOrNo(isTrue: boolean): 'yes' | 'no' {
  return isTrue ? 'yes' : 'no';
}

function parseYesOrNo(text: string): string {
  if (!/^(?:yes|no|true|false)$/i.test(text)) throw new QueryError(`failed is yes or no, not ${quoted(text)}.`);
  return yesOrNo(/^[yt]/i.test(text));
}
