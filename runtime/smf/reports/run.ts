// Runs a report, for `smfReport` and `esyctl smf --report`.
import { getHeapStatistics } from 'node:v8';
import { listed } from '../../core/wording.js';
import type { Dump } from '../dump.js';
import { selectColumns, type Column } from '../query/column.js';
import { RecordCursor, withoutChains, type Query } from '../query/cursor.js';
import { ResourceError } from '../query/errors.js';
import { parseWhere } from '../query/where.js';
import { Losses } from './losses.js';
import type { Report } from './report.js';

/** A report keeps all its rows, and needs further room to finish them. It gives up at this share of the heap. */
const MAX_HEAP_SHARE = 0.6;

export const REPORTS = {
  steps: async () => (await import('./steps.js')).workReport('step'),
  jobs: async () => (await import('./steps.js')).workReport('job'),
  programs: async () => (await import('./programs.js')).programsReport(),
  datasets: async () => (await import('./datasets.js')).datasetsReport(),
};

interface Result {
  report: Report<unknown>;
  columns: readonly Column<unknown>[];
  /** Only the report's columns and chart can read these. `limit` is not applied, since a chart ranks them first. */
  rows: unknown[];
  notes: string[];
}

/** After damage it gives nothing, since the totals of part of a dump would pass for those of all of it. */
export async function runReport(name: keyof typeof REPORTS, dumps: readonly Dump[], query: Query): Promise<Result> {
  const report = (await REPORTS[name]()) as Report<unknown>;
  const subject = `The report ${name}`;
  const columns = selectColumns(query.select, report.columns, subject);
  const isWanted = parseWhere(query.where, report.columns, subject);
  const losses = new Losses();
  const cursor = new RecordCursor([...report.visitors.map(withoutChains), losses], query.codePage);
  await cursor.walk(dumps, checkMemory);
  const { rows, notes } = report.finish();
  if (rows.length === 0) {
    const types = [...cursor.countsByType().keys()];
    const found = types.length > 0 ? `no such record, only others of type ${listed(types)}` : 'no data';
    notes.unshift(
      `${subject} needs ${report.needs}. ${dumps.length > 1 ? 'The dumps have' : 'The dump has'} ${found}.`,
    );
  }
  return { report, columns, rows: rows.filter(isWanted), notes: [...notes, ...losses.describe()] };
}

function checkMemory(): true {
  const { used_heap_size: used, heap_size_limit: limit } = getHeapStatistics();
  if (used < limit * MAX_HEAP_SHARE) return true;
  const remedy = 'Give it fewer dumps, or more memory with NODE_OPTIONS=--max-old-space-size=MB. Or use --export.';
  throw new ResourceError(`The report has more rows than fit in memory. ${remedy}`);
}
