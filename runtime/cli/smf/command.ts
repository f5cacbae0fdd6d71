// The command `smf`. It has four jobs, and loads the code of only one.
import { CliError } from '../cli-error.js';
import type { SmfFlags } from './flags.js';

export async function smf(files: readonly string[], flags: SmfFlags): Promise<void> {
  const { rows, report, export: folder, format } = flags;
  const queryFlag = (['select', 'where', 'limit'] as const).find((name) => flags[name] !== undefined);
  if (queryFlag && rows === undefined && report === undefined) {
    const remedy = folder === undefined ? 'Add one of them, or leave it out.' : '--export writes all rows and fields.';
    throw new CliError(`--${queryFlag} goes with --rows or --report. ${remedy}`, 2);
  }
  if (folder !== undefined) {
    if (format === 'table' || format === 'json') throw new CliError('--export writes parquet, csv or jsonl.', 2);
    const { exportTables } = await import('../../smf/export/index.js');
    return exportTables(files, folder, format ?? 'parquet', flags);
  }
  if (format === 'parquet') throw new CliError('Parquet cannot be printed. Write it with --export DIR.', 2);
  if (rows !== undefined) {
    const { printTable } = await import('../../smf/query/rows.js');
    return printTable(files, rows, format ?? 'table', flags);
  }
  if (report !== undefined) {
    const { printReport } = await import('../../smf/reports/index.js');
    return printReport(files, report, format ?? 'table', flags);
  }
  const { printSummaries } = await import('./summary.js');
  return printSummaries(files, format ?? 'table', flags);
}
