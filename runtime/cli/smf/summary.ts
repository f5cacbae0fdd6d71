// `esyctl smf` with no further flag: what each dump holds.
import type { CodePage } from '../../core/ebcdic.js';
import { SmfError } from '../../core/records/error.js';
import { printable } from '../../core/wording.js';
import type { Framing } from '../../smf/cursor.js';
import type { Dump } from '../../smf/dump.js';
import { SummaryBuilder, type Summary } from '../../smf/summary.js';
import type { Skip } from '../../smf/walker.js';
import { print, printError, type OutputFormat } from '../output.js';
import { formatTable, GAP } from '../table.js';
import { terminalWidth } from '../terminal.js';

interface DumpSummary extends Summary {
  file: string;
  gzipped: boolean;
  skipped: Skip[];
  skippedBytes: number;
  /** The file could not be read to its end, and the figures are of the records before that. */
  error?: string;
}

const FRAMINGS: Record<Framing, string> = { rdw: 'RDW', bdw: 'BDW and RDW', record: 'record mode' };
const MAX_BAR_WIDTH = 40;
const MIN_BAR_WIDTH = 9;
const CSV_NAMES = ['file', 'type', 'subtype', 'name', 'records', 'bytes', 'decoder'] as const;

export async function printSummaries(
  dumps: readonly Dump[],
  format: OutputFormat,
  codePage: CodePage,
  ownTypes: readonly number[],
): Promise<void> {
  const summaries: DumpSummary[] = [];
  for (const dump of dumps) {
    const summary = await summarise(dump, new SummaryBuilder(codePage, ownTypes));
    if (summary.error !== undefined) {
      printError(summary.error);
      process.exitCode = 1;
    }
    if (summary.error === undefined || summary.records > 0) summaries.push(summary);
  }
  if (summaries.length > 0) await printAs(format, summaries);
}

async function summarise(dump: Dump, builder: SummaryBuilder): Promise<DumpSummary> {
  let failure: SmfError | undefined;
  try {
    for await (const batch of dump.batches()) builder.add(batch);
  } catch (error) {
    if (!(error instanceof SmfError)) throw error;
    failure = error;
  }
  const { file, input, skipped, skippedBytes } = dump;
  return {
    file,
    gzipped: input.gzipped,
    ...builder.summary(),
    skipped,
    skippedBytes,
    ...(failure && { error: failure.message }),
  };
}

async function printAs(format: OutputFormat, summaries: DumpSummary[]): Promise<void> {
  if (format === 'table') {
    const texts = await Promise.all(summaries.map(formatAsText));
    return print(texts.join('\n'));
  }
  const { printRows } = await import('../printer.js');
  if (format !== 'csv') {
    return printRows([summaries], format, { columns: [], toJson: (summary) => printable(JSON.stringify(summary)) });
  }
  const totals = summaries.flatMap(({ file, types }) => types.map((total) => ({ file, ...total })));
  return printRows([totals], format, {
    columns: CSV_NAMES.map((name) => ({ name, type: 'text', read: (total) => total[name] })),
  });
}

async function formatAsText(summary: DumpSummary): Promise<string> {
  const title = `${printable(summary.file)}\n`;
  if (summary.records === 0) return `${title}  No records.\n`;
  const sections = [title + formatFacts(summary), await formatTypes(summary.types)];
  if (summary.timeline.length > 0) sections.push(await formatTimeline(summary.timeline));
  return sections.join('\n');
}

/** Gives a line for each fact that has a value. */
function formatFacts(summary: DumpSummary): string {
  const { framings, gzipped, records, bytes, systems, from, to, dumped, skippedBytes, error } = summary;
  const facts: [label: string, value: string][] = [
    ['Framing', [...framings.map((framing) => FRAMINGS[framing]), ...(gzipped ? ['gzipped'] : [])].join(', ')],
    ['Records', `${grouped(records)}, ${grouped(bytes)} bytes${error === undefined ? '' : ', up to the damage'}`],
    ['Skipped', skippedBytes > 0 ? `${grouped(skippedBytes)} bytes` : ''],
    ['Systems', systems.join(', ')],
    ['Time', from && `${from} to ${to}`],
    ['Dumped', dumped],
  ];
  return facts
    .filter(([, value]) => value !== '')
    .map(([label, value]) => `  ${label.padEnd(8)} ${printable(value)}\n`)
    .join('');
}

function formatTypes(types: Summary['types']): Promise<string> {
  const columns = ['TYPE', 'SUBTYPE', 'RECORDS', 'BYTES'].map((title) => ({ title, right: true }));
  const rows = types.map((total) => [
    String(total.type),
    String(total.subtype),
    grouped(total.records),
    grouped(total.bytes),
    total.name,
    total.decoder,
  ]);
  return formatTable([...columns, { title: 'NAME' }, { title: 'DECODER' }], rows);
}

function formatTimeline(timeline: Summary['timeline']): Promise<string> {
  const peak = Math.max(...timeline.map(({ records }) => records));
  const fullBarWidth = longestBar(timeline, peak);
  const rows = timeline.map(({ from, records }) => {
    const barWidth = Math.ceil((fullBarWidth * records) / peak);
    return [from, grouped(records), '█'.repeat(barWidth)];
  });
  return formatTable([{ title: 'FROM' }, { title: 'RECORDS', right: true }, { title: 'OVER TIME' }], rows);
}

/** The width of the peak's bar. Bars are scaled to the terminal, as a wrapped one could not be compared. */
function longestBar(timeline: Summary['timeline'], peak: number): number {
  const fromWidth = Math.max(...timeline.map(({ from }) => from.length));
  const recordsWidth = Math.max('RECORDS'.length, grouped(peak).length);
  const room = terminalWidth() - fromWidth - recordsWidth - 2 * GAP.length;
  return Math.max(MIN_BAR_WIDTH, Math.min(MAX_BAR_WIDTH, room));
}

/** Puts commas between thousands. toLocaleString would load locale data for longer than a small dump takes to read. */
function grouped(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}
