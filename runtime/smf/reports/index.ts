// `esyctl smf --report`.
import { getHeapStatistics } from 'node:v8';
import { CliError } from '../../cli/cli-error.js';
import { print, printNote, type OutputFormat } from '../../cli/output.js';
import type { ReportName, SmfFlags } from '../../cli/smf/flags.js';
import { selectColumns, type Column } from '../query/column.js';
import { RecordCursor } from '../query/cursor.js';
import { printerFor } from '../../cli/printer.js';
import { parseWhere } from '../query/where.js';
import type { Report } from './report.js';

/** A report keeps all its rows, and needs further room to finish them. It gives up at this share of the heap. */
const MAX_HEAP_SHARE = 0.6;
const ROWS_A_WRITE = 10_000;

export async function printReport(
  files: readonly string[],
  name: ReportName,
  format: OutputFormat,
  flags: SmfFlags,
): Promise<void> {
  const run = <Row>(report: Report<Row>): Promise<void> => runReport(files, name, report, format, flags);
  if (name === 'datasets') return run((await import('./datasets.js')).datasetsReport());
  if (name === 'programs') return run((await import('./programs.js')).programsReport());
  const { workReport } = await import('./steps.js');
  return run(workReport(name === 'steps' ? 'step' : 'job'));
}

/** After damage it prints nothing, since the totals of part of a dump would pass for those of all of it. */
async function runReport<Row>(
  files: readonly string[],
  name: ReportName,
  report: Report<Row>,
  format: OutputFormat,
  flags: SmfFlags,
): Promise<void> {
  const subject = `The report ${name}`;
  const isChart = format === 'table' && process.stdout.isTTY;
  const columns = selectColumns(flags.select, report.columns, subject);
  const isWanted = parseWhere(flags.where, report.columns, subject);

  await new RecordCursor(report.visitors, flags).walk(files, checkMemory);
  const { rows: all, notes } = report.finish();
  const rows = all.filter(isWanted);
  if (isChart && rows.length > 0) {
    const { formatChart } = await import('../../cli/smf/chart.js');
    await print(await formatChart(rows, report, flags.select && columns, flags.limit));
  } else {
    await printRows(rows.slice(0, flags.limit), columns, format, flags);
  }
  for (const note of notes) printNote(note);
}

async function printRows<Row>(
  rows: readonly Row[],
  columns: readonly Column<Row>[],
  format: OutputFormat,
  { select }: SmfFlags,
): Promise<void> {
  const printer = printerFor(format, columns, select !== undefined);
  for (const [index, row] of rows.entries()) {
    printer.add(row);
    if ((index + 1) % ROWS_A_WRITE === 0) await printer.flush();
  }
  await printer.end(true);
}

function checkMemory(): true {
  const { used_heap_size: used, heap_size_limit: limit } = getHeapStatistics();
  if (used < limit * MAX_HEAP_SHARE) return true;
  const remedy = 'Give it fewer dumps, or more memory with NODE_OPTIONS=--max-old-space-size=MB. Or use --export.';
  throw new CliError(`The report has more rows than fit in memory. ${remedy}`);
}
