// Measures and wraps text by how wide it looks on a terminal, where a wide character takes two columns.

/** Gives the number of columns that a text takes. */
export type Measure = (text: string) => number;

let segmenter: Intl.Segmenter | undefined;

/** A way to measure these texts. string-width takes 30 ms to load, and most tables can do without it. */
export async function measureFor(texts: readonly string[]): Promise<Measure> {
  if (texts.every(isPlain)) return (text) => text.length;
  const { default: stringWidth } = await import('string-width');
  return stringWidth;
}

/** Breaks a text into lines of at most `width` columns: at blanks if it can, and otherwise between characters. */
export function wrap(text: string, width: number, measure: Measure): string[] {
  if (measure(text) <= width) return [text];
  const words = text.split(/( )/);
  const pieces = words.flatMap((word) => (measure(word) > width ? charactersOf(word) : word));
  const lines: string[] = [];
  let line = '';
  let used = 0;
  for (const piece of pieces) {
    const pieceWidth = measure(piece);
    const isFull = used > 0 && used + pieceWidth > width;
    if (isFull) {
      lines.push(line);
      line = '';
      used = 0;
    }
    // The break itself stands for one blank.
    if (isFull && piece === ' ') continue;
    line += piece;
    used += pieceWidth;
  }
  return line === '' ? lines : [...lines, line];
}

/** Whether each code unit of a text is one character of one column. */
function isPlain(text: string): boolean {
  return /^[ -~█]*$/.test(text);
}

/** The characters as a reader sees them, so that an accent stays with its letter. */
function charactersOf(word: string): string[] {
  if (isPlain(word)) return word.split('');
  segmenter ??= new Intl.Segmenter();
  return Array.from(segmenter.segment(word), ({ segment }) => segment);
}
