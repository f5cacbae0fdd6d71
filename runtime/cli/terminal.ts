// What the terminal allows: its width, and colour. A pipe or a file has no width, and gets no colour.

/** The parameters of the escape sequence for each style: bold cyan, and red. */
const STYLES = { head: '1;36', error: '31' };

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
