import type { Framing, Window } from './cursor.js';
import { HEADER_LENGTH } from '../core/records/header.js';

/** What it takes to read a batch again. Its numbers are offsets in the file. */
export interface Bookmark {
  framing: Framing;
  from: number;
  to: number;
  blockEnd: number;
  count: number;
}

/** Records are copied out in runs of this size: few copies, and a record that is kept holds on to little else. */
const RUN_BYTES = 2 ** 15;

/** An unbroken run of records in a window. It is valid until the next batch is asked for. */
export class Batch {
  readonly view: DataView;
  /** For each record, where it begins in `view`, and its length with one RDW. Only `count` entries are set. */
  readonly starts: Int32Array;
  readonly lengths: Int32Array;
  count = 0;
  /** The offset in the file at which `view` begins. */
  base = 0;
  bookmark: Bookmark = { framing: 'rdw', from: 0, to: 0, blockEnd: 0, count: 0 };
  readonly #window: Window;
  #run = new ArrayBuffer(0);
  #runStart = 0;
  #runEnd = 0;

  constructor(window: Window) {
    this.#window = window;
    this.view = window.view;
    const columnBytes = Math.ceil(window.bytes.length / HEADER_LENGTH) * Int32Array.BYTES_PER_ELEMENT;
    this.starts = new Int32Array(Buffer.allocUnsafeSlow(columnBytes).buffer);
    this.lengths = new Int32Array(Buffer.allocUnsafeSlow(columnBytes).buffer);
  }

  reset(base: number): void {
    this.base = base;
    this.count = 0;
    this.#runStart = 0;
    this.#runEnd = 0;
  }

  add(start: number, length: number): void {
    this.starts[this.count] = start;
    this.lengths[this.count] = length;
    this.count++;
  }

  /** Keeps the records from `from` up to `to`. */
  narrow(from: number, to: number): void {
    for (const column of [this.starts, this.lengths]) column.copyWithin(0, from, to);
    this.count = to - from;
  }

  reverse(): void {
    for (const column of [this.starts, this.lengths]) column.subarray(0, this.count).reverse();
  }

  /**
   * Gives `size` bytes of a record from its byte `skip` on, in memory that outlives the batch. The record's first
   * descriptor is replaced by the RDW of an unsegmented record.
   */
  copy(start: number, length: number, skip = 0, size = length): Uint8Array {
    if (start < this.#runStart || start + length > this.#runEnd) this.#copyRun(start, start + length);
    const bytes = new Uint8Array(this.#run, start - this.#runStart + skip, size);
    if (skip === 0) {
      bytes[0] = length >> 8;
      bytes[1] = length;
      bytes[2] = 0;
      bytes[3] = 0;
    }
    return bytes;
  }

  /** Copies a record out of the window, together with those that follow it in the direction of reading. */
  #copyRun(start: number, end: number): void {
    const isBackward = start < this.#runStart;
    this.#runStart = isBackward ? Math.max(Math.min(start, end - RUN_BYTES), 0) : start;
    this.#runEnd = Math.max(end, Math.min(this.#runStart + RUN_BYTES, this.#window.length));
    const run = Buffer.allocUnsafeSlow(this.#runEnd - this.#runStart);
    run.set(this.#window.bytes.subarray(this.#runStart, this.#runEnd));
    this.#run = run.buffer;
  }
}
