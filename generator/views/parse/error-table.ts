import { listed, quoted } from '../../../runtime/core/wording.js';
import { SYSTEMS } from '../../../runtime/core/system.js';
import type { ErrorCode, System } from '../model.js';
import { COPY_AGAIN, type Findings } from './findings.js';
import { cellsOf, squeezed, type Line } from './lines.js';
import type { Part } from './outline.js';
import { splitSpacedErrors, type ErrorRow } from './spaced-errors.js';
import { beyond, leadingSystems, SYSTEM, systemsIn } from './systems.js';

const MARK = /^[X✓✔] ?\*?$/i;

/** Whether a line has the shape of a row of an error table, wherever it stands. */
export function looksLikeErrorRow({ text }: Line): boolean {
  return /^\d{3} \S/.test(text);
}

export function readErrorTable(part: Part, systems: readonly System[], findings: Findings): ErrorCode[] {
  const columns = readColumns(part.opener, systems, findings);
  if (!columns) return [];
  const rows = cellsOf(part.opener)
    ? splitCells(part.lines, findings)
    : splitSpacedErrors(part, columns.length, findings);
  return rows.flatMap(({ line, cells: [code = '', text = '', ...marks] }) => {
    const complain = (message: string): [] => {
      findings.error(line.at, message);
      return [];
    };
    if (!/^\d{1,4}$/.test(code)) return complain(`${quoted(code)} is no error code. Write a number such as 600.`);
    if (text === '' || MARK.test(text)) return complain(`Error ${code} has no text. Add it in the second column.`);
    const wrong = marks.find((mark, index) => !/^-?$/.test(mark) && !(MARK.test(mark) && index < columns.length));
    if (wrong !== undefined) {
      return complain(
        `Error ${code} has the cell ${quoted(wrong)}. After the text comes one cell a system: X or empty.`,
      );
    }
    if (!line.trimmed && columns.length > 1 && marks.length < columns.length) {
      return complain(`Error ${code} has fewer cells than the head, so the system of each mark is lost. ${COPY_AGAIN}`);
    }
    const marked = columns.filter((_, index) => MARK.test(marks[index] ?? '')).flat();
    if (columns.length > 0 && marked.length === 0)
      findings.warn(line.at, `Error ${code} is marked for no system; using all. Add an X.`);
    const own = SYSTEMS.filter((system) => marked.includes(system));
    return [{ code: Number(code), text: squeezed(text), systems: own.length > 0 ? own : [...systems] }];
  });
}

function readColumns(head: Line, systems: readonly System[], findings: Findings): System[][] | undefined {
  const spaced = (): string[] => head.text.replace(/^.*?Text ?/i, '').match(new RegExp(`${SYSTEM}|\\S+`, 'gi')) ?? [];
  const names =
    cellsOf(head)
      ?.slice(2)
      .map(({ text }) => squeezed(text)) ?? spaced();
  while (names.at(-1) === '') names.pop();
  const unknown = names.find((name) => leadingSystems(name).systems.length === 0);
  if (unknown !== undefined) {
    findings.error(
      head.at,
      `After Code and Text, each column of the error table names a system; ${quoted(unknown)} does not.`,
    );
    return undefined;
  }
  const foreign = beyond(systemsIn(names.join(' ')), systems);
  if (foreign.length > 0)
    findings.warn(head.at, `The error table has a column for ${listed(foreign)}, which Op-Sys does not name.`);
  return names.map(systemsIn);
}

function splitCells(lines: readonly Line[], findings: Findings): ErrorRow[] {
  const rows: ErrorRow[] = [];
  let open: ErrorRow | undefined;
  for (const line of lines) {
    const cells = line.cells.map(({ text }) => text);
    const [first = line.text, ...others] = cells;
    if (cellsOf(line) && /^\d/.test(first)) {
      rows.push((open = { line, cells }));
    } else if (
      open?.cells.length === 2 &&
      open.line.trimmed &&
      line.tight &&
      (/[a-z]/.test(first) || (others.some((cell) => MARK.test(cell)) && !/^X?$/i.test(first))) &&
      !looksLikeErrorRow(line)
    ) {
      // A browser copies a text of two lines as two lines, the marks following the second.
      open.cells = [open.cells[0] ?? '', `${open.cells[1] ?? ''} ${first}`, ...others];
    } else if (cellsOf(line) && !MARK.test(first) && first !== '') {
      rows.push({ line, cells });
    } else if (line.kind === 'row' || /^(?:\d+(?: |$)|X(?: X)*$)/.test(line.text)) {
      const cause = 'it has lost its cells, or is broken across lines, so the system of each mark is lost';
      findings.error(line.at, `${quoted(line.text)} is no whole row of the error table: ${cause}. ${COPY_AGAIN}`);
    } else {
      open = undefined;
    }
  }
  return rows;
}
