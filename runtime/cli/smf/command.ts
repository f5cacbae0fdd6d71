// The command `smf`. It has four jobs, and loads the code of only one.
import { join } from 'node:path';
import type { RecordLayout } from '../../core/records/layout.js';
import { counted, printable } from '../../core/wording.js';
import type { Framing } from '../../smf/cursor.js';
import type { Dump } from '../../smf/dump.js';
import type { Query } from '../../smf/query/cursor.js';
import type { ReportRows } from '../../smf/reports/index.js';
import { CliError } from '../cli-error.js';
import type { ModuleFlags } from '../modules.js';
import { print, printError, printNote, type OutputFormat } from '../output.js';
import { clearProgress } from '../terminal.js';
import { DumpWithProgress } from './progress.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

export interface SmfFlags extends Query, ModuleFlags {
  framing?: Framing;
  skipDamage?: true;
  format?: OutputFormat | 'parquet';
  rows?: string;
  report?: keyof ReportRows;
  export?: string;
}

export async function smf(files: readonly string[], flags: SmfFlags): Promise<void> {
  const options = { ...flags, onDamage: printDamage };
  const dumps = files.map((file) => new DumpWithProgress(file, file === '-' ? process.stdin : file, options));
  const { rows, report, export: folder, format = 'table' } = flags;
  const queryFlag = (['select', 'where', 'limit'] as const).find((name) => flags[name] !== undefined);
  if (queryFlag && rows === undefined && report === undefined) {
    const remedy = folder === undefined ? 'Add one of them, or leave it out.' : '--export writes all rows and fields.';
    throw new CliError(`--${queryFlag} goes with --rows or --report. ${remedy}`, 2);
  }
  if (folder !== undefined) return runExport(dumps, folder, flags);
  if (format === 'parquet') throw new CliError('Parquet cannot be printed. Write it with --export DIR.', 2);
  if (rows !== undefined) return printTable(dumps, rows, format, flags);
  if (report !== undefined) return printReport(dumps, report, format, flags);
  const { printSummaries } = await import('./summary.js');
  const ownTypes = (await loadOwnLayouts(flags)).map(({ type }) => type);
  return printSummaries(dumps, format, flags.codePage, ownTypes);
}

function printDamage(note: string): void {
  clearProgress();
  printError(note);
}

async function printTable(dumps: readonly Dump[], name: string, format: OutputFormat, flags: SmfFlags): Promise<void> {
  const { queryRows } = await import('../../smf/query/rows.js');
  const { printWalk } = await import('../printer.js');
  const { columns, walk } = queryRows(name, await loadLayouts(flags), dumps, flags);
  await printWalk(walk, format, { columns, isUserSelection: flags.select !== undefined });
}

async function printReport(
  dumps: readonly Dump[],
  name: keyof ReportRows,
  format: OutputFormat,
  query: Query,
): Promise<void> {
  const { runReport } = await import('../../smf/reports/run.js');
  const { report, columns, rows, notes } = await runReport(name, dumps, query);
  if (format === 'table' && process.stdout.isTTY && rows.length > 0) {
    const { formatChart } = await import('./chart.js');
    await print(await formatChart(rows, report, query.select && columns, query.limit));
  } else {
    const { printRows } = await import('../printer.js');
    await printRows([rows.slice(0, query.limit)], format, { columns, isUserSelection: query.select !== undefined });
  }
  for (const note of notes) printNote(note);
}

async function runExport(dumps: readonly Dump[], folder: string, flags: SmfFlags): Promise<void> {
  const { format = 'parquet', codePage } = flags;
  if (format === 'table' || format === 'json') throw new CliError('--export writes parquet, csv or jsonl.', 2);
  const { exportTables } = await import('../../smf/export/index.js');
  const { Losses } = await import('../../smf/reports/losses.js');
  const layouts = await loadLayouts(flags);
  const { written, notes } = await untilSignal((ending) =>
    exportTables(layouts, dumps, { folder, format, codePage, ending, losses: new Losses() }),
  );
  const lines = written.map(({ name, rows }) => `${printable(join(folder, name))}: ${counted(rows, 'row')}\n`);
  await print(lines.join(''));
  for (const note of notes) printNote(note);
}

/** Lets the work clean up before a signal such as that of Ctrl-C ends the process. */
async function untilSignal<Result>(work: (ending: AbortSignal) => Promise<Result>): Promise<Result> {
  const ending = new AbortController();
  function end(signal: NodeJS.Signals): void {
    ending.abort();
    clearProgress();
    process.off(signal, end);
    process.kill(process.pid, signal);
  }
  for (const signal of SIGNALS) process.on(signal, end);
  try {
    return await work(ending.signal);
  } finally {
    for (const signal of SIGNALS) process.off(signal, end);
  }
}

/** Our layouts and those of `--module`, in order of type. A user's layout replaces ours for its type. */
async function loadLayouts(flags: ModuleFlags): Promise<RecordLayout[]> {
  const builtIn = await import('../../../generated/records/index.js');
  const all: RecordLayout[] = [...Object.values(builtIn), ...(await loadOwnLayouts(flags))];
  const byType = new Map(all.map((layout) => [layout.type, layout]));
  return [...byType.values()].sort((a, b) => a.type - b.type);
}

async function loadOwnLayouts({ module }: ModuleFlags): Promise<readonly RecordLayout[]> {
  if (module === undefined) return [];
  const { loadModules } = await import('../modules.js');
  const { layouts } = await loadModules(module);
  return layouts;
}
