import type { Element, Root as HastRoot } from 'hast';
import type { Root } from 'mdast';
import rehypeParse from 'rehype-parse';
import rehypeRemark from 'rehype-remark';
import { unified } from 'unified';
import { hasDescendant, isElement } from './html-elements.js';
import { checkNesting } from './html-nesting.js';
import { convertTable } from './html-table.js';

/** A tag name, id, role or class that marks the site's navigation. */
const NAVIGATION_NAME = /^(?:nav|navigation|navbar|navheader|navfooter|breadcrumbs?|sidebar|toc|footer|contentinfo)$/i;

const processor = unified()
  .use(rehypeParse)
  .use(rehypeRemark, { handlers: { table: convertTable }, document: false })
  .freeze();

/** Reads a page that a browser has saved. `linesBefore` is for a piece of HTML in the middle of another file. */
export function readHtml(html: string, linesBefore = 0): Root {
  checkNesting(html, linesBefore);
  const tree = processor.parse(html);
  removeCommentsAndNavigation(tree);
  if (linesBefore !== 0) shiftLines(tree, linesBefore);
  return processor.runSync(tree);
}

function removeCommentsAndNavigation(parent: HastRoot | Element): void {
  parent.children = parent.children.filter((node) => (isElement(node) ? !isNavigation(node) : node.type !== 'comment'));
  for (const child of parent.children) if (isElement(child)) removeCommentsAndNavigation(child);
}

/** An element that holds a title or a table belongs to the page, whatever it is called. */
function isNavigation(element: Element): boolean {
  const { id, role, className } = element.properties;
  const names = [element.tagName, id, role, className].flat();
  return names.some((name) => NAVIGATION_NAME.test(String(name))) && !hasDescendant(element, /^(?:h1|table)$/);
}

function shiftLines(node: HastRoot | HastRoot['children'][number], lines: number): void {
  if (node.position) {
    const { start, end } = node.position;
    node.position = { start: { ...start, line: start.line + lines }, end: { ...end, line: end.line + lines } };
  }
  if ('children' in node) for (const child of node.children) shiftLines(child, lines);
}
