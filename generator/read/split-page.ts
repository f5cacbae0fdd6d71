import type { TableRow } from 'mdast';
import type { Stars } from './inline.js';
import { MAX_NESTING, UnreadablePage } from './limits.js';
import { isDelimiterRow, pipeRow, tabRow } from './rows.js';

export interface ProseLine {
  text: string;
  line: number;
}

/** A table that starts at `line`: its rows, or the lines of its HTML. */
export type TableBlock = { line: number } & ({ rows: TableRow[] } | { html: string[] });

/** Three or more backticks or tildes, which open or close a code block. */
const CODE_FENCE = /^\s*(`{3,}(?!.*`)|~{3,})/;
/** `- `, `* ` or `1. ` at the start of a line. */
const LIST_ITEM = /^\s*(?:[-*+]|\d+[.)])(?:\s|$)/;
/** The indentation and all list markers that open a line, as in `  - 1. `. */
const LIST_MARKERS = /^(?:\s*(?:[-*+]|\d{1,9}[.)])\s)*\s*/;
const HEADING_OR_BULLET = /^\s*(?:#{1,6}\s|[-*+•◦▪]\s)/;
/** One word, then at least two pipes: `DAYS | N3 | ...`. A sentence may hold pipes too, but further on. */
const ROW_WITHOUT_BORDER = /^\s*[^\s|]+\s*\|[^|]*\|/;
const HTML_TABLE_START = /^[ \t]*<table\b/i;

/**
 * Splits a page into tables and prose, and drops its code blocks. The prose stays in one list, so that it can go to
 * remark in few calls: each call costs a set-up.
 */
export function splitPage(lines: readonly string[], stars: Stars): { prose: ProseLine[]; tables: TableBlock[] } {
  const page = new PageBuilder();
  let openFence: { mark: string; line: number } | undefined;
  let inBorderlessTable = false;
  let followsPipeRow = false;
  let openHtmlTables = 0;
  for (const [index, text] of lines.entries()) {
    const line = index + 1;
    const mark = CODE_FENCE.exec(text.slice(0, 200))?.[1];
    if (mark && !openFence) openFence = { mark, line };
    else if (openFence && mark?.startsWith(openFence.mark)) openFence = undefined;
    const isCode = openFence !== undefined || mark !== undefined;

    // A table whose rows do not open with a pipe shows only by the dashes under its head.
    const opensWithPipe = /^\s*\|/.test(text);
    if (opensWithPipe || !text.includes('|')) inBorderlessTable = false;
    else inBorderlessTable ||= isDelimiterRow(lines[index + 1] ?? '');

    // Within a table, a row needs no pipe at its start.
    const continuesTable: boolean =
      followsPipeRow && ROW_WITHOUT_BORDER.test(text) && !text.includes('\t') && !HEADING_OR_BULLET.test(text);
    followsPipeRow = !isCode && (opensWithPipe || inBorderlessTable || continuesTable);

    if (openHtmlTables > 0 || (!isCode && HTML_TABLE_START.test(text))) {
      page.addHtml(text, line, openHtmlTables > 0);
      openHtmlTables = Math.max(openHtmlTables + changeInTableDepth(text), 0);
    } else if (isCode) {
      page.addProse('', line);
    } else if (followsPipeRow) {
      page.addRows(isDelimiterRow(text) ? [] : [pipeRow(text, line)], line);
    } else if (isTabRow(text) || (text.startsWith('*\t') && page.isInTableOfValues)) {
      page.addRows([tabRow(text, line, stars)], line);
    } else {
      page.addProse(toMarkdown(text, line), line);
    }
  }
  if (openFence) {
    const { mark, line } = openFence;
    throw new UnreadablePage(`This code block never ends, and would hide the rest. Add ${mark}.`, line);
  }
  return page;
}

class PageBuilder {
  readonly prose: ProseLine[] = [];
  readonly tables: TableBlock[] = [];
  #table: TableBlock | undefined;
  #hasListSinceTable = false;

  /** In such a table, a star before a tab is a value and no bullet. */
  get isInTableOfValues(): boolean {
    const head = this.#table && 'rows' in this.#table ? this.#table.rows[0] : undefined;
    const title = head?.children[0]?.children[0];
    return title?.type === 'text' && /^(?:Value|Option)s?$/i.test(title.value);
  }

  addProse(text: string, line: number): void {
    this.#table = undefined;
    const repeatsEmptyLine = text === '' && this.prose.at(-1)?.text === '';
    if (!repeatsEmptyLine) this.prose.push({ text, line });
    this.#hasListSinceTable ||= LIST_ITEM.test(text);
  }

  addRows(rows: TableRow[], line: number): void {
    if (this.#table && 'rows' in this.#table) this.#table.rows.push(...rows);
    else this.#startTable({ rows, line });
  }

  addHtml(text: string, line: number, continuesTable: boolean): void {
    if (continuesTable && this.#table && 'html' in this.#table) this.#table.html.push(text);
    else this.#startTable({ html: [text], line });
  }

  #startTable(table: TableBlock): void {
    // remark must not join a list before the table to one after it, and a heading with no text ends any list.
    if (this.#hasListSinceTable) this.addProse('#', table.line);
    this.#hasListSinceTable = false;
    this.addProse('', table.line);
    this.tables.push(table);
    this.#table = table;
  }
}

function changeInTableDepth(html: string): number {
  return html.split(/<table\b/i).length - html.split(/<\/table\b/i).length;
}

function isTabRow(text: string): boolean {
  return text.includes('\t') && text.trim() !== '' && !HEADING_OR_BULLET.test(text);
}

/** Rewrites a line of prose so that remark understands it. */
function toMarkdown(text: string, line: number): string {
  // The value * in a list would pass for a rule.
  if (/^\s*[-+] \*\s*$/.test(text)) return text.replace('*', '\\*');
  // A rule, an underline or a line of no-break spaces separates as an empty line does.
  if (!/[^\s*_=-]/.test(text)) return '';
  const unquoted = text.replace(/^(\s*)(?:> ?)+/, '$1');
  const markdown = unquoted.replace(/^(\s*)[•◦▪]\s*/, '$1- ');
  checkListNesting(markdown, line);
  // remark wants an ordinary space after the mark of a heading or an item.
  return markdown.replace(/^\s*(?:#{1,6}|[-*+])\s/, (start) => start.replace(/[^\S\t]/g, ' '));
}

function checkListNesting(text: string, line: number): void {
  const markers = LIST_MARKERS.exec(text.slice(0, 20 * MAX_NESTING))?.[0] ?? '';
  const isListItem = /[-*+.)]/.test(markers);
  // Each level of a list takes at least two columns.
  if (isListItem && markers.length > 2 * MAX_NESTING) {
    throw new UnreadablePage(`Lists nest more than ${MAX_NESTING} deep here, which is the limit. Flatten them.`, line);
  }
}
