// The command `smf`.
import type { Framing } from '../../smf/cursor.js';
import type { CodePage } from '../../core/ebcdic.js';
import { SmfError } from '../../smf/error.js';
import { Input } from '../../smf/input.js';
import { scan } from '../../smf/scan.js';
import { SummaryBuilder } from '../../smf/summary.js';
import type { Skip } from '../../smf/walker.js';
import { print, printError, type OutputFormat } from '../output.js';
import { ProgressBar } from './progress.js';
import { formatReports, type Report } from './report.js';

export interface SmfFlags {
  format: OutputFormat;
  framing?: Framing;
  codePage: CodePage;
  skipDamage?: true;
}

/** The size from which a file gets a progress bar. A smaller one is read before anyone could look at it. */
const MIN_SIZE_FOR_PROGRESS = 64 * 2 ** 20;

/** The most skips that a report lists. Further ones are only counted. */
const MAX_LISTED_SKIPS = 1000;

export async function smf(files: readonly string[], flags: SmfFlags): Promise<void> {
  const reports: Report[] = [];
  for (const file of files) {
    const report = await summarise(file, flags);
    printDamage(report);
    const hasFailed = report.error !== undefined;
    if (hasFailed) process.exitCode = 1;
    if (!hasFailed || report.records > 0) reports.push(report);
  }
  if (reports.length > 0) await print(await formatReports(reports, flags.format));
}

function printDamage({ file, skipped, skippedBytes, error }: Report): void {
  for (const { offset, length, cause } of skipped) {
    printError(`${file}: skipped ${length} bytes at offset ${offset}: ${cause}.`);
  }
  if (skipped.length === MAX_LISTED_SKIPS) printError(`${file}: skipped ${skippedBytes} bytes in all.`);
  if (error !== undefined) printError(error);
}

async function summarise(file: string, { framing, codePage, skipDamage }: SmfFlags): Promise<Report> {
  const input = new Input(file === '-' ? process.stdin : file);
  const builder = new SummaryBuilder(codePage);
  const skipped: Skip[] = [];
  let skippedBytes = 0;
  const onSkip = (skip: Skip): void => {
    skippedBytes += skip.length;
    if (skipped.length < MAX_LISTED_SKIPS) skipped.push(skip);
  };
  let failure: SmfError | undefined;
  let bar: ProgressBar | undefined;
  try {
    for await (const batch of scan(input, false, { framing, onSkip: skipDamage && onSkip })) {
      builder.add(batch);
      const size = input.file?.size ?? 0;
      if (process.stderr.isTTY && size >= MIN_SIZE_FOR_PROGRESS) {
        bar ??= new ProgressBar(file, size);
        bar.update(input.consumed);
      }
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
    ...builder.summary(),
    skipped,
    skippedBytes,
    ...(failure && { error: failure.message }),
  };
}
