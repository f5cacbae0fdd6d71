// Shows a report in a terminal: its top rows, each with a bar.
import { counted, listed, printable } from '../../core/wording.js';
import { formatSentence, formatTable, GAP } from '../table.js';
import { styled, terminalWidth } from '../terminal.js';
import { holdsNumbers, selectColumns, type Column } from '../../smf/query/column.js';
import { tableCell } from '../printer.js';
import type { Chart, Report } from '../../smf/reports/report.js';

const TOP_ROWS = 20;
const MIN_BAR_WIDTH = 4;
const MAX_BAR_WIDTH = 40;
const MAX_LISTED_NAMES = 2;
const EIGHTHS = ['', '▏', '▎', '▍', '▌', '▋', '▊', '▉'];

/** No EBCDIC text can hold this character, so a line that has it is that of a failure. */
const FAILED = '✗';

/** `selection` has the columns that the user chose, if any. Those are shown in full. */
export async function formatChart<Row>(
  rows: readonly Row[],
  { columns: all, chart }: Report<Row>,
  selection: readonly Column<Row>[] | undefined,
  limit = TOP_ROWS,
): Promise<string> {
  const top = rows.toSorted((a, b) => chart.size(b) - chart.size(a)).slice(0, limit);
  const cellsOf = (column: Column<Row>): string[] => top.map((row) => cellOf(row, column, chart, !selection));
  const widthOf = (column: Column<Row>): number =>
    cellsOf(column).reduce((widest, cell) => Math.max(widest, printable(cell).length), column.name.length);
  const roomBeside = (shown: readonly Column<Row>[]): number =>
    shown.reduce((room, column) => room - widthOf(column) - GAP.length, terminalWidth());

  let columns = selection ?? selectColumns(chart.columnNames, all, 'The report');
  const isUnused = ({ name, read }: Column<Row>): boolean | undefined =>
    chart.rareNames?.includes(name) && !top.some(read);
  if (!selection) columns = columns.filter((column) => !isUnused(column));
  for (const name of selection ? [] : (chart.optionalNames ?? [])) {
    if (roomBeside(columns) < MIN_BAR_WIDTH) columns = columns.filter((column) => column.name !== name);
  }
  const heads = columns.map((column) => ({ title: column.name, right: holdsNumbers(column) }));
  const barWidth = Math.min(Math.max(roomBeside(columns), 0), MAX_BAR_WIDTH);
  const largest = top[0] === undefined ? 0 : chart.size(top[0]);
  const bars = top.map((row) => barOf(chart.size(row) / largest, barWidth));
  const byColumn = [...columns.map(cellsOf), bars];
  const withBars = top.map((_, index) => byColumn.map((cells) => cells[index] ?? ''));

  const table = await formatTable([...heads, { title: '' }], withBars);
  const lines = table.split('\n').map((line) => (line.includes(FAILED) ? styled(process.stdout, 'error', line) : line));
  const hidden = selection ? [] : all.filter((column) => !columns.includes(column)).map(({ name }) => name);
  const more = hidden.length > 0 ? ` --select also has ${listed(hidden)}.` : '';
  return `${lines.join('\n')}\n${await formatSentence(captionOf(rows, top.length, chart) + more)}`;
}

function cellOf<Row>(row: Row, { name, type, read }: Column<Row>, { hasFailed }: Chart<Row>, isBrief: boolean): string {
  const value = read(row);
  if (isBrief && typeof value === 'object' && value.length > MAX_LISTED_NAMES)
    return `${value[0] ?? ''} +${value.length - 1}`;
  if (type === 'seconds' && typeof value === 'number') return value.toFixed(2);
  if (isBrief && type === 'timestamp') return tableCell(value).slice(0, 'YYYY-MM-DDTHH:MM'.length);
  return name === 'completion' && hasFailed?.(row) ? `${tableCell(value)} ${FAILED}` : tableCell(value);
}

function barOf(share: number, width: number): string {
  const eighths = share * width > 0 ? Math.max(Math.round(share * width * 8), 1) : 0;
  return '█'.repeat(Math.floor(eighths / 8)) + (EIGHTHS[eighths % 8] ?? '');
}

function captionOf<Row>(rows: readonly Row[], shown: number, { noun, rankedBy, hasFailed }: Chart<Row>): string {
  const all = counted(rows.length, noun);
  const isCut = shown < rows.length;
  const sentences = [
    isCut ? `The top ${shown} of ${all}, by ${rankedBy}. --limit shows more.` : `${all}, by ${rankedBy}.`,
  ];
  const failures = hasFailed ? rows.filter(hasFailed).length : 0;
  if (failures > 0) sentences.push(`${failures} failed (${FAILED}).`);
  if (failures > 0 && isCut) sentences.push('--where failed=yes lists them.');
  return sentences.join(' ');
}
