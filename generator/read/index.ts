import type { Root } from 'mdast';
import { decodeText } from '../../runtime/core/encoding.js';
import { diagnostic, type Diagnostic } from './diagnostic.js';
import type { Source } from './source.js';
import { tooDeep } from './html-nesting.js';
import { MAX_PAGE_BYTES, UnreadablePage } from './limits.js';
import { readMarkdown } from './markdown.js';

/** `mayBePage`: it is no picture, PDF or README that merely lies among the pages. */
export type Reading = { tree: Root } | { failure: Diagnostic; mayBePage: boolean };

const HTML_START = /^\s*<(?:!doctype html|\?xml|!-- saved from|html|head|body|meta|div|main|nav|h1)\b/i;

/** The first stage: from the bytes of a page to its syntax tree. */
export async function read({ file, content }: Source): Promise<Reading> {
  let text: string | undefined;
  try {
    text = decodePage(content);
    // The libraries for HTML take 150 ms to load, so they are loaded only for it.
    if (/\.x?html?$/i.test(file) || (HTML_START.test(text) && !/^#+ /m.test(text)))
      return { tree: (await import('./html.js')).readHtml(text) };
    return {
      tree: readMarkdown(text, /^[ \t]*<table\b/im.test(text) ? (await import('./html.js')).readHtml : undefined),
    };
  } catch (thrown) {
    // Tags that the parser pairs otherwise than they seem to can still nest too deep for the stack.
    const error = thrown instanceof RangeError ? tooDeep(1) : thrown;
    if (!(error instanceof UnreadablePage)) throw error;
    const mayBePage = text === undefined ? /\.(?:md|markdown|txt|x?html?)$/i.test(file) : /field\s+name/i.test(text);
    return { failure: diagnostic('error', { file, line: error.line, column: 1 }, error.message), mayBePage };
  }
}

function decodePage(content: Source['content']): string {
  const bytes = typeof content === 'string' ? new TextEncoder().encode(content) : content;
  if (bytes.length > MAX_PAGE_BYTES) {
    throw new UnreadablePage(`The file is larger than ${MAX_PAGE_BYTES / 2 ** 20} MiB, which is the limit. Split it.`);
  }
  const text = decodeText(bytes);
  if (text?.startsWith('%PDF') ?? bytes[0] === 0x25)
    throw new UnreadablePage('This is a PDF. Copy the text of the page into a file, or save the page as HTML.');
  if (text === undefined)
    throw new UnreadablePage('This is no text in UTF-8, UTF-16 or Windows-1252. Save it as UTF-8.');
  if (/^(?:From:.*\n(?:.*\n){0,5})?MIME-Version:/.test(text.slice(0, 2000)))
    throw new UnreadablePage('This is a web archive. Save the page as "HTML only".');
  return text;
}
