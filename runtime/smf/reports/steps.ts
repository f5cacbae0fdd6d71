// The reports `steps` and `jobs`.
import { quoted } from '../../core/wording.js';
import { CliError } from '../../cli/cli-error.js';
import type { Column } from '../query/column.js';
import { parseCompletion } from './completion.js';
import { DistinctWork } from './duplicates.js';
import type { Report } from './report.js';
import { secondsBetween } from './times.js';
import { workVisitors, type Work, type WorkKind } from './work.js';

const JOB_COLUMNS: Column<Work>[] = [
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

const STEP_COLUMNS: Column<Work>[] = [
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

function yesOrNo(isTrue: boolean): string {
  return isTrue ? 'yes' : 'no';
}

function parseYesOrNo(text: string): string {
  if (!/^(?:yes|no|true|false)$/i.test(text)) throw new CliError(`failed is yes or no, not ${quoted(text)}.`, 2);
  return yesOrNo(/^[yt]/i.test(text));
}
