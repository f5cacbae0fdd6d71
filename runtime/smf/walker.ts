import { Batch } from './batch.js';
import { findCause, type Finding } from './causes.js';
import { Cursor, FRAMINGS, MAX_RECORD, MAX_SPREAD, type Framing, type Step, type Window } from './cursor.js';
import { CAUSES, damageError, type Damage } from './damage.js';
import { detectFraming, findNextRecord, findRecordInside } from './detect.js';
import type { SmfError } from '../core/records/error.js';
import { typeAt } from '../core/records/header.js';
import { DUMP_TRAILER_TYPE } from './header.js';
import { examineOpening } from './opening.js';
import { passPadding } from './padding.js';

/** A stretch of a dump that held no good record, and was passed over. */
export interface Skip {
  offset: number;
  length: number;
  /** What is wrong at `offset`. */
  cause: string;
}

type SkipHandler = (skip: Skip) => void;

export interface WalkOptions {
  /** For messages. */
  name: string;
  framing: Framing | undefined;
  /** Is called at each flaw. It gives the function to report the skip to, or nothing if the flaw is to end the walk. */
  getSkipHandler: () => SkipHandler | undefined;
}

/** A skip whose end is not found yet. `searched` is where in the window the search has got to. */
interface OpenSkip extends Omit<Skip, 'length'> {
  searched: number;
  report: SkipHandler;
}

/** What follows a trailer and may be padding. If it is not, it is `damage` at `offset`. */
interface OpenPadding {
  offset: number;
  searched: number;
  damage: Damage;
}

/** Why a batch ends. A cursor means that a dump with another framing is joined on there. */
type BatchEnd = Step | Damage | Cursor;

/** The most bytes that `append` takes at once. Smaller chunks measured slower, and larger ones no faster. */
export const MAX_CHUNK = 2 ** 20;

/** A window holds a chunk, empty blocks, a record that may have a false length, and two that confirm each other. */
const WINDOW_CAPACITY = 4 * (MAX_SPREAD + 2 * MAX_RECORD) + MAX_CHUNK;

export function newWindow(): Window {
  const { buffer } = Buffer.allocUnsafeSlow(WINDOW_CAPACITY);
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
  #padding: OpenPadding | undefined;
  /** The last thing read was a dump trailer. */
  #isAfterTrailer = false;
  /** The error to throw if a skip from the very start finds no record. */
  #notSmfError: SmfError | undefined;

  constructor(options: WalkOptions) {
    this.#options = options;
  }

  /** How many bytes have been appended. */
  get size(): number {
    return this.#base + this.#window.length;
  }

  /** Drops the bytes that have been dealt with from the window, and adds a chunk. */
  append(chunk: Uint8Array): void {
    const window = this.#window;
    const search = this.#skip ?? this.#padding;
    const used = search?.searched ?? this.#cursor?.position ?? 0;
    window.bytes.copyWithin(0, used, window.length);
    window.bytes.set(chunk, window.length - used);
    window.length += chunk.length - used;
    this.#base += used;
    if (search) {
      search.searched = 0;
    } else if (this.#cursor) {
      this.#cursor.position = 0;
      this.#cursor.blockEnd -= used;
    }
  }

  /** Notes that no more chunks will come. */
  finish(): void {
    this.#window.final = true;
  }

  /** Gives the batches in what has been appended. At a flaw it throws, after the records before it. */
  *batches(): Generator<Batch> {
    while (!this.done) {
      if (this.#padding) {
        const canGoOn = this.#continuePadding(this.#padding);
        if (!canGoOn) return;
      }
      if (this.#skip) {
        const hasFoundRecord = this.#continueSkip(this.#skip);
        if (!hasFoundRecord) return;
      }
      const cursor = this.#cursor;
      if (!cursor) {
        const hasStarted = this.#start();
        if (!hasStarted) return;
        continue;
      }
      const end = this.#readBatch(cursor);
      if (this.#batch.count > 0) yield this.#batch;
      if (end === 'more') return;
      if (end === 'end') this.done = true;
      else if (end instanceof Cursor) this.#cursor = end;
      else if (end !== 'record') {
        const canGoOn = this.#handleDamage(cursor, end);
        if (!canGoOn) return;
      }
    }
  }

  /** The framings to try, the current one first. */
  #framings(): readonly Framing[] {
    const { framing } = this.#options;
    return framing ? [framing] : [...new Set([this.#cursor?.framing ?? 'bdw', ...FRAMINGS])];
  }

  /** Sets the first cursor, or begins a skip. It gives false if that takes more bytes. */
  #start(): boolean {
    const opening = examineOpening(this.#window, this.#options);
    if (opening === 'more') return false;
    if (opening instanceof Cursor) {
      this.#cursor = opening;
      return true;
    }
    this.#notSmfError = opening.notSmfError;
    if (this.#notSmfError && !this.#options.getSkipHandler()) throw this.#notSmfError;
    this.#skipOrThrow(opening);
    return true;
  }

  /** Fills the batch, and says why it ends. */
  #readBatch(cursor: Cursor): BatchEnd {
    const batch = this.#batch;
    const base = this.#base;
    const from = base + cursor.position;
    const blockEnd = base + cursor.blockEnd;
    batch.reset(base);
    const step = fillBatch(cursor, batch);
    if (batch.count > 0) this.#isAfterTrailer = endsWithTrailer(batch);
    const end = this.#diagnose(cursor, step);
    batch.bookmark = { framing: cursor.framing, from, to: base + cursor.position, blockEnd, count: batch.count };
    return end;
  }

  /** Finds out what lies behind a step that gave no record. */
  #diagnose(cursor: Cursor, step: Step): BatchEnd {
    if (step === 'end') return step;
    if (cursor.sawHeader) {
      // A false length can also reach past the end of the file.
      const inside = step === 'cut' && findRecordInside(this.#window, cursor.start, Infinity, this.#framings());
      return inside ? 'falseLength' : step;
    }
    if (step === 'more' || cursor.boundary === undefined) return this.#verifyLastRecord(cursor, step);
    const otherFramings = this.#framings().slice(1);
    const joinedDump = detectFraming(this.#window, cursor.boundary, otherFramings);
    if (joinedDump instanceof Cursor) return joinedDump;
    return this.#verifyLastRecord(cursor, joinedDump ?? step);
  }

  /**
   * Takes the batch's last record back if its own length may be the reason why no good header follows it. Otherwise
   * the batch ends with `step`.
   */
  #verifyLastRecord(cursor: Cursor, step: Step): Step | Damage {
    const batch = this.#batch;
    if (batch.count === 0 || cursor.segments) return step;
    const lastStart = batch.starts[batch.count - 1] ?? 0;
    const inside = step === 'more' || findRecordInside(this.#window, lastStart, cursor.position, this.#framings());
    if (!inside) return step;
    batch.count--;
    cursor.start = lastStart;
    cursor.position = lastStart;
    return inside instanceof Cursor ? 'falseLength' : 'more';
  }

  /** Deals with what stopped the cursor. It gives false if that takes more bytes. */
  #handleDamage(cursor: Cursor, flaw: Damage): boolean {
    const { boundary } = cursor;
    const isInRecord = cursor.sawHeader || flaw === 'falseLength';
    if (this.#isAfterTrailer && !isInRecord && boundary !== undefined) {
      const damage = flaw === 'cut' ? flaw : 'afterTrailer';
      this.#padding = { offset: this.#base + boundary, searched: boundary, damage };
      return true;
    }
    const finding = findCause(cursor, flaw, this.#framings());
    if (finding === 'more') return false;
    this.#skipOrThrow(finding);
    return true;
  }

  /** Searches on for the end of the padding. It gives false if that takes more bytes, or if the data end there. */
  #continuePadding(padding: OpenPadding): boolean {
    const begin = padding.offset - this.#base;
    const found = passPadding(this.#window, begin, padding.searched, this.#framings());
    if (found === 'end') {
      this.done = true;
      return false;
    }
    if (found && 'resumeAt' in found) {
      padding.searched = found.resumeAt;
      return false;
    }
    this.#padding = undefined;
    this.#isAfterTrailer = false;
    if (found) this.#cursor = found;
    else this.#skipOrThrow({ damage: padding.damage, at: begin });
    return true;
  }

  /** Skips the damage or begins to, or throws if damage is not to be skipped. */
  #skipOrThrow({ damage, at, resume }: Finding): void {
    const offset = this.#base + at;
    const cause = CAUSES[damage];
    const report = this.#options.getSkipHandler();
    if (!report) throw damageError(this.#options.name, damage, offset);
    this.#isAfterTrailer = false;
    if (resume) {
      report({ offset, length: resume.position - at, cause });
      this.#cursor = resume;
      return;
    }
    // Long padding that proved to be damage begins before the window.
    const searched = Math.min(Math.max(at + 1, 0), this.#window.length);
    this.#skip = { offset, cause, searched, report };
  }

  /** Searches on for the end of a skip. It gives true if there is a record to go on from. */
  #continueSkip({ offset, cause, searched, report }: OpenSkip): boolean {
    const found = findNextRecord(this.#window, searched, Infinity, this.#framings());
    if (found && 'resumeAt' in found) {
      this.#skip = { offset, cause, searched: found.resumeAt, report };
      return false;
    }
    if (!found && !this.#cursor && this.#notSmfError) throw this.#notSmfError;
    const end = this.#base + (found?.position ?? this.#window.length);
    report({ offset, length: end - offset, cause });
    this.#skip = undefined;
    this.#cursor = found;
    this.done = !found;
    return !this.done;
  }
}

function endsWithTrailer({ view, starts, lengths, count }: Batch): boolean {
  return typeAt(view, starts[count - 1] ?? 0, lengths[count - 1] ?? 0) === DUMP_TRAILER_TYPE;
}

/** Adds records to a batch until a step gives none, or it holds `maxCount`. */
export function fillBatch(cursor: Cursor, batch: Batch, maxCount = Infinity): Step {
  while (batch.count < maxCount) {
    const step = cursor.step();
    if (step !== 'record') return step;
    if (cursor.segments) cursor.joinSegments();
    batch.add(cursor.start, cursor.length);
  }
  return 'record';
}
