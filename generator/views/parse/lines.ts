import type { Nodes, Root, TableRow } from 'mdast';
import type { Place } from '../../read/diagnostic.js';

/**
 * A page as the parser sees it: a flat list of lines. A copy from a browser or a PDF has lost its headings, bullets or
 * cell borders, so markup is only a hint and the words decide.
 */
export interface Line {
  kind: 'heading' | 'item' | 'row' | 'text';
  /** With single spaces; for a row, its cells joined. */
  text: string;
  /** With the spacing of the page. */
  raw: string;
  at: Place;
  /** No empty line stands before it. */
  tight: boolean;
  /** It is a further paragraph of a list's item, as the definition of a term is. */
  inItem: boolean;
  /** Empty unless it is a row. */
  cells: Cell[];
  /** For a row: empty cells may have been trimmed from its end. */
  trimmed: boolean;
  /** For a heading: 1 to 6. */
  depth: number;
}

export interface Cell {
  /** With single spaces. A cell of several lines keeps its line ends. */
  text: string;
  at: Place;
}

export function linesOf(tree: Root, file: string): Line[] {
  const lines: Line[] = [];
  let [lastLine, isApart] = [-1, false];
  const placeOf = (node: Nodes): Place => ({
    file,
    line: node.position?.start.line ?? Math.max(lastLine, 1),
    column: node.position?.start.column ?? 1,
  });
  const add = (kind: Line['kind'], raw: string, at: Place, more: Partial<Line> = {}): void => {
    const text = squeezed(raw);
    const tight = !isApart && at.line <= lastLine + 1;
    isApart = false;
    if (text !== '')
      lines.push({ kind, text, raw, at, tight, inItem: false, cells: [], trimmed: false, depth: 0, ...more });
    if (text !== '' || kind !== 'heading') lastLine = at.line;
  };
  const addRow = (row: TableRow, first: boolean): void => {
    const cells = row.children.map((cell) => ({ text: tidyCell(textOf(cell)), at: placeOf(cell) }));
    const raw = cells.map(({ text }) => text).join('\t');
    add('row', raw, placeOf(row), { cells, trimmed: row.data?.tabbed ?? false, ...(first ? {} : { tight: true }) });
  };
  const visit = (node: Nodes, placeInItem: 'first' | 'further' | undefined): void => {
    if (node.type === 'heading') {
      add('heading', textOf(node), placeOf(node), { depth: node.depth });
    } else if (node.type === 'table') {
      for (const [index, row] of node.children.entries()) addRow(row, index === 0);
      if (node.data?.closed) isApart = true;
    } else if (node.type === 'paragraph') {
      const start = placeOf(node);
      const end = node.position?.end.line ?? start.line;
      for (const [index, raw] of textOf(node).split('\n').entries()) {
        const at = index === 0 ? start : { file, line: Math.min(start.line + index, end), column: 1 };
        add(placeInItem === 'first' && index === 0 ? 'item' : 'text', raw, at, { inItem: placeInItem === 'further' });
      }
    } else if ('children' in node) {
      for (const [index, child] of node.children.entries())
        visit(child, node.type !== 'listItem' ? undefined : index === 0 ? 'first' : 'further');
    }
  };
  visit(tree, undefined);
  return lines;
}

function textOf(node: Nodes): string {
  if (node.type === 'break') return '\n';
  if ('value' in node) return node.value;
  return 'children' in node ? node.children.map(textOf).join('') : '';
}

function tidyCell(text: string): string {
  return text.split('\n').map(squeezed).filter(Boolean).join('\n');
}

/** Single spaces, and the plain hyphens and quotes that a word processor or a PDF may have replaced. */
export function squeezed(text: string): string {
  return text
    .replace(/[\u00ad\u200b\u2060\ufeff]/g, '')
    .replace(/[\u2010\u2011]/g, '-')
    .replace(/[\u2018\u2019]/g, "'")
    .replace(/[\u201c\u201d]/g, '"')
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim();
}

/** The cells of a row that has more than one with text in it. Any other line has to be read by its words. */
export function cellsOf(line: Line): Cell[] | undefined {
  return line.cells.some(({ text }, index) => index > 0 && text !== '') ? line.cells : undefined;
}

/** A piece of a line as if it were a cell. */
export function cellIn(line: Line, text: string): Cell {
  return { text, at: { ...line.at, column: line.at.column + Math.max(line.raw.indexOf(text), 0) } };
}

/** Natural's rule for a name is narrower, but pages do not always keep to it. */
export const NAME = String.raw`[#$@&]?[A-Z0-9][A-Z0-9#$@&/_.-]{0,63}`;

const WHOLE_NAME = new RegExp(`^${NAME}$`);

export function isName(text: string): boolean {
  return WHOLE_NAME.test(text) && /[A-Z]/.test(text) && !text.endsWith('.');
}
