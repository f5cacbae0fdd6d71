/** The far side allows 48, less what its actions and locks take. */
const MAX_OPEN = 24;

/** How many milliseconds the open searches may all stand still before a further one begins. */
const MAX_STANDSTILL = 100;

/**
 * Lets a program start any number of searches, of which only some are open on the far side at a time. If none of those
 * is being read, as in nested loops, waiting would never end. Then another begins, and the far side's own limit decides.
 */
export class SearchTurns {
  readonly #waiting = new Set<() => void>();
  #open = 0;
  #batchesAwaited = 0;
  #timer: NodeJS.Timeout | undefined;

  begin(): Promise<void> {
    if (this.#open < MAX_OPEN) {
      this.#open++;
      return Promise.resolve();
    }
    this.#timer ??= setInterval(() => {
      if (this.#batchesAwaited === 0) this.#admitNext();
    }, MAX_STANDSTILL);
    return new Promise((resolve) => this.#waiting.add(resolve));
  }

  async whileAwaiting<Batch>(batch: Promise<Batch>): Promise<Batch> {
    this.#batchesAwaited++;
    try {
      return await batch;
    } finally {
      this.#batchesAwaited--;
    }
  }

  end(): void {
    this.#open--;
    if (this.#open < MAX_OPEN) this.#admitNext();
  }

  #admitNext(): void {
    const [admit] = this.#waiting;
    if (!admit) return;
    this.#waiting.delete(admit);
    this.#open++;
    admit();
    if (this.#waiting.size > 0) return;
    clearInterval(this.#timer);
    this.#timer = undefined;
  }
}
