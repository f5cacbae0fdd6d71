// Prints rows as they arrive, in each of the four formats.
import { print, printNote, type OutputFormat } from './output.js';
import { formatTable } from './table.js';
import { clearProgress } from './smf/progress.js';
import { holdsNumbers, type Column, type Value } from '../smf/query/column.js';
import { csvHead, csvLine, jsonLine, type WriteLine } from '../smf/query/lines.js';
import { TextBuffer } from '../smf/query/text-buffer.js';

export interface Printer<Source> {
  add(source: Source): void;
  /** Prints the rows so far, or some of them. */
  flush(): Promise<void>;
  /** Prints the rest. With `isWhole` false, the rows have ended in a failure. */
  end(isWhole: boolean): Promise<void>;
}

/** What stands around the rows. `empty` is all that is printed if there is none. */
type Punctuation = Record<'open' | 'between' | 'after' | 'close' | 'empty', string>;

const JSON_LINES: Punctuation = { open: '', between: '', after: '\n', close: '', empty: '' };
const JSON_ARRAY: Punctuation = { open: '[\n  ', between: ',\n  ', after: '', close: '\n]\n', empty: '[]\n' };

/** A table's columns are measured over this many rows; then the head is repeated. */
const PAGE_ROWS = 1000;

/** What reading a volume's table of contents leaves in place of a data set's name: 44 bytes of X'04'. */
export const VTOC_NAME = '\u009c'.repeat(44);

export const VTOC_LABEL = '(VTOC)';

/** `isUserSelection` says that the user chose the columns. A table then shows even those that are empty. */
export function printerFor<Source>(
  format: OutputFormat,
  columns: readonly Column<Source>[],
  isUserSelection: boolean,
): Printer<Source> {
  if (format === 'table') return tablePrinter(columns, isUserSelection);
  if (format === 'csv') {
    const head = csvHead(columns);
    const punctuation = { open: head, between: '', after: '\n', close: '', empty: head };
    return linePrinter(csvLine(columns, process.stdout.isTTY), punctuation);
  }
  return linePrinter(jsonLine(columns), format === 'json' ? JSON_ARRAY : JSON_LINES);
}

function linePrinter<Source>(writeLine: WriteLine<Source>, punctuation: Punctuation): Printer<Source> {
  const between = Buffer.from(punctuation.between);
  const after = Buffer.from(punctuation.after);
  const out = new TextBuffer();
  let hasRows = false;
  return {
    add(source) {
      if (hasRows) out.addBytes(between);
      else out.add(punctuation.open);
      hasRows = true;
      writeLine(source, out);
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

function tablePrinter<Source>(columns: readonly Column<Source>[], isUserSelection: boolean): Printer<Source> {
  const rows: string[][] = [];
  let hasPrinted = false;
  async function printPages(leastRows: number): Promise<void> {
    while (rows.length >= leastRows) {
      const page = rows.splice(0, PAGE_ROWS);
      const isShown = columns.map((_, index) => isUserSelection || page.some((cells) => cells[index] !== ''));
      const shown = <Item>(items: readonly Item[]): Item[] => items.filter((_, index) => isShown[index]);
      const heads = shown(columns).map((column) => ({ title: column.name, right: holdsNumbers(column) }));
      await printOverProgress((hasPrinted ? '\n' : '') + (await formatTable(heads, page.map(shown))));
      hasPrinted = true;
    }
  }
  return {
    add: (source) => void rows.push(columns.map(({ read }) => tableCell(read(source)))),
    flush: () => printPages(PAGE_ROWS),
    async end(isWhole) {
      await printPages(1);
      if (!hasPrinted && isWhole) printNote('No rows.');
    },
  };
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
