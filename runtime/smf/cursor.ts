// The three framings: how to get from one logical record to the next. Nothing here changes the bytes, but `join`.
import { HEADER_LENGTH, isHeader } from './header.js';

/** Record descriptor words, the same in blocks, or Zowe's and z/OSMF's record mode. */
export type Framing = 'rdw' | 'bdw' | 'record';

/** Blocks come first, since a blocked file also walks cleanly as RDWs. */
export const FRAMINGS: readonly Framing[] = ['bdw', 'rdw', 'record'];

/** All that an RDW can say. SMF itself writes at most 32,760. */
export const MAX_RECORD = 0xffff;

/** The most bytes over which the segments of one record, or the padding before it, may be spread. */
export const MAX_SPREAD = 2 ** 20;

/** As `blockEnd`: the block's descriptor was lost to damage, so the next one has to be known by its looks. */
export const UNKNOWN = -Infinity;

/** The bytes at hand. `final`: the file has no more. */
export interface Window {
  readonly bytes: Uint8Array;
  readonly view: DataView;
  length: number;
  final: boolean;
}

/** `more`: the window is too short to tell. `end`: the data end in good order. Anything else is what is wrong. */
export type Step = 'record' | 'more' | 'end' | Flaw;
export type Flaw = 'cut' | 'block' | 'length' | 'header' | 'segment' | 'size';

const [WHOLE, FIRST, LAST] = [0, 1, 2];
const NULL_SEGMENT = -(2 ** 31);

/** `SMFEOFMARK` in EBCDIC, which stands after the last record of a live data set. */
const END_MARK = [0xe2, 0xd4, 0xc6, 0xc5, 0xd6, 0xc6, 0xd4, 0xc1, 0xd9, 0xd2];

const gathered = new DataView(new ArrayBuffer(HEADER_LENGTH));

export class Cursor {
  readonly window: Window;
  framing: Framing;
  /** Where the next descriptor stands. It moves only when a step gives a record. */
  position: number;
  /** Where the current block ends. Between blocks it is `position` or less. */
  blockEnd: number;
  /** Where the record of the last step begins, or where its flaw lies. */
  start = 0;
  /** The length of that record, with one RDW. */
  length = 0;
  /** The last place outside any block that the last step passed before its record began, if it passed one. */
  boundary: number | undefined;
  /** The last step got as far as a good header. */
  sawHeader = false;
  /** The last record's segments as pairs of start and end, if it has several. */
  segments: number[] | undefined;

  constructor(window: Window, framing: Framing, position: number, blockEnd = position) {
    this.window = window;
    this.framing = framing;
    this.position = position;
    this.blockEnd = blockEnd;
  }

  step(): Step {
    const { view, length: available } = this.window;
    const at = this.position;
    // The usual case, kept small so that it is inlined: a whole record, all of it at hand.
    if (at + HEADER_LENGTH <= available) {
      const word = view.getInt32(at);
      const length = this.framing === 'record' ? word + 4 : word & 0xffff ? 0 : word >> 16;
      const limit = this.framing === 'bdw' && this.blockEnd < available ? this.blockEnd : available;
      if (length >= HEADER_LENGTH && length <= MAX_RECORD && at + length <= limit && isHeader(view, at)) {
        this.start = at;
        this.length = length;
        this.position = at + length;
        this.segments = undefined;
        return 'record';
      }
    }
    return this.#stepWithCare();
  }

  /** Moves the last record's segments together, over the descriptors between them. */
  join(): void {
    const segments = this.segments ?? [];
    let end = this.start + 4;
    for (let index = 0; index < segments.length; index += 2) {
      const [from = 0, to = 0] = [segments[index], segments[index + 1]];
      if (from !== end) this.window.bytes.copyWithin(end, from, to);
      end += to - from;
    }
  }

  #stepWithCare(): Step {
    const { view, length: available, final } = this.window;
    const isBlocked = this.framing === 'bdw';
    const short = final ? 'cut' : 'more';
    const segments: number[] = [];
    let { position: at, blockEnd } = this;
    let length = 4;
    [this.sawHeader, this.boundary] = [false, undefined];
    for (;;) {
      const isFirst = segments.length === 0;
      if (isFirst) this.start = Math.min(at, available);
      if (isFirst && (!isBlocked || at >= blockEnd)) this.boundary = this.start;
      if (at - this.position > MAX_SPREAD) return 'size';
      if (at + 4 > available) return final && isFirst && at === available && blockEnd <= at ? 'end' : short;
      if (blockEnd === UNKNOWN && at + 4 + HEADER_LENGTH > available && !final) return 'more';
      if (isFirst && this.#isEndMark(at)) return at + 4 + END_MARK.length <= available ? 'end' : short;

      if (isBlocked && (blockEnd === UNKNOWN ? this.#looksLikeBlock(at) : at >= blockEnd)) {
        const size = blockSize(view, at);
        if (size < 4) return 'block';
        [blockEnd, at] = [at + size, at + 4];
        continue;
      }
      const word = view.getInt32(at);
      if (isBlocked && word < 0 && blockEnd !== UNKNOWN) {
        // A descriptor with its top bit set ends the block. But all EBCDIC letters have that bit, so after a false
        // length it shows too, and then there are records in what would be padding.
        if (blockEnd - this.position > MAX_SPREAD) return 'size';
        if (blockEnd > available) return short;
        if (word !== NULL_SEGMENT && holdsHeader(view, at, blockEnd)) return 'length';
        at = blockEnd;
        continue;
      }

      const [size, kind] = this.framing === 'record' ? [word + 4, WHOLE] : [word >>> 16, (word >>> 8) & 0xff];
      const overruns = isBlocked && blockEnd !== UNKNOWN && at + size > blockEnd;
      if (
        size < (kind === WHOLE ? HEADER_LENGTH : 4) ||
        overruns ||
        (this.framing !== 'record' && (kind > 3 || (word & 0xff) !== 0))
      )
        return 'length';
      if (isFirst !== (kind === WHOLE || kind === FIRST)) return 'segment';
      segments.push(at + 4, at + size);
      length += size - 4;
      if (length > MAX_RECORD) return 'size';
      if (!this.sawHeader && length >= HEADER_LENGTH) {
        if (at + size - (length - HEADER_LENGTH) > available) return short;
        if (!this.#hasHeader(segments)) return 'header';
        this.sawHeader = true;
      }
      at += size;
      if (at > available) return short;
      if (kind !== WHOLE && kind !== LAST) continue;
      if (!this.sawHeader) return 'length';
      [this.position, this.blockEnd, this.length, this.segments] = [
        at,
        blockEnd,
        length,
        kind === WHOLE ? undefined : segments,
      ];
      return 'record';
    }
  }

  /** The header itself may be spread over several segments. */
  #hasHeader(segments: readonly number[]): boolean {
    let filled = 4;
    for (let index = 0; index < segments.length; index += 2) {
      for (let from = segments[index] ?? 0; from < (segments[index + 1] ?? 0) && filled < HEADER_LENGTH; from++) {
        gathered.setUint8(filled++, this.window.view.getUint8(from));
      }
    }
    return isHeader(gathered, 0);
  }

  /** True also for as much of the mark as is at hand. */
  #isEndMark(at: number): boolean {
    const { bytes, length } = this.window;
    return (
      at + 4 < length && END_MARK.every((byte, index) => at + 4 + index >= length || bytes[at + 4 + index] === byte)
    );
  }

  #looksLikeBlock(at: number): boolean {
    const { view, length } = this.window;
    if (at + 8 > length || view.getUint16(at + 4) + 4 > blockSize(view, at)) return false;
    return at + HEADER_LENGTH > length || !isHeader(view, at);
  }
}

function holdsHeader(view: DataView, from: number, to: number): boolean {
  for (let at = from; at + HEADER_LENGTH <= to; at++)
    if (view.getUint16(at + 2) <= FIRST << 8 && isHeader(view, at)) return true;
  return false;
}

/** 15 bits and two zero bytes, or 31 bits after a set top bit. 0 for anything else. */
function blockSize(view: DataView, at: number): number {
  const word = view.getInt32(at);
  return word < 0 ? word & 0x7fffffff : word & 0xffff ? 0 : word >> 16;
}
