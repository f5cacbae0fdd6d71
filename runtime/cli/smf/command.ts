// The command `smf`.
import type { SingleBar } from 'cli-progress';
import { printable } from '../../core/wording.js';
import type { Framing } from '../../smf/cursor.js';
import type { CodePage } from '../../core/ebcdic.js';
import { SmfError } from '../../smf/error.js';
import { Input } from '../../smf/input.js';
import { scan } from '../../smf/scan.js';
import { Tally } from '../../smf/summary.js';
import type { Skip } from '../../smf/walker.js';
import { print, printError, type OutputFormat } from '../output.js';
import { formatReports, type Report } from './report.js';

export interface SmfFlags {
  format: OutputFormat;
  framing?: Framing;
  codePage: CodePage;
  skipDamage?: true;
}

/** A smaller file is read before anyone could look at a bar. */
const LARGE = 64 * 2 ** 20;

/** Further skips are counted but not listed. */
const MOST_SKIPS = 1000;

export async function smf(files: readonly string[], flags: SmfFlags): Promise<void> {
  const reports: Report[] = [];
  for (const file of files) {
    const report = await summarise(file, flags);
    const { skipped, skippedBytes, error } = report;
    for (const { offset, length, cause } of skipped)
      printError(`${file}: skipped ${length} bytes at offset ${offset}: ${cause}.`);
    if (skipped.length === MOST_SKIPS) printError(`${file}: skipped ${skippedBytes} bytes in all.`);
    if (error !== undefined) printError(error);
    if (error !== undefined) process.exitCode = 1;
    if (error === undefined || report.records > 0) reports.push(report);
  }
  if (reports.length > 0) await print(await formatReports(reports, flags.format));
}

async function summarise(file: string, { framing, codePage, skipDamage }: SmfFlags): Promise<Report> {
  const input = new Input(file === '-' ? process.stdin : file);
  const tally = new Tally(codePage);
  const skipped: Skip[] = [];
  let skippedBytes = 0;
  const onSkip = (skip: Skip): void => {
    skippedBytes += skip.length;
    if (skipped.length < MOST_SKIPS) skipped.push(skip);
  };
  let failure: SmfError | undefined;
  let bar: SingleBar | undefined;
  try {
    for await (const batch of scan(input, false, { framing, onSkip: skipDamage && onSkip })) {
      tally.add(batch);
      if (process.stderr.isTTY && input.file && input.file.size >= LARGE)
        (bar ??= await startBar(file, input.file.size)).update(input.consumed);
    }
  } catch (error) {
    if (!(error instanceof SmfError)) throw error;
    failure = error;
  } finally {
    bar?.stop();
  }
  return {
    file,
    gzipped: input.gzipped,
    ...tally.summary(),
    skipped,
    skippedBytes,
    ...(failure && { error: failure.message }),
  };
}

async function startBar(file: string, size: number): Promise<SingleBar> {
  const { SingleBar } = await import('cli-progress');
  const bar = new SingleBar({
    format: '{bar} {percentage}% {file}',
    clearOnComplete: true,
    linewrap: true,
    barsize: 30,
  });
  bar.start(size, 0, { file: printable(file).slice(-40) });
  return bar;
}
