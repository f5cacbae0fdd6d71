// `esyctl smf` with no further flag: what each dump holds.
import { SmfError } from '../../core/records/error.js';
import { SummaryBuilder } from '../../smf/summary.js';
import { print, printError, type OutputFormat } from '../output.js';
import { Dump } from '../../smf/dump.js';
import type { DumpFlags } from './flags.js';
import { formatSummaries, type DumpSummary } from './summary-format.js';

export async function printSummaries(files: readonly string[], format: OutputFormat, flags: DumpFlags): Promise<void> {
  const summaries: DumpSummary[] = [];
  for (const file of files) {
    const summary = await summarise(file, flags);
    if (summary.error !== undefined) {
      printError(summary.error);
      process.exitCode = 1;
    }
    if (summary.error === undefined || summary.records > 0) summaries.push(summary);
  }
  if (summaries.length > 0) await print(await formatSummaries(summaries, format));
}

async function summarise(file: string, flags: DumpFlags): Promise<DumpSummary> {
  const dump = new Dump(file, flags);
  const builder = new SummaryBuilder(flags.codePage);
  let failure: SmfError | undefined;
  try {
    for await (const batch of dump.batches()) builder.add(batch);
  } catch (error) {
    if (!(error instanceof SmfError)) throw error;
    failure = error;
  }
  const { input, skipped, skippedBytes } = dump;
  return {
    file,
    gzipped: input.gzipped,
    ...builder.summary(),
    skipped,
    skippedBytes,
    ...(failure && { error: failure.message }),
  };
}
