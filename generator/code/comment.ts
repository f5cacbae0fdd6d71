// Turns text into comments. Page text enters them only here, after the templates have run, so no template can let it
// break out of one.
import { printable } from '../../runtime/core/wording.js';

const COMMENT_WIDTH = 112;

/** An @ at the start of a word would be a tag, and tags such as `@internal` change what the compiler does. */
const TAG_START = /(?<![\w\\])@/g;

/** A structure's `docs`: the body of one doc comment, or none. */
export type DocComment = [] | [string];

/** Makes text a doc comment. The tag is added here, since no text that a template gives can hold one. */
export function docComment(text: string, deprecated?: string): DocComment {
  const parts = text.trim() === '' ? [] : [docText(text)];
  if (deprecated !== undefined) parts.push(`@deprecated ${docText(deprecated)}`.trimEnd());
  return parts.length > 0 ? [parts.join('\n')] : [];
}

/** Puts a doc comment above a declaration that is given as text. */
export function withDocComment([body]: DocComment, declaration: string): string {
  if (body === undefined) return declaration;
  if (!body.includes('\n')) return `/** ${body} */\n${declaration}`;
  const lines = body.split('\n').map((line) => ` * ${line}`.trimEnd());
  return ['/**', ...lines, ' */', declaration].join('\n');
}

/** Makes text the body of a doc comment. */
function docText(text: string): string {
  return wrap(text).map(escapeDocLine).join('\n');
}

function escapeDocLine(line: string): string {
  const escaped = printable(line).replaceAll('*/', '*\\/').replace(TAG_START, '\\@');
  // A leading star or slash would merge with the star that begins each line of the comment.
  return escaped.replace(/^[*/]/, '\\$&');
}

/** Lines of `//` comments, each with its line end. A template may or may not have written the slashes itself. */
export function lineComments(text: string): string {
  if (text.trim() === '') return '';
  const withoutSlashes = text.replace(/^\/\/ ?/gm, '');
  const lines = wrap(withoutSlashes).map((line) => `// ${printable(line)}`.trimEnd());
  return `${lines.join('\n')}\n`;
}

/** Breaks text into lines that fit a comment, with at most one blank line in a row. */
function wrap(text: string): string[] {
  const paragraphs = text
    .trim()
    .replace(/\n{3,}/g, '\n\n')
    .split('\n');
  return paragraphs.flatMap(wrapParagraph);
}

function wrapParagraph(paragraph: string): string[] {
  const hangingIndent = paragraph.startsWith('- ') ? '  ' : '';
  const lines: string[] = [];
  let line = '';
  for (const word of paragraph.split(' ').filter(Boolean)) {
    if (line === '') {
      line = word;
    } else if (line.length + word.length < COMMENT_WIDTH) {
      line += ` ${word}`;
    } else {
      lines.push(line);
      line = hangingIndent + word;
    }
  }
  return [...lines, line];
}
