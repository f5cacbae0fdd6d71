// Prints rows as they arrive, in each of the four formats.
import { holdsNumbers, VTOC_LABEL, VTOC_NAME, type Column, type Value } from '../smf/query/column.js';
import { csvHead, csvLine, jsonLine, type WriteLine } from '../smf/query/lines.js';
import { TextBuffer } from '../smf/query/text-buffer.js';
import { print, printNote, type OutputFormat } from './output.js';
import { formatTable } from './table.js';
import { clearProgress } from './terminal.js';

/** A column, with what a table shows of it where that differs from its name and value. */
export interface PrintedColumn<Row> extends Column<Row> {
  title?: string;
  cell?: (row: Row) => string;
  isBlank?: (cell: string) => boolean;
}

export interface Listing<Row> {
  columns: readonly PrintedColumn<Row>[];
  /** Whether the user chose the columns. Otherwise a table leaves out the blank ones. */
  isUserSelection?: boolean;
  /** The column that a table shows if all are blank. Without one, it shows them all. */
  lastResort?: string;
  /** For rows that hold more than their columns can give. */
  toJson?: (row: Row) => string;
  /** The line of CSV for a row with no text. */
  emptyLine?: string;
}

interface Printer<Row> {
  add: (row: Row) => void;
  /** Prints the rows so far, or some of them. */
  flush: () => Promise<void>;
  /** Prints the rest. With `isWhole` false, the rows have ended in a failure. */
  end: (isWhole: boolean) => Promise<void>;
}

/** What stands around the rows. `empty` is all that is printed if there is none. */
type Punctuation = Record<'open' | 'between' | 'after' | 'close' | 'empty', string>;

const JSON_LINES: Punctuation = { open: '', between: '', after: '\n', close: '', empty: '' };
const JSON_ARRAY: Punctuation = { open: '[\n  ', between: ',\n  ', after: '', close: '\n]\n', empty: '[]\n' };

/** A table's columns are measured over this many rows; then the head is repeated. */
const PAGE_ROWS = 1000;
const ROWS_A_WRITE = 10_000;

/** Prints the rows that `walk` adds. Those that came before a failure are printed too, and JSON is still closed. */
export async function printWalk<Row>(
  walk: (add: Printer<Row>['add'], flush: Printer<Row>['flush']) => Promise<void>,
  format: OutputFormat,
  listing: Listing<Row>,
): Promise<void> {
  const { add, flush, end } = printerFor(format, listing);
  let isWhole = false;
  try {
    await walk(add, flush);
    isWhole = true;
  } finally {
    await end(isWhole);
  }
}

export function printRows<Row>(
  batches: AsyncIterable<Row[]> | Row[][],
  format: OutputFormat,
  listing: Listing<Row>,
): Promise<void> {
  async function walk(add: (row: Row) => void, flush: () => Promise<void>): Promise<void> {
    for await (const rows of batches) {
      for (const [index, row] of rows.entries()) {
        add(row);
        if ((index + 1) % ROWS_A_WRITE === 0) await flush();
      }
      await flush();
    }
  }
  return printWalk(walk, format, listing);
}

function printerFor<Row>(format: OutputFormat, listing: Listing<Row>): Printer<Row> {
  const { columns, toJson, emptyLine } = listing;
  if (format === 'table') return tablePrinter(listing);
  if (format === 'csv') {
    const head = csvHead(columns);
    const punctuation = { open: head, between: '', after: '\n', close: '', empty: head };
    return linePrinter(csvLine(columns, process.stdout.isTTY, emptyLine), punctuation);
  }
  const writeLine: WriteLine<Row> = toJson ? (row, out) => out.add(toJson(row)) : jsonLine(columns);
  return linePrinter(writeLine, format === 'json' ? JSON_ARRAY : JSON_LINES);
}

function linePrinter<Row>(writeLine: WriteLine<Row>, punctuation: Punctuation): Printer<Row> {
  const between = Buffer.from(punctuation.between);
  const after = Buffer.from(punctuation.after);
  const out = new TextBuffer();
  let hasRows = false;
  return {
    add(row) {
      if (hasRows) out.addBytes(between);
      else out.add(punctuation.open);
      hasRows = true;
      writeLine(row, out);
      out.addBytes(after);
    },
    flush: () => printOverProgress(out.take()),
    async end(isWhole) {
      if (hasRows) out.add(punctuation.close);
      else if (isWhole) out.add(punctuation.empty);
      await printOverProgress(out.take());
    },
  };
}

function tablePrinter<Row>(listing: Listing<Row>): Printer<Row> {
  const rows: string[][] = [];
  let hasPrinted = false;
  async function printPages(leastRows: number): Promise<void> {
    while (rows.length >= leastRows) {
      const page = rows.splice(0, PAGE_ROWS);
      const isShown = shownColumns(page, listing);
      const shown = <Item>(items: readonly Item[]): Item[] => items.filter((_, index) => isShown[index]);
      const heads = shown(listing.columns).map((it) => ({ title: it.title ?? it.name, right: holdsNumbers(it) }));
      await printOverProgress((hasPrinted ? '\n' : '') + (await formatTable(heads, page.map(shown))));
      hasPrinted = true;
    }
  }
  return {
    add: (row) => void rows.push(listing.columns.map(({ cell, read }) => cell?.(row) ?? tableCell(read(row)))),
    flush: () => printPages(PAGE_ROWS),
    async end(isWhole) {
      await printPages(1);
      if (!hasPrinted && isWhole) printNote('No rows.');
    },
  };
}

function shownColumns<Row>(
  page: readonly string[][],
  { columns, isUserSelection, lastResort }: Listing<Row>,
): boolean[] {
  const filled = columns.map(({ isBlank = (cell) => cell === '' }, index) =>
    page.some((cells) => !isBlank(cells[index] ?? '')),
  );
  const choices = isUserSelection ? [] : [filled, columns.map(({ name }) => name === lastResort)];
  return choices.find((choice) => choice.includes(true)) ?? columns.map(() => true);
}

/** A table shows seconds to the microsecond. */
export function tableCell(value: Value): string {
  if (typeof value === 'number') return String(Number(value.toFixed(6)));
  if (value === VTOC_NAME) return VTOC_LABEL;
  return typeof value === 'object' ? value.join(' ') : String(value ?? '');
}

async function printOverProgress(text: string | Uint8Array): Promise<void> {
  if (text.length === 0) return;
  if (process.stdout.isTTY) clearProgress();
  await print(text);
}
