// Prints rows as they arrive. Rows that came before a failure are printed too, and JSON is still closed.
import type { ViewDescriptor } from '../core/descriptor.js';
import { formatOf, kindOf } from '../core/format.js';
import type { Row } from '../core/row.js';
import { formatCsv } from './csv.js';
import { print, printError, type OutputFormat } from './output.js';
import { formatTable } from './table.js';
import { toJson, toText } from './values.js';

export interface Layout {
  view: ViewDescriptor;
  properties: readonly string[];
  /** The user chose the properties, so a table shows them all, in full. */
  chosen: boolean;
}

interface Printer {
  batch(rows: readonly Row[]): string | Promise<string>;
  end(): string | Promise<string>;
}

/** A table's columns are measured over this many rows; then the head is repeated. */
const PAGE_ROWS = 1000;
const SHOWN_BYTES = 16;

export async function printRows(
  batches: AsyncIterable<Row[]> | Row[][],
  format: OutputFormat,
  layout: Layout,
): Promise<void> {
  const printer = PRINTERS[format](layout);
  let count = 0;
  try {
    for await (const rows of batches) {
      count += rows.length;
      await print(await printer.batch(rows));
    }
  } finally {
    if (count > 0) await print(await printer.end());
  }
  if (count > 0) return;
  if (format === 'table') printError('No rows.');
  else await print(await printer.end());
}

const PRINTERS: Record<OutputFormat, (layout: Layout) => Printer> = {
  jsonl: () => ({ batch: (rows) => rows.map((row) => `${toJson(row)}\n`).join(''), end: () => '' }),
  json() {
    let count = 0;
    return {
      batch: (rows) => rows.map((row) => `${count++ === 0 ? '[' : ','}\n  ${toJson(row)}`).join(''),
      end: () => (count === 0 ? '[]\n' : '\n]\n'),
    };
  },
  csv({ properties }) {
    const head = [properties];
    return {
      batch: (rows) => formatCsv([...head.splice(0), ...rows.map((row) => properties.map((it) => toText(row[it])))]),
      end: () => formatCsv(head),
    };
  },
  table(layout) {
    const page: Row[] = [];
    let pages = 0;
    const flush = async (): Promise<string> =>
      page.length > 0 ? (pages++ > 0 ? '\n' : '') + (await tableOf(page.splice(0), layout)) : '';
    async function batch(rows: readonly Row[]): Promise<string> {
      let text = '';
      for (const row of rows) if (page.push(row) === PAGE_ROWS) text += await flush();
      return text;
    }
    return { batch, end: flush };
  },
};

function tableOf(rows: readonly Row[], { view, properties, chosen }: Layout): Promise<string> {
  const isTelling = (property: string): boolean =>
    !['node', 'nodeName'].includes(property) && rows.some((row) => row[property] !== 0 && toText(row[property]) !== '');
  const telling = chosen ? properties : properties.filter(isTelling);
  const columns = (telling.length > 0 ? telling : ['errorCode']).flatMap((property) => {
    const field = view.fields[property];
    return field
      ? [{ property, title: field.name, right: kindOf(field) === 'number', decimals: formatOf(field).decimals }]
      : [];
  });
  const cell = (value: unknown, decimals: number | undefined): string => {
    if (typeof value === 'number') return value.toFixed(decimals);
    const isLong = !chosen && value instanceof Uint8Array && value.length > SHOWN_BYTES;
    return isLong ? `${toText(value.subarray(0, SHOWN_BYTES))}...` : toText(value);
  };
  return formatTable(
    columns,
    rows.map((row) => columns.map(({ property, decimals }) => cell(row[property], decimals))),
  );
}
