import type { Nodes, Root, RootContent, TableRow } from 'mdast';
import remarkParse from 'remark-parse';
import { unified, type Processor } from 'unified';
import { plainText } from './inline.js';
import { MAX_NESTING, UnreadablePage } from './limits.js';
import { isDelimiterRow, pipeRow, tabRow } from './rows.js';

/** Pages are seldom real Markdown, so remark finds only headings, lists and paragraphs. See also `plainText`. */
const DISABLED = [
  ...['blockQuote', 'codeFenced', 'codeIndented', 'definition', 'htmlFlow', 'setextUnderline', 'thematicBreak'],
  ...['attention', 'autolink', 'characterEscape', 'characterReference', 'codeText', 'hardBreakEscape', 'htmlText'],
  ...['labelEnd', 'labelStartImage', 'labelStartLink'],
];

/** remark slows down on a very long list or paragraph, so it gets prose in pieces of this many lines. */
const PROSE_LINES = 200;

const processor = unified()
  .use(remarkParse)
  .use(pageTables)
  .data('micromarkExtensions', [{ disable: { null: DISABLED } }])
  .freeze();

type ReadHtml = (html: string, linesBefore: number) => Root;

/** Reads a page of text or Markdown. Its inline content comes out as plain text. Converters leave some tables as HTML. */
export function readMarkdown(text: string, readHtml?: ReadHtml): Root {
  return processor.parse({ value: text, data: { readHtml } });
}

/** A unified plugin: rows with tabs and rows with pipes become the same `table` node, and remark reads the rest. */
function pageTables(this: Processor): undefined {
  const parseProse = this.parser;
  this.parser = (document, file): Root => ({
    type: 'root',
    children: splitRuns(document.split('\n')).flatMap((run): RootContent[] => {
      if ('rows' in run) return [{ type: 'table', children: run.rows }];
      if ('html' in run) return (file.data.readHtml as ReadHtml)(run.html.join('\n'), run.firstLine - 1).children;
      const source = run.prose.join('\n');
      if (source.trim() === '') return [];
      const prose = parseProse?.(source, file) as Root;
      settle(prose, run.firstLine - 1);
      return prose.children;
    }),
  });
}

type Run = { rows: TableRow[] } | { prose: string[]; firstLine: number } | { html: string[]; firstLine: number };

function splitRuns(lines: readonly string[]): Run[] {
  const runs: Run[] = [];
  let fence: { mark: string; line: number } | undefined;
  let [bare, openTables] = [false, 0];
  for (const [index, line] of lines.entries()) {
    const number = index + 1;
    const mark = /^\s*(`{3,}(?!.*`)|~{3,})/.exec(line.slice(0, 200))?.[1];
    if (fence) fence = mark?.startsWith(fence.mark) ? undefined : fence;
    else if (mark) fence = { mark, line: number };
    const isCode = fence !== undefined || mark !== undefined;

    const last = runs.at(-1);
    if (openTables > 0 || (!isCode && /^[ \t]*<table\b/i.test(line))) {
      if (openTables > 0 && last && 'html' in last) last.html.push(line);
      else runs.push({ html: [line], firstLine: number });
      openTables = Math.max(openTables + line.split(/<table\b/i).length - line.split(/<\/table\b/i).length, 0);
      continue;
    }
    // A table whose rows do not open with a pipe shows only by the dashes under its head.
    const opensWithPipe = /^\s*\|/.test(line);
    bare = !opensWithPipe && line.includes('|') && (bare || isDelimiterRow(lines[number] ?? ''));
    const inPipes = !isCode && (opensWithPipe || bare);
    if (inPipes || (!isCode && isTabRow(line))) {
      const rows = inPipes ? (isDelimiterRow(line) ? [] : [pipeRow(line, number)]) : [tabRow(line, number)];
      if (last && 'rows' in last) last.rows.push(...rows);
      else runs.push({ rows });
    } else {
      const prose = isCode ? '' : proseLine(line, number);
      if (last && 'prose' in last && last.prose.length < PROSE_LINES) last.prose.push(prose);
      else runs.push({ prose: [prose], firstLine: number });
    }
  }
  if (fence)
    throw new UnreadablePage(`This code block never ends, and would hide the rest. Add ${fence.mark}.`, fence.line);
  return runs;
}

function isTabRow(line: string): boolean {
  return line.includes('\t') && line.trim() !== '' && !/^\s*(?:#{1,6}\s|[-*+•◦▪]\s)/.test(line);
}

function proseLine(line: string, number: number): string {
  // A rule, an underline or a line of no-break spaces separates as an empty line does.
  if (!/[^\s*_=-]/.test(line)) return '';
  const text = line.replace(/^(\s*)(?:> ?)+/, '$1').replace(/^(\s*)[•◦▪]\s*/, '$1- ');
  const markers = /^(?:\s*(?:[-*+]|\d{1,9}[.)])\s)*\s*/.exec(text.slice(0, 20 * MAX_NESTING))?.[0] ?? '';
  const depth = markers.match(/[-*+.)]/g)?.length ?? 0;
  if (depth > 0 && markers.length > 2 * MAX_NESTING) {
    throw new UnreadablePage(
      `Lists nest more than ${MAX_NESTING} deep here, which is the limit. Flatten them.`,
      number,
    );
  }
  // remark wants an ordinary space after the mark of a heading or an item.
  return text.replace(/^\s*(?:#{1,6}|[-*+])\s/, (start) => start.replace(/[^\S\t]/g, ' '));
}

/** Moves a piece's positions to where it stands in the page, and strips its inline markup. */
function settle(node: Nodes, linesBefore: number): void {
  if (node.position) {
    const { start, end } = node.position;
    node.position = {
      start: { line: start.line + linesBefore, column: start.column },
      end: { line: end.line + linesBefore, column: end.column },
    };
  }
  if (node.type === 'text') node.value = plainText(node.value);
  if ('children' in node) for (const child of node.children) settle(child, linesBefore);
}
