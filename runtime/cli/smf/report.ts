import { printable } from '../../core/wording.js';
import type { Framing } from '../../smf/cursor.js';
import type { Summary } from '../../smf/summary.js';
import type { Skip } from '../../smf/walker.js';
import type { OutputFormat } from '../output.js';
import { formatTable } from '../table.js';

export interface Report extends Summary {
  file: string;
  gzipped: boolean;
  skipped: Skip[];
  skippedBytes: number;
  /** The file could not be read to its end, and the figures are of the records before that. */
  error?: string;
}

const FRAMINGS: Record<Framing, string> = { rdw: 'RDW', bdw: 'BDW and RDW', record: 'record mode' };
const BAR = 40;

export async function formatReports(reports: readonly Report[], format: OutputFormat): Promise<string> {
  if (format === 'table') return (await Promise.all(reports.map(describe))).join('\n');
  if (format === 'csv') {
    const rows = reports.flatMap(({ file, types }) =>
      types.map(({ type, subtype, name, records, bytes }) => [file, type, subtype, name, records, bytes].map(String)),
    );
    return (await import('../csv.js')).formatCsv([['file', 'type', 'subtype', 'name', 'records', 'bytes'], ...rows]);
  }
  const lines = reports.map((report) => printable(JSON.stringify(report)));
  return format === 'jsonl' ? `${lines.join('\n')}\n` : `[\n  ${lines.join(',\n  ')}\n]\n`;
}

async function describe(report: Report): Promise<string> {
  const { file, framings, gzipped, records, bytes, systems, from, to, dumped, skippedBytes, error, types, timeline } =
    report;
  if (records === 0) return `${printable(file)}\n  No records.\n`;
  const facts = [
    ['Framing', [...framings.map((framing) => FRAMINGS[framing]), ...(gzipped ? ['gzipped'] : [])].join(', ')],
    ['Records', `${grouped(records)}, ${grouped(bytes)} bytes${error === undefined ? '' : ', up to the damage'}`],
    ['Skipped', skippedBytes > 0 ? `${grouped(skippedBytes)} bytes` : ''],
    ['Systems', systems.join(', ')],
    ['Time', from && `${from} to ${to}`],
    ['Dumped', dumped],
  ].flatMap(([label = '', value]) => (value ? [`  ${label.padEnd(8)} ${printable(value)}\n`] : []));

  const columns = ['TYPE', 'SUBTYPE', 'RECORDS', 'BYTES'].map((title) => ({ title, right: true }));
  const rows = types.map((total) => [
    String(total.type),
    String(total.subtype),
    grouped(total.records),
    grouped(total.bytes),
    total.name,
  ]);
  const most = Math.max(...timeline.map((interval) => interval.records));
  const chart = timeline.map((interval) => [
    interval.from,
    grouped(interval.records),
    '█'.repeat(Math.ceil((BAR * interval.records) / most)),
  ]);
  return [
    `${printable(file)}\n${facts.join('')}`,
    await formatTable([...columns, { title: 'NAME' }], rows),
    ...(chart.length > 0
      ? [await formatTable([{ title: 'FROM' }, { title: 'RECORDS', right: true }, { title: 'OVER TIME' }], chart)]
      : []),
  ].join('\n');
}

/** Not toLocaleString, whose first call loads locale data for longer than a small dump takes to read. */
function grouped(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}
