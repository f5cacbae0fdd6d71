// Page text enters comments only through here, after the templates have run, so no template can let it out.
import { printable } from '../../runtime/core/wording.js';

const COMMENT_WIDTH = 112;

/** The body of a doc comment. */
export function docText(text: string): string {
  // An @ at the start of a word would be a tag, and tags such as @internal change what the compiler does.
  const safe = wrap(text).map((line) =>
    printable(line)
      .replaceAll('*/', '*\\/')
      .replace(/(?<![\w\\])@/g, '\\@'),
  );
  return safe.map((line) => line.replace(/^[*/]/, '\\$&')).join('\n');
}

/** Lines of `//` comments, each with its line end. A template may or may not have written the slashes itself. */
export function lineComments(text: string): string {
  if (text.trim() === '') return '';
  return wrap(text.replace(/^\/\/ ?/gm, ''))
    .map((line) => `${`// ${printable(line)}`.trimEnd()}\n`)
    .join('');
}

function wrap(text: string): string[] {
  const paragraphs = text
    .trim()
    .replace(/\n{3,}/g, '\n\n')
    .split('\n');
  return paragraphs.flatMap((paragraph) => {
    const lines: string[] = [];
    let line = '';
    for (const word of paragraph.split(' ').filter(Boolean)) {
      if (line !== '' && line.length + word.length >= COMMENT_WIDTH) {
        lines.push(line);
        line = paragraph.startsWith('- ') ? `  ${word}` : word;
      } else {
        line = line === '' ? word : `${line} ${word}`;
      }
    }
    return [...lines, line];
  });
}
