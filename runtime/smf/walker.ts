import { Batch } from './batch.js';
import { Cursor, FRAMINGS, MAX_RECORD, MAX_SPREAD, type Flaw, type Framing, type Step, type Window } from './cursor.js';
import { dumpAt, nextRecord } from './detect.js';
import { SmfError } from './error.js';
import { otherFormat, notSmf } from './other-formats.js';

/** A stretch of a dump that held no good record, and was passed over. */
export interface Skip {
  offset: number;
  length: number;
  /** What is wrong at `offset`. */
  cause: string;
}

export interface WalkOptions {
  /** For messages. */
  name: string;
  framing: Framing | undefined;
  /** Asked at each flaw: gives the function to report a skip to, or nothing if the flaw is to end the walk. */
  skipper: () => ((skip: Skip) => void) | undefined;
}

/** A skip whose end is not found yet. `searched` is where in the window the search has got to. */
interface OpenSkip extends Omit<Skip, 'length'> {
  searched: number;
  report: (skip: Skip) => void;
}

/** The most that `append` takes at once. Smaller chunks measured slower, and larger ones no faster. */
export const CHUNK = 2 ** 20;

/** Judging a place can take three records: one that may have a false length, and two that confirm each other. */
const CAPACITY = 3 * (MAX_SPREAD + 2 * MAX_RECORD) + CHUNK;

const CAUSES: Record<Flaw | 'false', string> = {
  cut: 'the file ends inside a record or its block',
  block: 'a block descriptor is not valid',
  length: 'a record length is not valid',
  false: 'a record length is false, as it covers other records',
  header: 'a record has no valid time, date or system id',
  segment: 'the segments of a spanned record are out of order',
  size: `a record is longer than ${MAX_RECORD} bytes or spread over more than ${MAX_SPREAD}, which are the limits`,
};

export function newWindow(): Window {
  const { buffer } = Buffer.allocUnsafeSlow(CAPACITY);
  return { bytes: new Uint8Array(buffer), view: new DataView(buffer), length: 0, final: false };
}

/** Turns the bytes of a dump, however they are cut into chunks, into batches of whole records. */
export class Walker {
  /** The data have ended, in good order or in a skip. */
  done = false;
  readonly #options: WalkOptions;
  readonly #window = newWindow();
  readonly #batch = new Batch(this.#window);
  /** The offset in the file at which the window begins. */
  #base = 0;
  /** Absent before the first record is found. */
  #cursor: Cursor | undefined;
  #skip: OpenSkip | undefined;
  /** To be thrown if a skip from the very start finds no record. */
  #notSmf: SmfError | undefined;

  constructor(options: WalkOptions) {
    this.#options = options;
  }

  /** How many bytes have been appended. */
  get size(): number {
    return this.#base + this.#window.length;
  }

  append(chunk: Uint8Array): void {
    const window = this.#window;
    const used = this.#skip?.searched ?? this.#cursor?.position ?? 0;
    window.bytes.copyWithin(0, used, window.length);
    window.bytes.set(chunk, window.length - used);
    window.length += chunk.length - used;
    this.#base += used;
    if (this.#skip) this.#skip.searched = 0;
    else if (this.#cursor) [this.#cursor.position, this.#cursor.blockEnd] = [0, this.#cursor.blockEnd - used];
  }

  finish(): void {
    this.#window.final = true;
  }

  /** The batches in what has been appended. At a flaw it throws, after the records before it. */
  *batches(): Generator<Batch> {
    while (!this.done) {
      if (this.#skip && !this.#search(this.#skip)) return;
      const cursor = this.#cursor;
      if (!cursor) {
        if (this.#begin()) continue;
        return;
      }
      const outcome = this.#collect(cursor);
      if (this.#batch.count > 0) yield this.#batch;
      if (outcome === 'more') return;
      if (outcome === 'end') this.done = true;
      else if (outcome instanceof Cursor) this.#cursor = outcome;
      else this.#meet(outcome, cursor.start);
    }
  }

  /** The framings to try, the current one first. */
  #framings(): readonly Framing[] {
    const { framing } = this.#options;
    return framing ? [framing] : [...new Set([this.#cursor?.framing ?? 'bdw', ...FRAMINGS])];
  }

  #begin(): boolean {
    const { name, framing } = this.#options;
    const window = this.#window;
    const found = dumpAt(window, 0, this.#framings(), true);
    if (found instanceof Cursor) return Boolean((this.#cursor = found));
    if (found === 'more' || (window.length < MAX_RECORD && !window.final)) return false;

    const other = framing && dumpAt(window, 0, FRAMINGS);
    const kind =
      other instanceof Cursor
        ? `has the framing ${other.framing}, not ${framing ?? ''}. Leave the framing to be detected.`
        : otherFormat(window);
    if (kind !== undefined) throw new SmfError('format', 0, `${name} ${kind}`);
    // It may be a dump that is damaged at its very start, or so short that no header is whole.
    const later = nextRecord(window, 1, 2 * MAX_RECORD, this.#framings());
    if (later && !(later instanceof Cursor)) return false;
    const isStub = window.length < 26 && window.bytes[0] === 0;
    this.#notSmf = later || isStub ? undefined : new SmfError('format', 0, `${name} ${notSmf(window)}`);
    if (this.#notSmf && !this.#options.skipper()) throw this.#notSmf;
    this.#meet(isStub ? 'cut' : 'length', 0);
    return true;
  }

  /** Fills the batch, and says what stopped that. A cursor: a dump with another framing is joined on here. */
  #collect(cursor: Cursor): Step | 'false' | Cursor {
    const batch = this.#batch;
    const base = this.#base;
    batch.reset(base);
    const bookmark = {
      framing: cursor.framing,
      from: base + cursor.position,
      to: 0,
      blockEnd: base + cursor.blockEnd,
      count: 0,
    };
    const step = fill(cursor, batch);
    // A false length can also reach past the end of the file.
    const isFalse =
      step === 'cut' && cursor.sawHeader && nextRecord(this.#window, cursor.start + 5, Infinity, this.#framings());
    const outcome = isFalse ? 'false' : step === 'end' || cursor.sawHeader ? step : this.#judge(cursor, step);
    batch.bookmark = { ...bookmark, to: base + cursor.position, count: batch.count };
    return outcome;
  }

  /** No good header follows the last record, so far. It stays in the batch only if its own length is not to blame. */
  #judge(cursor: Cursor, step: Step): Step | 'false' | Cursor {
    const batch = this.#batch;
    const { boundary } = cursor;
    const joined =
      step === 'more' || boundary === undefined ? undefined : dumpAt(this.#window, boundary, this.#framings().slice(1));
    if (joined instanceof Cursor) return joined;
    const outcome = joined ?? step;
    if (batch.count === 0 || cursor.segments) return outcome;

    const last = batch.starts[batch.count - 1] ?? 0;
    const inside =
      outcome === 'more' ? { more: last } : nextRecord(this.#window, last + 5, cursor.position, this.#framings());
    if (!inside) return outcome;
    batch.count--;
    cursor.position = cursor.start = last;
    return inside instanceof Cursor ? 'false' : 'more';
  }

  #meet(flaw: Step | 'false', at: number): void {
    const [offset, cause] = [this.#base + at, CAUSES[flaw as Flaw]];
    const report = this.#options.skipper();
    if (report) {
      this.#skip = { offset, cause, searched: Math.min(at + 1, this.#window.length), report };
      return;
    }
    const [reason, finding] =
      flaw === 'cut' ? (['cut', 'is cut short'] as const) : (['damaged', 'is damaged'] as const);
    const remedy = 'Transfer it again, or skip the damage (onSkip, or esyctl smf --skip-damage).';
    throw new SmfError(reason, offset, `${this.#options.name} ${finding} at offset ${offset}: ${cause}. ${remedy}`);
  }

  /** Whether the skip is over and there is a record to go on from. */
  #search({ offset, cause, searched, report }: OpenSkip): boolean {
    const found = nextRecord(this.#window, searched, Infinity, this.#framings());
    if (found && !(found instanceof Cursor)) {
      this.#skip = { offset, cause, searched: found.more, report };
      return false;
    }
    if (!found && !this.#cursor && this.#notSmf) throw this.#notSmf;
    report({ offset, length: this.#base + (found?.position ?? this.#window.length) - offset, cause });
    [this.#skip, this.#cursor, this.done] = [undefined, found, !found];
    return !this.done;
  }
}

/** Adds records until a step gives none, or `most` are there. */
export function fill(cursor: Cursor, batch: Batch, most = Infinity): Step {
  while (batch.count < most) {
    const step = cursor.step();
    if (step !== 'record') return step;
    if (cursor.segments) cursor.join();
    batch.add(cursor.start, cursor.length);
  }
  return 'record';
}
