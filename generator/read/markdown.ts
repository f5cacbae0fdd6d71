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
  this.parser = (document, file): Root => {
    const { prose, blocks } = separate(document.split('\n'));
    const tables = blocks.flatMap((block): [number, RootContent][] => {
      const nodes: RootContent[] =
        'rows' in block
          ? [{ type: 'table', children: block.rows }]
          : (file.data.readHtml as ReadHtml)(block.html.join('\n'), block.line - 1).children;
      return nodes.map((node) => [block.line, node]);
    });
    const pieces = Array.from({ length: Math.ceil(prose.length / PROSE_LINES) }, (_, index) =>
      prose.slice(index * PROSE_LINES, (index + 1) * PROSE_LINES),
    );
    const others = pieces.flatMap((piece) => {
      const tree = parseProse?.(piece.map(({ text }) => text).join('\n'), file) as Root;
      settle(tree, piece);
      return tree.children.map((node): [number, RootContent] => [node.position?.start.line ?? 0, node]);
    });
    return { type: 'root', children: [...tables, ...others].sort(([a], [b]) => a - b).map(([, node]) => node) };
  };
}

interface ProseLine {
  text: string;
  line: number;
}

type Block = { line: number } & ({ rows: TableRow[] } | { html: string[] });

/** Takes the tables and the code out of a page. What is left goes to remark in few calls, as each costs a set-up. */
function separate(lines: readonly string[]): { prose: ProseLine[]; blocks: Block[] } {
  const [prose, blocks]: [ProseLine[], Block[]] = [[], []];
  let fence: { mark: string; line: number } | undefined;
  let block: Block | undefined;
  let [bare, inList, openTables] = [false, false, 0];
  const addProse = (text: string, line: number): void => {
    if (text !== '' || prose.at(-1)?.text !== '') prose.push({ text, line });
    inList ||= /^\s*(?:[-*+]|\d+[.)])(?:\s|$)/.test(text);
  };
  const begin = (next: Block): Block => {
    // remark must not join a list before the table to one after it, and a heading with no text ends any list.
    if (inList) addProse('#', next.line);
    inList = false;
    addProse('', next.line);
    blocks.push(next);
    return next;
  };
  for (const [index, text] of lines.entries()) {
    const line = index + 1;
    const mark = /^\s*(`{3,}(?!.*`)|~{3,})/.exec(text.slice(0, 200))?.[1];
    if (fence) fence = mark?.startsWith(fence.mark) ? undefined : fence;
    else if (mark) fence = { mark, line };
    const isCode = fence !== undefined || mark !== undefined;
    // A table whose rows do not open with a pipe shows only by the dashes under its head.
    const opensWithPipe = /^\s*\|/.test(text);
    bare = !opensWithPipe && text.includes('|') && (bare || isDelimiterRow(lines[line] ?? ''));

    if (openTables > 0 || (!isCode && /^[ \t]*<table\b/i.test(text))) {
      if (openTables > 0 && block && 'html' in block) block.html.push(text);
      else block = begin({ html: [text], line });
      openTables = Math.max(openTables + text.split(/<table\b/i).length - text.split(/<\/table\b/i).length, 0);
    } else if (!isCode && (opensWithPipe || bare || isTabRow(text))) {
      const rows = opensWithPipe || bare ? (isDelimiterRow(text) ? [] : [pipeRow(text, line)]) : [tabRow(text, line)];
      if (block && 'rows' in block) block.rows.push(...rows);
      else block = begin({ rows, line });
    } else {
      block = undefined;
      addProse(isCode ? '' : proseLine(text, line), line);
    }
  }
  if (fence)
    throw new UnreadablePage(`This code block never ends, and would hide the rest. Add ${fence.mark}.`, fence.line);
  return { prose, blocks };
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
function settle(node: Nodes, piece: readonly ProseLine[]): void {
  if (node.position) {
    const [start, end] = [node.position.start, node.position.end].map(({ line, column }) => ({
      line: piece[line - 1]?.line ?? 1,
      column,
    }));
    node.position = start && end && { start, end };
  }
  if (node.type === 'text') node.value = plainText(node.value);
  if ('children' in node) for (const child of node.children) settle(child, piece);
}
