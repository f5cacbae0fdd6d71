import type { Root } from 'mdast';
import { isError } from '../../runtime/core/built-ins.js';
import { decodeText } from '../../runtime/core/encoding.js';
import { findGarbledLine, UNKNOWN_CODE_PAGE } from './code-page.js';
import { diagnostic, type Diagnostic } from './diagnostic.js';
import type { Source } from './source.js';
import { nestingError } from './html-nesting.js';
import { keepsStars, type Stars } from './inline.js';
import { MAX_PAGE_BYTES, UnreadablePage } from './limits.js';
import { readMarkdown } from './markdown.js';

interface ReadPage {
  tree: Root;
  notes: Diagnostic[];
  /** Pairs of stars were taken as text, though they may be emphasis. */
  hasKeptStars: boolean;
}

/** `mayBePage` is false for a picture, PDF or README that merely lies among the pages. */
export type ReadResult = ReadPage | { failure: Diagnostic; mayBePage: boolean };

const HTML_START = /^\s*<(?:!doctype html|\?xml|!-- saved from|html|head|body|meta|div|main|nav|h1)\b/i;
const HTML_EXTENSION = /\.x?html?$/i;
const PAGE_EXTENSION = /\.(?:md|markdown|txt|x?html?)$/i;
const HTML_TABLE_START = /^[ \t]*<table\b/im;
const MARKDOWN_HEADING = /^#+ /m;
/** The mail headers that open an MHTML file. */
const WEB_ARCHIVE_START = /^(?:From:.*\n(?:.*\n){0,5})?MIME-Version:/;
const PERCENT_SIGN = 0x25;

/** The first stage: from the bytes of a page to its syntax tree. Without `stars`, the page shows what they mean. */
export async function read({ file, content }: Source, stars?: Stars): Promise<ReadResult> {
  let text: string | undefined;
  try {
    text = decodePage(content);
    return {
      tree: await parseText(text, file, stars),
      notes: noteGarbledText({ file, content }, text),
      hasKeptStars: stars === undefined && !isHtml(text, file) && keepsStars(text),
    };
  } catch (thrown) {
    // The stack can still overflow if the parser pairs tags differently from `checkNesting`.
    const error = isStackOverflow(thrown) ? nestingError(1) : thrown;
    if (!(error instanceof UnreadablePage)) throw error;
    const mayBePage = text === undefined ? PAGE_EXTENSION.test(file) : /field\s+name|record\s+types?\s+\d/i.test(text);
    return { failure: diagnostic('error', { file, line: error.line, column: 1 }, error.message), mayBePage };
  }
}

function noteGarbledText({ file, content }: Source, text: string): Diagnostic[] {
  const line = findGarbledLine(content, text);
  if (line === undefined) return [];
  const message = `${UNKNOWN_CODE_PAGE} All that is not ASCII comes out garbled. Save the page as UTF-8.`;
  return [diagnostic('note', { file, line, column: 1 }, message)];
}

function isStackOverflow(error: unknown): boolean {
  return isError(error) && error.name === 'RangeError' && error.message.includes('call stack');
}

function isHtml(text: string, file: string): boolean {
  return HTML_EXTENSION.test(file) || (HTML_START.test(text) && !MARKDOWN_HEADING.test(text));
}

async function parseText(text: string, file: string, stars: Stars | undefined): Promise<Root> {
  if (!isHtml(text, file) && !HTML_TABLE_START.test(text)) return readMarkdown(text, undefined, stars);
  // The libraries for HTML take 150 ms to load, so they are loaded only when needed.
  const { readHtml } = await import('./html.js');
  return isHtml(text, file) ? readHtml(text) : readMarkdown(text, readHtml, stars);
}

function decodePage(content: Source['content']): string {
  const bytes = typeof content === 'string' ? new TextEncoder().encode(content) : content;
  if (bytes.length > MAX_PAGE_BYTES) {
    throw new UnreadablePage(`The file is larger than ${MAX_PAGE_BYTES / 2 ** 20} MiB, which is the limit. Split it.`);
  }
  const text = decodeText(bytes);
  const isPdf = text === undefined ? bytes[0] === PERCENT_SIGN : text.startsWith('%PDF');
  if (isPdf)
    throw new UnreadablePage('This is a PDF. Copy the text of the page into a file, or save the page as HTML.');
  if (text === undefined)
    throw new UnreadablePage('This is no text in UTF-8, UTF-16 or Windows-1252. Save it as UTF-8.');
  if (WEB_ARCHIVE_START.test(text.slice(0, 2000)))
    throw new UnreadablePage('This is a web archive. Save the page as "HTML only".');
  return text;
}
