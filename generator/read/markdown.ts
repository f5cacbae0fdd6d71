import type { Nodes, Root, RootContent } from 'mdast';
import remarkParse from 'remark-parse';
import { unified, type Processor } from 'unified';
import { plainText, starsOn, type Stars } from './inline.js';
import { splitPage, type ProseLine, type TableBlock } from './split-page.js';

/**
 * The Markdown constructs that remark must ignore. Pages are seldom real Markdown, so it finds only headings, lists and
 * paragraphs. `plainText` handles inline markup.
 */
const DISABLED_CONSTRUCTS = [
  ...['blockQuote', 'codeFenced', 'codeIndented', 'definition', 'htmlFlow', 'setextUnderline', 'thematicBreak'],
  ...['attention', 'autolink', 'characterEscape', 'characterReference', 'codeText', 'hardBreakEscape', 'htmlText'],
  ...['labelEnd', 'labelStartImage', 'labelStartLink'],
];

/** remark slows down on a very long list or paragraph, so it gets prose in chunks of this many lines. */
const MAX_CHUNK_LINES = 200;

const processor = unified()
  .use(remarkParse)
  .use(pageTables)
  .data('micromarkExtensions', [{ disable: { null: DISABLED_CONSTRUCTS } }])
  .freeze();

type ReadHtml = (html: string, linesBefore: number) => Root;

/**
 * Reads a page of text or Markdown. Its inline content comes out as plain text. Converters leave some tables as
 * HTML.
 */
export function readMarkdown(text: string, readHtml?: ReadHtml, stars = starsOn(text)): Root {
  return processor.parse({ value: text, data: { readHtml, stars } });
}

interface NodeAtLine {
  line: number;
  node: RootContent;
}

/** A unified plugin: rows with tabs and rows with pipes become the same `table` node, and remark reads the rest. */
function pageTables(this: Processor): undefined {
  const parseProse = this.parser;
  this.parser = (document, file): Root => {
    const stars = file.data.stars as Stars;
    const { prose, tables } = splitPage(document.split('\n'), stars);
    const tableNodes = tables.flatMap((table) => nodesOfTable(table, file.data.readHtml as ReadHtml));
    const proseNodes = chunksOf(prose).flatMap((chunk): NodeAtLine[] => {
      const tree = parseProse?.(chunk.map(({ text }) => text).join('\n'), file) as Root;
      restoreLinesAndStripMarkup(tree, chunk, stars);
      return tree.children.map((node) => ({ line: node.position?.start.line ?? 0, node }));
    });
    const inPageOrder = [...tableNodes, ...proseNodes].sort((a, b) => a.line - b.line);
    return { type: 'root', children: inPageOrder.map(({ node }) => node) };
  };
}

function nodesOfTable(table: TableBlock, readHtml: ReadHtml): NodeAtLine[] {
  const { line } = table;
  if ('rows' in table) return [{ line, node: { type: 'table', children: table.rows } }];
  return readHtml(table.html.join('\n'), line - 1).children.map((node) => ({ line, node }));
}

function chunksOf(prose: readonly ProseLine[]): ProseLine[][] {
  const chunks: ProseLine[][] = [];
  for (let start = 0; start < prose.length; start += MAX_CHUNK_LINES) {
    chunks.push(prose.slice(start, start + MAX_CHUNK_LINES));
  }
  return chunks;
}

/** Turns line numbers within a chunk into those of the page, and strips inline markup. */
function restoreLinesAndStripMarkup(node: Nodes, chunk: readonly ProseLine[], stars: Stars): void {
  if (node.position) {
    const { start, end } = node.position;
    node.position = {
      start: { line: chunk[start.line - 1]?.line ?? 1, column: start.column },
      end: { line: chunk[end.line - 1]?.line ?? 1, column: end.column },
    };
  }
  if (node.type === 'text') node.value = plainText(node.value, stars);
  if ('children' in node) for (const child of node.children) restoreLinesAndStripMarkup(child, chunk, stars);
}
