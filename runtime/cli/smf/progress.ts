import { printable } from '../../core/wording.js';

const BAR_WIDTH = 30;
const MAX_NAME_LENGTH = 40;
const DEFAULT_COLUMNS = 80;
const CLEAR_LINE = '\r\u001B[K';

/** A line on the terminal that shows how much of a file has been read. */
export class ProgressBar {
  readonly #name: string;
  readonly #size: number;
  #shownPercent: number | undefined;

  constructor(file: string, size: number) {
    this.#name = printable(file).slice(-MAX_NAME_LENGTH);
    this.#size = size;
  }

  update(bytesRead: number): void {
    const share = Math.min(bytesRead / this.#size, 1);
    const percent = Math.floor(share * 100);
    if (percent === this.#shownPercent) return;
    this.#shownPercent = percent;
    const bar = '█'.repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, '░');
    // A line that wraps could not be cleared.
    const columns = process.stderr.columns || DEFAULT_COLUMNS;
    const line = `${bar} ${percent}% ${this.#name}`.slice(0, columns - 1);
    process.stderr.write(CLEAR_LINE + line);
  }

  stop(): void {
    process.stderr.write(CLEAR_LINE);
  }
}
