import type { Batch } from './batch.js';
import type { Framing } from './cursor.js';
import { Input, type SmfSource } from './input.js';
import { scan } from './scan.js';
import type { Skip } from './walker.js';

/** The most skips of one file that are listed. Further ones are only counted. */
const MAX_LISTED_SKIPS = 1000;

export interface DumpOptions {
  framing?: Framing | undefined;
  skipDamage?: boolean | undefined;
  /** Gets a sentence for what was skipped, as soon as that is known. */
  onDamage: (note: string) => void;
}

/** One file of a summary, a query, a report or an export. It says what it skips. */
export class Dump {
  readonly file: string;
  readonly input: Input;
  readonly options: DumpOptions;
  readonly skipped: Skip[] = [];
  skippedBytes = 0;

  constructor(file: string, source: SmfSource, options: DumpOptions) {
    this.file = file;
    this.input = new Input(source);
    this.options = options;
  }

  async *batches(): AsyncGenerator<Batch> {
    const { framing, skipDamage, onDamage } = this.options;
    const onSkip = skipDamage ? (skip: Skip) => this.skip(skip) : undefined;
    try {
      yield* scan(this.input, false, { framing, onSkip });
    } finally {
      const hasUnlisted = this.skipped.length === MAX_LISTED_SKIPS;
      if (hasUnlisted) onDamage(`${this.file}: skipped ${this.skippedBytes} bytes in all.`);
    }
  }

  skip(skip: Skip): void {
    this.skippedBytes += skip.length;
    if (this.skipped.length === MAX_LISTED_SKIPS) return;
    this.skipped.push(skip);
    this.options.onDamage(`${this.file}: skipped ${skip.length} bytes at offset ${skip.offset}: ${skip.cause}.`);
  }
}
