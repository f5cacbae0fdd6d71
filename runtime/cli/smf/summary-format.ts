import { printable } from '../../core/wording.js';
import type { Framing } from '../../smf/cursor.js';
import type { Summary } from '../../smf/summary.js';
import type { Skip } from '../../smf/walker.js';
import type { OutputFormat } from '../output.js';
import { formatTable, GAP } from '../table.js';
import { terminalWidth } from '../terminal.js';

export interface DumpSummary extends Summary {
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

export async function formatSummaries(summaries: readonly DumpSummary[], format: OutputFormat): Promise<string> {
  if (format === 'table') {
    const texts = await Promise.all(summaries.map(formatAsText));
    return texts.join('\n');
  }
  if (format === 'csv') return formatAsCsv(summaries);
  const lines = summaries.map((summary) => printable(JSON.stringify(summary)));
  return format === 'jsonl' ? `${lines.join('\n')}\n` : `[\n  ${lines.join(',\n  ')}\n]\n`;
}

async function formatAsCsv(summaries: readonly DumpSummary[]): Promise<string> {
  const { formatCsv } = await import('../../smf/query/csv.js');
  const head = ['file', 'type', 'subtype', 'name', 'records', 'bytes'];
  const rows = summaries.flatMap(({ file, types }) =>
    types.map(({ type, subtype, name, records, bytes }) => [file, type, subtype, name, records, bytes].map(String)),
  );
  return formatCsv([head, ...rows]);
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
  ]);
  return formatTable([...columns, { title: 'NAME' }], rows);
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
