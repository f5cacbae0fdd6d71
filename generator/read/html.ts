import type { Element, ElementContent, Root as HastRoot } from 'hast';
import type { Root, RootContent, TableCell, TableRow } from 'mdast';
import rehypeParse from 'rehype-parse';
import rehypeRemark, { type Options } from 'rehype-remark';
import { unified } from 'unified';
import { checkNesting } from './html-nesting.js';

declare module 'mdast' {
  interface TableData {
    /** It comes from HTML, so no cell of it can go on in the next line. */
    closed?: boolean;
  }
}

type Handler = NonNullable<Options['handlers']>[string];

const BLOCKS = /^(?:br|p|div|li|dd|dt|h\d|tr|pre)$/;
const SITE = /^(?:nav|navigation|navbar|navheader|navfooter|breadcrumbs?|sidebar|toc|footer|contentinfo)$/i;

/** Wider than any table of the manual, and a bound on what a false `colspan` costs. */
const MOST_COLUMNS = 50;

/**
 * rehype-remark's own tables pad every row to the longest and lose the cells' places. And pages use tables for their
 * layout too: a row that holds tables or headings, or is one cell of prose, gives up its content. A table of values does not.
 */
const table: Handler = (state, element) => {
  const nodes: RootContent[] = [];
  const spanned: number[] = [];
  const rows = rowsOf(element);
  const corner = rows[0]?.children.find(isElement);
  const listsValues = corner && !holds(corner, /^table$/) && /^(?:Value|Option)s?$/i.test(textOf(corner).trim());
  for (const row of rows) {
    const cells = row.children.filter(isElement);
    const isProse = cells.length === 1 && Number(cells[0]?.properties.colSpan) > 1;
    const last = nodes.at(-1);
    if (isProse || (!listsValues && holds(row, /^(?:table|h[12])$/)))
      for (const node of cells.flatMap((cell) => state.toFlow(state.all(cell)))) nodes.push(node);
    else if (last?.type === 'table') last.children.push(tableRow(row, cells, spanned));
    else nodes.push({ type: 'table', children: [tableRow(row, cells, spanned)], data: { closed: true } });
  }
  return nodes;
};

const processor = unified().use(rehypeParse).use(rehypeRemark, { handlers: { table }, document: false }).freeze();

/** Reads a page that a browser has saved. `linesBefore` is for a piece of HTML in the middle of another file. */
export function readHtml(html: string, linesBefore = 0): Root {
  checkNesting(html, linesBefore);
  const tree = processor.parse(html);
  withoutSite(tree);
  shift(tree, linesBefore);
  return processor.runSync(tree);
}

/** Drops comments, and the site's navigation around the page. */
function withoutSite(parent: HastRoot | Element): void {
  const isSite = ({ tagName, properties }: Element): boolean =>
    [tagName, properties.id, properties.role, properties.className].flat().some((name) => SITE.test(String(name)));
  parent.children = parent.children.filter(
    (node) => node.type !== 'comment' && !(isElement(node) && isSite(node) && !holds(node, /^(?:h1|table)$/)),
  );
  for (const child of parent.children) if (isElement(child)) withoutSite(child);
}

function shift(node: HastRoot | HastRoot['children'][number], lines: number): void {
  if (lines === 0) return;
  if (node.position)
    node.position = {
      start: { ...node.position.start, line: node.position.start.line + lines },
      end: { ...node.position.end, line: node.position.end.line + lines },
    };
  if ('children' in node) for (const child of node.children) shift(child, lines);
}

function rowsOf(element: Element): Element[] {
  return element.children.filter(isElement).flatMap((child) => (child.tagName === 'tr' ? [child] : rowsOf(child)));
}

/** `spanned` counts, for each column, the further rows that a cell above reaches into. Those places are empty. */
function tableRow(row: Element, cells: readonly Element[], spanned: number[]): TableRow {
  const children: TableCell[] = [];
  const add = (value: string, { position }: Element): number =>
    children.push({ type: 'tableCell', children: [{ type: 'text', value }], position });
  const skipSpanned = (): void => {
    for (let left; (left = spanned[children.length] ?? 0) > 0; add('', row)) spanned[children.length] = left - 1;
  };
  for (const cell of cells) {
    skipSpanned();
    const text = textOf(cell);
    for (let column = 0; column < Math.min(Number(cell.properties.colSpan) || 1, MOST_COLUMNS); column++) {
      if (children.length < MOST_COLUMNS) spanned[children.length] = (Number(cell.properties.rowSpan) || 1) - 1;
      // One mark across several systems counts for each.
      add(column === 0 || text.trim() === 'X' ? text : '', cell);
    }
  }
  skipSpanned();
  return { type: 'tableRow', children, position: row.position };
}

function textOf(node: ElementContent): string {
  if (node.type !== 'element') return node.value.replaceAll('\n', ' ');
  const text = /^(?:script|style)$/.test(node.tagName) ? '' : node.children.map(textOf).join('');
  return BLOCKS.test(node.tagName) ? `\n${text}\n` : /^t[dh]$/.test(node.tagName) ? `${text} ` : text;
}

function holds(element: Element, tag: RegExp): boolean {
  return element.children.some((child) => isElement(child) && (tag.test(child.tagName) || holds(child, tag)));
}

function isElement(node: { type: string }): node is Element {
  return node.type === 'element';
}
