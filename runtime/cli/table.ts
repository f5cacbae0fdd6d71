// Lays out tables. On a terminal they are fitted to its width, and nothing is cut off.
import { printable } from '../core/wording.js';
import { styled, terminalWidth } from './terminal.js';

export interface Column {
  title: string;
  /** It holds numbers, which stand at the right and are not wrapped. */
  right?: boolean;
}

/** A text, or several that each begin a line. */
export type Cell = string | readonly string[];

/** Measures and wraps text by how wide it looks on a terminal, where a wide character takes two columns. */
interface Ruler {
  measure: (text: string) => number;
  wrap: (text: string, width: number) => string[];
}

/** A table whose texts are printable, with each cell as its lines. */
interface Table extends Ruler {
  columns: readonly Column[];
  rows: readonly string[][][];
}

/** How wide a column would like to be, and how narrow it may get. */
interface WidthRange {
  full: number;
  least: number;
}

/** What stands between two columns. */
export const GAP = '  ';

/** Text that is wrapped more narrowly than this is harder to read than a block for each row. */
const MIN_WRAP_WIDTH = 16;

/** A column stays wide enough for a word of up to this length, such as a name or a time. */
const MAX_UNBROKEN_WIDTH = 32;

/** Lays rows out under a head. If the terminal is too narrow even for wrapped cells, each row becomes a block. */
export async function formatTable(columns: readonly Column[], rows: readonly (readonly Cell[])[]): Promise<string> {
  const table = await prepare(columns, rows);
  const room = terminalWidth() - GAP.length * (columns.length - 1);
  const ranges = table.columns.map((column, index) => widthRange(table, column, index));
  const widths = fitWidths(ranges, room);
  return joinLines(widths ? gridLines(table, widths) : blockLines(table));
}

/** Lays out a sentence that goes with a table. */
export async function formatSentence(sentence: string): Promise<string> {
  const text = printable(sentence);
  const { wrap } = await rulerFor([text]);
  return joinLines(wrap(text, terminalWidth()));
}

/** The libraries take 30 ms to load. Plain text that goes to a pipe can do without them. */
async function rulerFor(texts: readonly string[]): Promise<Ruler> {
  const isPlain = texts.every((text) => /^[ -~█]*$/.test(text));
  if (isPlain && terminalWidth() === Infinity) return { measure: (text) => text.length, wrap: (text) => [text] };
  const { default: measure } = await import('string-width');
  const { default: wrapAnsi } = await import('wrap-ansi');
  return {
    measure,
    wrap: (text, width) => (measure(text) <= width ? [text] : wrapAnsi(text, width, { hard: true }).split('\n')),
  };
}

async function prepare(givenColumns: readonly Column[], givenRows: readonly (readonly Cell[])[]): Promise<Table> {
  const linesOf = (cell: Cell): string[] => (typeof cell === 'string' ? [printable(cell)] : cell.map(printable));
  const columns = givenColumns.map((column) => ({ ...column, title: printable(column.title) }));
  const rows = givenRows.map((cells) => cells.map(linesOf));
  const titles = columns.map(({ title }) => title);
  return { columns, rows, ...(await rulerFor([...titles, ...rows.flat(2)])) };
}

function widthRange({ rows, measure }: Table, { title, right }: Column, index: number): WidthRange {
  const widestOf = (texts: string[]): number => texts.reduce((widest, text) => Math.max(widest, measure(text)), 0);
  const lines = rows.flatMap((cells) => cells[index] ?? []);
  const full = Math.max(measure(title), widestOf(lines));
  if (right || terminalWidth() === Infinity) return { full, least: full };
  const widestWord = widestOf(lines.flatMap((line) => line.split(' ')));
  const readable = Math.max(measure(title), MIN_WRAP_WIDTH, Math.min(widestWord, MAX_UNBROKEN_WIDTH));
  return { full, least: Math.min(full, readable) };
}

/** Narrows the widest columns until all fit in `room`. Gives `undefined` if they cannot. */
function fitWidths(ranges: readonly WidthRange[], room: number): number[] | undefined {
  const widthsUpTo = (cap: number): number[] => ranges.map(({ full, least }) => Math.max(least, Math.min(full, cap)));
  const widest = Math.max(0, ...ranges.map(({ full }) => full));
  for (let cap = Math.min(widest, room); cap >= 0; cap--) {
    const widths = widthsUpTo(cap);
    const total = widths.reduce((sum, width) => sum + width, 0);
    if (total <= room) return widths;
  }
  return undefined;
}

function gridLines({ columns, rows, measure, wrap }: Table, widths: readonly number[]): string[] {
  const pad = (text: string, index: number): string => {
    const space = ' '.repeat((widths[index] ?? 0) - measure(text));
    return columns[index]?.right ? space + text : text + space;
  };
  const join = (texts: string[]): string => texts.map(pad).join(GAP).trimEnd();
  const rowLines = (cells: string[][]): string[] => {
    const wrapped = cells.map((lines, index) => lines.flatMap((line) => wrap(line, widths[index] ?? 0)));
    const height = Math.max(1, ...wrapped.map((lines) => lines.length));
    return Array.from({ length: height }, (_, at) => join(wrapped.map((lines) => lines[at] ?? '')));
  };
  const head = join(columns.map(({ title }) => title));
  const rule = join(widths.map((width) => '-'.repeat(width)));
  return [styled(process.stdout, 'head', head), rule, ...rows.flatMap(rowLines)];
}

/** A block for each row, with an empty line between two. Titles stand at the left, and leave the values room. */
function blockLines({ columns, rows, measure, wrap }: Table): string[] {
  const room = terminalWidth() - GAP.length;
  const widestTitle = Math.max(...columns.map(({ title }) => measure(title)));
  const titleWidth = Math.min(widestTitle, Math.max(Math.floor(room / 2), room - MIN_WRAP_WIDTH));
  const fieldLines = (title: string, cell: string[]): string[] => {
    const titles = wrap(title, Math.max(titleWidth, 1));
    const values = cell.flatMap((line) => wrap(line, Math.max(room - titleWidth, 1)));
    const height = Math.max(titles.length, values.length);
    return Array.from({ length: height }, (_, at) => {
      const label = titles[at] ?? '';
      const space = ' '.repeat(Math.max(0, titleWidth - measure(label)));
      const shownLabel = label && styled(process.stdout, 'head', label);
      return `${shownLabel}${space}${GAP}${values[at] ?? ''}`.trimEnd();
    });
  };
  const blocks = rows.map((cells) => columns.flatMap(({ title }, index) => fieldLines(title, cells[index] ?? [])));
  return blocks.flatMap((block, index) => (index === 0 ? block : ['', ...block]));
}

function joinLines(lines: readonly string[]): string {
  return lines.map((line) => `${line}\n`).join('');
}
