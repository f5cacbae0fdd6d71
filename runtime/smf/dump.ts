import type { Batch } from './batch.js';
import { Input } from './input.js';
import { scan } from './scan.js';
import type { Skip } from './walker.js';
import { printError } from '../cli/output.js';
import type { DumpFlags } from '../cli/smf/flags.js';
import { clearProgress, Progress } from '../cli/smf/progress.js';

/** The most skips of one file that are listed. Further ones are only counted. */
const MAX_LISTED_SKIPS = 1000;

/** One file that the command reads. It shows the progress, and says what it skips. */
export class Dump {
  readonly file: string;
  readonly input: Input;
  readonly skipped: Skip[] = [];
  skippedBytes = 0;
  readonly #flags: DumpFlags;

  constructor(file: string, flags: DumpFlags) {
    this.file = file;
    this.input = new Input(file === '-' ? process.stdin : file);
    this.#flags = flags;
  }

  async *batches(): AsyncGenerator<Batch> {
    const { framing, skipDamage } = this.#flags;
    const onSkip = skipDamage && ((skip: Skip) => this.skip(skip));
    const progress = new Progress(this.file, this.input);
    try {
      for await (const batch of scan(this.input, false, { framing, onSkip })) {
        progress.update();
        yield batch;
      }
    } finally {
      clearProgress();
      const hasUnlisted = this.skipped.length === MAX_LISTED_SKIPS;
      if (hasUnlisted) printError(`${this.file}: skipped ${this.skippedBytes} bytes in all.`);
    }
  }

  skip(skip: Skip): void {
    this.skippedBytes += skip.length;
    if (this.skipped.length === MAX_LISTED_SKIPS) return;
    this.skipped.push(skip);
    clearProgress();
    printError(`${this.file}: skipped ${skip.length} bytes at offset ${skip.offset}: ${skip.cause}.`);
  }
}
