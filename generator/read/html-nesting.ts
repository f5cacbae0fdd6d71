import { MAX_NESTING, UnreadablePage } from './limits.js';

const VOID = /^(?:area|base|br|col|embed|hr|img|input|link|meta|param|source|track|wbr)$/;

/** Elements that may lack their end tag, and the open ones that each then closes. */
const CLOSES: Partial<Record<string, RegExp>> = {
  p: /^p$/,
  li: /^(?:li|p)$/,
  dd: /^(?:d[dt]|p)$/,
  dt: /^(?:d[dt]|p)$/,
  td: /^(?:t[dh]|p)$/,
  th: /^(?:t[dh]|p)$/,
  tr: /^(?:t[dhr]|p)$/,
  option: /^option$/,
};

/** The parser takes quadratic time on deep nesting, and then overflows the stack, so the depth is measured first. */
export function checkNesting(html: string, linesBefore: number): void {
  const open: string[] = [];
  const tags = /<!--|<(\/?)([a-z][^\s/<>]{0,50})/gi;
  for (let match; (match = tags.exec(html));) {
    const name = match[2]?.toLowerCase() ?? '';
    const skipTo =
      name === '' ? /-->/g : !match[1] && /^(?:script|style)$/.test(name) ? new RegExp(`</${name}`, 'gi') : undefined;
    if (skipTo) {
      skipTo.lastIndex = tags.lastIndex;
      tags.lastIndex = skipTo.exec(html)?.index ?? html.length;
    } else if (match[1]) {
      if (open.includes(name)) open.length = open.lastIndexOf(name);
    } else if (!VOID.test(name) && !(open.includes('svg') && name !== 'g' && name !== 'svg')) {
      const closes = Object.hasOwn(CLOSES, name) ? CLOSES[name] : undefined;
      while (closes?.test(open.at(-1) ?? '')) open.pop();
      if (open.push(name) > MAX_NESTING) throw tooDeep(linesBefore + html.slice(0, match.index).split('\n').length);
    }
  }
}

export function tooDeep(line: number): UnreadablePage {
  return new UnreadablePage(
    `Elements nest more than ${MAX_NESTING} deep, which is the limit. Save the page again.`,
    line,
  );
}
