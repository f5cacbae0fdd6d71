import { printable } from '../../core/wording.js';
import type { Batch } from '../../smf/batch.js';
import { Dump } from '../../smf/dump.js';
import { clearProgress, showProgress } from '../terminal.js';

const BAR_WIDTH = 30;
const MAX_NAME_LENGTH = 40;
const MEGABYTE = 1e6;

/** A file of this size gets its bar at once. A smaller one gets it only if the work turns out to be long. */
const LARGE_FILE = 64 * 2 ** 20;
const LONG_WORK_MILLISECONDS = 500;

/** A dump that shows on the terminal how much of it has been read. */
export class DumpWithProgress extends Dump {
  override async *batches(): AsyncGenerator<Batch> {
    try {
      for await (const batch of super.batches()) {
        if (process.stderr.isTTY) this.#show();
        yield batch;
      }
    } finally {
      clearProgress();
    }
  }

  #show(): void {
    const { file, consumed } = this.input;
    const isLong = (file?.size ?? 0) >= LARGE_FILE || performance.now() >= LONG_WORK_MILLISECONDS;
    if (!isLong) return;
    const amount = file ? barOf(Math.min(consumed / file.size, 1)) : `${Math.floor(consumed / MEGABYTE)} MB`;
    showProgress(`${amount} ${printable(this.file).slice(-MAX_NAME_LENGTH)}`);
  }
}

function barOf(share: number): string {
  const bar = '█'.repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, '░');
  return `${bar} ${Math.floor(share * 100)}%`;
}
