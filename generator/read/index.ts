import type { Root } from 'mdast';
import { decodeText } from '../../runtime/core/encoding.js';
import { diagnostic, type Diagnostic } from '../diagnostic.js';
import type { Source } from '../source.js';
import { MAX_PAGE_BYTES, UnreadablePage } from './limits.js';
import { readMarkdown } from './markdown.js';

/** The first stage: from the bytes of a page to its syntax tree. */
export function read({ file, content }: Source): { tree: Root } | { failure: Diagnostic } {
  try {
    return { tree: readMarkdown(decodePage(content)) };
  } catch (error) {
    if (!(error instanceof UnreadablePage)) throw error;
    return { failure: diagnostic('error', { file, line: error.line, column: 1 }, error.message) };
  }
}

function decodePage(content: Source['content']): string {
  const bytes = typeof content === 'string' ? new TextEncoder().encode(content) : content;
  if (bytes.length > MAX_PAGE_BYTES) {
    throw new UnreadablePage(`The file is larger than ${MAX_PAGE_BYTES / 2 ** 20} MiB, which is the limit. Split it.`);
  }
  const text = decodeText(bytes);
  if (text === undefined)
    throw new UnreadablePage('This is no text in UTF-8, UTF-16 or Windows-1252. Save it as UTF-8.');
  return text;
}
