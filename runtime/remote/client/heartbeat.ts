/** The silence is measured in this many steps. */
const STEPS = 20;

export interface Listener {
  /** How many milliseconds of silence are too many just now. It is 0 while nothing is open. */
  limit(): number;
  ask(): void;
  onSilence(limit: number): void;
}

/** Asks a far side for signs of life, and tells when there are none. It keeps no process alive. */
export class Heartbeat {
  readonly #timer: NodeJS.Timeout;
  #silence = 0;

  /** `shortest` is the lowest limit that the listener gives. */
  constructor(shortest: number, listener: Listener) {
    const step = shortest / STEPS;
    let last = performance.now();
    this.#timer = setInterval(() => {
      const limit = listener.limit();
      const now = performance.now();
      // A step that comes much too late shows a delay of this process, in which it could neither ask nor hear.
      const elapsed = Math.min(now - last, 2 * step);
      last = now;
      this.#silence = limit === 0 ? 0 : this.#silence + elapsed;
      if (this.#silence > 1.5 * step) listener.ask();
      // The next step might come after the limit.
      if (limit > 0 && this.#silence > limit - step / 2) listener.onSilence(limit);
    }, step).unref();
  }

  noteSign(): void {
    this.#silence = 0;
  }

  stop(): void {
    clearInterval(this.#timer);
  }
}
