// Prints rows as they arrive. Rows that came before a failure are printed too, and JSON is still closed.
import { isBytes } from '../core/built-ins.js';
import type { ViewDescriptor } from '../core/descriptor.js';
import { formatOf, kindOf } from '../core/format.js';
import type { Row } from '../core/row.js';
import { formatCsv } from '../smf/query/csv.js';
import { print, printNote, type OutputFormat } from './output.js';
import { formatTable } from './table.js';
import { toJson, toText } from './values.js';

export interface Layout {
  view: ViewDescriptor;
  properties: readonly string[];
  /** Whether the user chose the properties. A table then shows them all, in full. */
  isUserSelection: boolean;
}

interface Printer {
  batch(rows: readonly Row[]): string | Promise<string>;
  end(): string | Promise<string>;
}

/** A table's columns are measured over this many rows; then the head is repeated. */
const PAGE_ROWS = 1000;
const MAX_SHOWN_BYTES = 16;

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
  if (format === 'table') printNote('No rows.');
  else await print(await printer.end());
}

const PRINTERS: Record<OutputFormat, (layout: Layout) => Printer> = {
  jsonl: jsonLinesPrinter,
  json: jsonPrinter,
  csv: csvPrinter,
  table: tablePrinter,
};

function jsonLinesPrinter(): Printer {
  return { batch: (rows) => rows.map((row) => `${toJson(row)}\n`).join(''), end: () => '' };
}

function jsonPrinter(): Printer {
  let hasRows = false;
  const formatRow = (row: Row): string => {
    const before = hasRows ? ',' : '[';
    hasRows = true;
    return `${before}\n  ${toJson(row)}`;
  };
  return { batch: (rows) => rows.map(formatRow).join(''), end: () => (hasRows ? '\n]\n' : '[]\n') };
}

function csvPrinter({ properties }: Layout): Printer {
  let pendingHead = [properties];
  const batch = (rows: readonly Row[]): string => {
    const head = pendingHead;
    pendingHead = [];
    const body = rows.map((row) => properties.map((property) => toText(row[property])));
    return formatCsv([...head, ...body]);
  };
  return { batch, end: () => formatCsv(pendingHead) };
}

function tablePrinter(layout: Layout): Printer {
  let page: Row[] = [];
  let isFirstPage = true;
  async function flush(): Promise<string> {
    if (page.length === 0) return '';
    const rows = page;
    const separator = isFirstPage ? '' : '\n';
    page = [];
    isFirstPage = false;
    return separator + (await formatPage(rows, layout));
  }
  async function batch(rows: readonly Row[]): Promise<string> {
    let text = '';
    for (const row of rows) {
      page.push(row);
      if (page.length === PAGE_ROWS) text += await flush();
    }
    return text;
  }
  return { batch, end: flush };
}

/** The properties that a table shows. Unless the user chose them, the node and empty columns are left out. */
function shownProperties(rows: readonly Row[], { properties, isUserSelection }: Layout): readonly string[] {
  const isNode = (property: string): boolean => property === 'node' || property === 'nodeName';
  const hasValues = (property: string): boolean =>
    rows.some((row) => row[property] !== 0 && toText(row[property]) !== '');
  const shown = isUserSelection
    ? properties
    : properties.filter((property) => !isNode(property) && hasValues(property));
  if (shown.length > 0) return shown;
  // A table needs a column, and a user's view may have no ERROR-CODE.
  return properties.includes('errorCode') ? ['errorCode'] : properties;
}

function formatPage(rows: readonly Row[], layout: Layout): Promise<string> {
  const { view, isUserSelection } = layout;
  const columns = shownProperties(rows, layout).flatMap((property) => {
    const field = view.fields[property];
    if (!field) return [];
    return { property, title: field.name, right: kindOf(field) === 'number', decimals: formatOf(field).decimals };
  });
  const cell = (value: unknown, decimals: number | undefined): string => {
    if (typeof value === 'number') return value.toFixed(decimals);
    const isLong = !isUserSelection && isBytes(value) && value.length > MAX_SHOWN_BYTES;
    return isLong ? `${toText(value.subarray(0, MAX_SHOWN_BYTES))}...` : toText(value);
  };
  return formatTable(
    columns,
    rows.map((row) => columns.map(({ property, decimals }) => cell(row[property], decimals))),
  );
}
