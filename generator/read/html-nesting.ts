import { MAX_NESTING, UnreadablePage } from './limits.js';

/** Elements that have no content and no end tag. */
const VOID_ELEMENT = /^(?:area|base|br|col|embed|hr|img|input|link|meta|param|source|track|wbr)$/;

/** Elements that may lack their end tag, and the open ones that each then closes. */
const IMPLICITLY_CLOSES: Partial<Record<string, RegExp>> = {
  p: /^p$/,
  li: /^(?:li|p)$/,
  dd: /^(?:d[dt]|p)$/,
  dt: /^(?:d[dt]|p)$/,
  td: /^(?:t[dh]|p)$/,
  th: /^(?:t[dh]|p)$/,
  tr: /^(?:t[dhr]|p)$/,
  option: /^option$/,
};

const RAW_TEXT_ELEMENT = /^(?:script|style)$/;

/**
 * Throws if elements nest too deep. It runs before the parser, which takes quadratic time on deep nesting and then
 * overflows the stack.
 */
export function checkNesting(html: string, linesBefore: number): void {
  const open: string[] = [];
  // This matches the start of a comment or a tag: `<!--`, `<div` or `</div`.
  const tags = /<!--|<(\/?)([a-z][^\s/<>]{0,50})/gi;
  for (let match = tags.exec(html); match; match = tags.exec(html)) {
    const name = match[2]?.toLowerCase();
    const isEndTag = match[1] === '/';
    if (name === undefined) {
      tags.lastIndex = indexOfNext(/-->/g, html, tags.lastIndex);
    } else if (isEndTag) {
      if (open.includes(name)) open.length = open.lastIndexOf(name);
    } else if (RAW_TEXT_ELEMENT.test(name)) {
      tags.lastIndex = indexOfNext(new RegExp(`</${name}`, 'gi'), html, tags.lastIndex);
    } else if (!isLeaf(name, open)) {
      openElement(name, open);
      if (open.length > MAX_NESTING) throw nestingError(linesBefore + html.slice(0, match.index).split('\n').length);
    }
  }
}

/** Where a global pattern next matches, or else the end of the text. */
function indexOfNext(pattern: RegExp, text: string, from: number): number {
  pattern.lastIndex = from;
  return pattern.exec(text)?.index ?? text.length;
}

/** Whether an element adds no depth. Inside an SVG picture, only groups and further pictures count. */
function isLeaf(name: string, open: readonly string[]): boolean {
  if (VOID_ELEMENT.test(name)) return true;
  return open.includes('svg') && name !== 'g' && name !== 'svg';
}

function openElement(name: string, open: string[]): void {
  const closes = Object.hasOwn(IMPLICITLY_CLOSES, name) ? IMPLICITLY_CLOSES[name] : undefined;
  while (closes?.test(open.at(-1) ?? '')) open.pop();
  open.push(name);
}

export function nestingError(line: number): UnreadablePage {
  return new UnreadablePage(
    `Elements nest more than ${MAX_NESTING} deep, which is the limit. Save the page again.`,
    line,
  );
}
