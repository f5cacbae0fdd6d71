import { quoted } from '../../../runtime/core/wording.js';
import type { Place } from '../../read/diagnostic.js';
import type { Format } from '../model.js';
import { COPY_AGAIN, type Findings } from './findings.js';
import { cellIn, cellsOf, isName, NAME, type Cell, type Line } from './lines.js';
import { FORMAT_LIKE, MULTIPLE, parseMultiple, readFormat } from './notation.js';
import type { Part } from './outline.js';
import { OPENER } from './sentences.js';
import { leadingSystems } from './systems.js';

export interface FieldRow {
  name: string;
  at: Place;
  /** Absent if it could not be read, which has been reported. */
  format: Format | undefined;
  occurrences: number;
  descriptor: boolean;
  /** A line each. */
  remarks: string[];
  /** Its footnote mark, such as `*`, or `''`. */
  mark: string;
}

type Column = 'name' | 'format' | 'multiple' | 'descriptor' | 'remarks';
type Cells = Partial<Record<Column, Cell>>;

const COLUMNS: [Column, RegExp][] = [
  ['name', /name$/i],
  ['format', /^(?:F ?\/ ?L|Type|Format)/i],
  ['multiple', /^Mu/i],
  ['descriptor', /^(?:DE|Descriptor)\b/i],
  ['remarks', /^(?:Remark|Comment|Note|Description)/i],
];

/** Cells separated by spaces can be told apart by what they hold. */
const SPACED_ROW = new RegExp(
  String.raw`^(?<name>${NAME}) (?<format>${FORMAT_LIKE})(?: (?<multiple>${MULTIPLE}))?(?: (?<descriptor>D(?: ?\*)?))?(?: (?<remarks>.*))?$`,
);

/** Whether a line has the shape of a row of a field table, wherever it stands. */
export function looksLikeFieldRow(line: Line): boolean {
  const { remarks = '', descriptor, name = '' } = SPACED_ROW.exec(line.text)?.groups ?? {};
  return isName(name) && (remarks === '' || descriptor !== undefined || line.kind === 'row');
}

/** Reads one field table, and gives back the prose that follows its rows. */
export function readFieldTable({ opener, lines }: Part, findings: Findings): { rows: FieldRow[]; prose: Line[] } {
  const columns = readColumns(opener, findings);
  const rows: FieldRow[] = [];
  const prose: Line[] = [];
  const footnotes: { mark: string; text: string }[] = [];
  // In a copy with tabs, whatever stands between two rows is the rest of a cell.
  const lastRow = lines.findLastIndex((line) => line.trimmed && cellsOf(line));
  let open: FieldRow | undefined;
  for (const [index, line] of lines.entries()) {
    const cells = splitRow(line, columns, findings);
    if (cells?.name?.text) {
      rows.push((open = readRow(cells.name, cells, findings)));
    } else if (cells && open && !cells.format?.text && !cells.multiple?.text && !cells.descriptor?.text) {
      open.remarks.push(...(cells.remarks?.text.split('\n') ?? []));
    } else if (open && !cells && (line.tight || index < lastRow) && continuesRemarks(line, open, index < lastRow)) {
      open.remarks.push(line.text);
    } else if (cells || isFragment(line, open)) {
      const cause = 'a cell is missing, or the row is broken across lines';
      findings.error(line.at, `${quoted(line.text)} is no whole row of the field table: ${cause}. ${COPY_AGAIN}`);
    } else {
      if (line.kind === 'item' || line.text.startsWith('*'))
        footnotes.push({ mark: /^\*+/.exec(line.text)?.[0] ?? '*', text: line.text.replace(/^\*+\)? ?/, '') });
      else prose.push(line);
      open = undefined;
    }
  }
  for (const row of rows.filter(({ mark }) => mark !== '')) {
    const [note, rival] = footnotes.length === 1 ? footnotes : footnotes.filter(({ mark }) => mark === row.mark);
    if (note && !rival) row.remarks.push(note.text);
  }
  return { rows, prose };
}

function readColumns(head: Line, findings: Findings): (Column | undefined)[] {
  const cells = cellsOf(head);
  if (!cells) return COLUMNS.map(([column]) => column);
  return cells.map(({ text, at }) => {
    const column = COLUMNS.find(([, pattern]) => pattern.test(text))?.[0];
    if (!column && text)
      findings.error(
        at,
        `A field table has the columns Dictionary Field Name, F/L, Mu, DE and Remarks, not ${quoted(text)}.`,
      );
    return column;
  });
}

function splitRow(line: Line, columns: readonly (Column | undefined)[], findings: Findings): Cells | undefined {
  const cells = cellsOf(line);
  if (!cells) {
    const groups: Partial<Record<string, string>> | undefined = SPACED_ROW.exec(line.text)?.groups;
    return (
      groups && Object.fromEntries(Object.entries(groups).map(([column, text]) => [column, cellIn(line, text ?? '')]))
    );
  }
  const surplus = cells.slice(columns.length).find(({ text }) => text !== '');
  if (surplus)
    findings.error(
      surplus.at,
      `The cell ${quoted(surplus.text)} stands under no column. Remove it, or write a | in text as \\|.`,
    );
  return Object.fromEntries(
    columns.flatMap((column, index) => (column && cells[index] ? [[column, cells[index]]] : [])),
  );
}

function readRow(nameCell: Cell, cells: Cells, findings: Findings): FieldRow {
  const { at } = nameCell;
  const blank = { text: '', at };
  const { format = blank, multiple = blank, descriptor = blank, remarks = blank } = cells;
  const name = nameCell.text.replace(/ ?\*$/, '').replace(/-\s/g, '-').toUpperCase();
  if (!isName(name))
    findings.error(at, `${quoted(nameCell.text)} is no field name. Use capitals, digits and hyphens, up to 64.`);

  const shifted = `If empty cells were dropped, the columns have shifted. ${COPY_AGAIN}`;
  const occurrences = /^-?$/.test(multiple.text) ? 1 : parseMultiple(multiple.text);
  if (occurrences === undefined)
    findings.error(
      multiple.at,
      `Mu of ${name} must be empty or such as M/10, not ${quoted(multiple.text)}. ${shifted}`,
    );
  const letter = descriptor.text.replace(/[\s*()]/g, '').toUpperCase();
  if (!/^[D-]?$/.test(letter))
    findings.error(descriptor.at, `DE of ${name} must be empty or D, not ${quoted(descriptor.text)}. ${shifted}`);

  const unmarked = remarks.text.replace(/^\(?\*+\)?(?: |$)|(?<=[ .])\(?\*\)?$/gm, '');
  return {
    name,
    at: format.at,
    format: readFormat(format, name, findings),
    occurrences: occurrences ?? 1,
    descriptor: letter === 'D',
    remarks: unmarked
      .split('\n')
      .map((line) => line.trim())
      .filter(Boolean),
    mark: /\*+/.exec(descriptor.text)?.[0] ?? (unmarked === remarks.text ? '' : (/\*+/.exec(remarks.text)?.[0] ?? '')),
  };
}

/** A cell of several lines, or one that a PDF wrapped, goes on at the start of the next line. */
function continuesRemarks({ text, kind }: Line, { remarks }: FieldRow, isBetweenRows: boolean): boolean {
  const last = remarks.at(-1);
  if (kind === 'item' || text.startsWith('*') || /\b(?:following|all|these) fields\b/i.test(text)) return false;
  if (last === undefined && !isBetweenRows) return OPENER.test(text);
  return (
    leadingSystems(text).systems.length > 0 ||
    /[a-z]/.test(text) ||
    (last?.endsWith('.') === false && text.endsWith('.'))
  );
}

/** What is left of a row that lost its format, or was broken into one line a cell. */
function isFragment({ text, tight, kind }: Line, open: FieldRow | undefined): boolean {
  const [first = '', second = ''] = text.split(' ', 2);
  if (kind === 'row' && tight && open) return true;
  return (
    kind !== 'item' &&
    isName(first) &&
    leadingSystems(text).systems.length === 0 &&
    (!/[a-z]/.test(second) || /\d/.test(second))
  );
}
