// What the terminal allows: its width, colour, and a line of progress. A pipe or a file has no width, and gets no colour.

/** The parameters of the escape sequence for each style: bold cyan, and red. */
const STYLES = { head: '1;36', error: '31' };
const CLEAR_LINE = '\r\u001B[K';
const DEFAULT_COLUMNS = 80;

/** The line of progress that the terminal shows. Whoever shows one clears it before the command ends. */
let shownLine: string | undefined;

/** The number of columns of standard output. It is `Infinity` unless that is a terminal which knows its size. */
export function terminalWidth(): number {
  const { isTTY, columns } = process.stdout;
  return isTTY && columns > 0 ? columns : Infinity;
}

/** Colours a text if the stream takes colour. The text must be printable already. */
export function styled(stream: NodeJS.WriteStream, style: keyof typeof STYLES, text: string): string {
  return takesColour(stream) ? `\u001b[${STYLES[style]}m${text}\u001b[0m` : text;
}

function takesColour(stream: NodeJS.WriteStream): boolean {
  const { NO_COLOR = '', TERM } = process.env;
  return stream.isTTY && NO_COLOR === '' && TERM !== 'dumb';
}

export function showProgress(text: string): void {
  // A line that wraps could not be cleared.
  const line = text.slice(0, (process.stderr.columns || DEFAULT_COLUMNS) - 1);
  if (line !== shownLine) process.stderr.write(CLEAR_LINE + line);
  shownLine = line;
}

/** Removes the line, so that something else can be printed. */
export function clearProgress(): void {
  if (shownLine !== undefined) process.stderr.write(CLEAR_LINE);
  shownLine = undefined;
}
