// An error table whose cells are separated by spaces. Its empty cells are invisible, so a mark is given to a system
// only where the spacing leaves no doubt.
import { quoted } from '../../../runtime/core/wording.js';
import { COPY_AGAIN, type Findings } from './findings.js';
import { squeezed, type Line } from './lines.js';
import type { Part } from './outline.js';
import { SYSTEM } from './systems.js';

/** A row as text: its code, its text, and one cell for each system. */
export interface ErrorRow {
  line: Line;
  cells: string[];
}

interface SpacedRow {
  line: Line;
  code: string;
  text: string;
  /** The line that holds the marks, cut where they and the spaces before them begin. */
  before: string;
  tail: string;
}

/** A way to turn a row's tail into one cell a system. `undefined`: this way does not explain the row. */
type Reading = (row: SpacedRow) => string[] | undefined;

export function splitSpacedErrors({ opener, lines }: Part, columns: number, findings: Findings): ErrorRow[] {
  const rows = joinLines(lines, columns, findings);
  const readings = [byPlaceholders(columns), byAlignment(opener), byEqualGaps(opener, columns)];
  const certain = (row: SpacedRow): string[] | undefined => {
    const count = row.tail.match(/X/gi)?.length ?? 0;
    return count === 0 || count >= columns
      ? Array.from({ length: Math.max(count, columns) }, () => (count ? 'X' : ''))
      : undefined;
  };
  // One reading must explain the whole table: a single row can line up by chance.
  const reading = readings.find((it) => rows.every((row) => it(row) !== undefined));
  return rows.flatMap((row) => {
    const marks = certain(row) ?? reading?.(row);
    if (marks) return [{ line: row.line, cells: [row.code, row.text, ...marks] }];
    const cause = 'its cells are separated by spaces and the empty ones are lost';
    findings.error(
      row.line.at,
      `It cannot be told which system error ${row.code} is marked for: ${cause}. ${COPY_AGAIN}`,
    );
    return [];
  });
}

function joinLines(lines: readonly Line[], columns: number, findings: Findings): SpacedRow[] {
  const rows: SpacedRow[] = [];
  let open: SpacedRow | undefined;
  for (const line of lines) {
    const { before, tail } = columns > 0 ? cutMarks(line.raw) : { before: line.raw, tail: '' };
    const [, code, text = ''] = /^(\d+)(?: (.*))?$/.exec(squeezed(before)) ?? [];
    const hasMarks = /X/i.test(tail);
    const isUnfinished = open && (!open.text.endsWith('.') || (columns > 0 && !/X/i.test(open.tail)));
    if (code !== undefined) {
      rows.push((open = { line, code, text, before, tail }));
    } else if (open && isUnfinished && line.tight && before.trim() !== '' && !(hasMarks && /X/i.test(open.tail))) {
      Object.assign(open, { text: `${open.text} ${squeezed(before)}` }, hasMarks && { before, tail });
    } else if (hasMarks || (open && line.tight && !/^(?:Notes?\b|\*)/i.test(line.text))) {
      findings.error(
        line.at,
        `${quoted(line.text)} is no whole row of the error table: it is broken across lines. ${COPY_AGAIN}`,
      );
    } else {
      open = undefined;
    }
  }
  return rows;
}

function cutMarks(raw: string): { before: string; tail: string } {
  let start = raw.length;
  const isSpace = (index: number): boolean => raw.charAt(index).trim() === '';
  while (start > 0 && (isSpace(start - 1) || (/x/i.test(raw.charAt(start - 1)) && isSpace(start - 2)))) start--;
  return { before: raw.slice(0, start), tail: raw.slice(start) };
}

/** Each empty cell is a no-break space, and ordinary spaces separate. */
function byPlaceholders(columns: number): Reading {
  return ({ tail }) => {
    const cells = tail.split(' ').filter(Boolean);
    return cells.length === columns && cells.every((cell) => cell.length === 1)
      ? cells.map((cell) => cell.trim())
      : undefined;
  };
}

/** Each mark stands under the name of its system. */
function byAlignment(head: Line): Reading {
  const spans = [...head.raw.matchAll(new RegExp(SYSTEM, 'gi'))].map(
    ({ index, 0: name }) => [index, index + name.length] as const,
  );
  return ({ before, tail }) => {
    const marks = [...tail.matchAll(/X/gi)].map(({ index }) => before.length + index);
    const cells = spans.map(([start, end]) => (marks.some((at) => at >= start && at < end) ? 'X' : ''));
    return before.length < (spans[0]?.[0] ?? 0) && cells.filter(Boolean).length === marks.length ? cells : undefined;
  };
}

/** An editor has replaced each tab with the same number of spaces, more than one. */
function byEqualGaps(head: Line, columns: number): Reading {
  const gaps = head.raw.trim().match(/ {2,}/g) ?? [];
  const gap = gaps.length === columns + 1 && new Set(gaps).size === 1 ? gaps[0] : undefined;
  return ({ line, code, tail }) => {
    if (gap === undefined || !line.raw.startsWith(code + gap) || line.raw.startsWith(`${code + gap} `))
      return undefined;
    const cells = tail.trimEnd().split(gap).slice(1);
    const fits = cells.length <= columns && tail.startsWith(gap) && cells.every((cell) => /^X?$/i.test(cell));
    return fits ? Array.from({ length: columns }, (_, index) => cells[index] ?? '') : undefined;
  };
}
