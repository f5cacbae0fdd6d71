import { SmfError } from './error.js';
import { FieldReader } from './field-reader.js';
import { HEADER_LENGTH } from './header.js';

/** Where one occurrence of a section lies in its record. */
export interface Span {
  readonly at: number;
  readonly length: number;
  /** The index of the occurrence of another section that led to this one. */
  readonly holder?: number;
}

/** Where all occurrences of a section lie, one after the other. `length` is that of each. */
export interface Extent extends Span {
  readonly name: string;
  readonly count: number;
  /** Each occurrence, if they differ in length or lie apart. `at` and `length` are then those of the first. */
  readonly spans?: readonly Span[];
}

/** Occurrences that are each found from the one before. They end after `count`, at `size`, or with no `next`. */
interface Chain {
  first: number;
  count?: number;
  size?: number;
  /** The length that an occurrence needs to hold its own length and pointer. */
  least: number;
  length: (at: number) => number;
  next?: (at: number) => number | undefined;
}

const ABSENT: Extent = { name: '', at: 0, length: 0, count: 0 };

/**
 * Finds the sections of one record for a generated decoder. Every extent that it gives lies within the record. An
 * operand that the record is too short to hold is `NaN`, and what depends on it is absent.
 */
export class RecordReader extends FieldReader {
  /** The extent of a section that the record does not have. */
  readonly absent: Extent = ABSENT;

  /** The extent of the record's own fields. They end with the record, or at `end` if that is sooner. */
  own(end = this.length): Extent {
    return { name: 'header', at: 0, length: end < this.length ? end : this.length, count: 1 };
  }

  /** A number that helps to locate a section. In a section that the record does not have, it is 0. */
  operand(extent: Span & { count?: number }, offset: number, length: number): number {
    if (extent.count === 0) return 0;
    return offset + length <= extent.length ? this.unsigned(extent.at + offset, length) : NaN;
  }

  /** A section's own length field, which is read before the section is known to lie within the record. */
  peek(at: number, length: number): number {
    return at >= 0 && at + length <= this.length ? this.unsigned(at, length) : Infinity;
  }

  /**
   * Checks where a section is said to be. It is absent if any of the three numbers is zero.
   *
   * @throws {SmfError} if it does not lie between the header and the record's end.
   */
  section(name: string, at: number, length: number, count: number): Extent {
    if (!at || !length || !count) return ABSENT;
    const isInside = at >= HEADER_LENGTH && length > 0 && count > 0 && at + length * count <= this.length;
    if (!isInside) throw this.#outside(name, at, length, count);
    return { name, at, length, count };
  }

  /** The section that the triplet at `at` locates: an offset of 4 bytes, then a length and a count of 2 each. */
  triplet(name: string, at: number): Extent {
    if (at + 8 > this.length) return ABSENT;
    return this.section(name, this.uint32(at), this.uint16(at + 4), this.uint16(at + 6));
  }

  /** @throws {SmfError} if the chain loops, leaves its size or the record, or has an occurrence that is too short. */
  chain(name: string, { first, count = Infinity, size = Infinity, least, length: lengthAt, next }: Chain): Extent {
    if (!first || !count || !size || Number.isNaN(lengthAt(first))) return ABSENT;
    const spans: Span[] = [];
    let total = 0;
    let at: number | undefined = first;
    while (at !== undefined && (count === Infinity ? total !== size : spans.length !== count)) {
      const length = lengthAt(at);
      if (length < least) throw damaged(`its ${name} section at byte ${at} has a length of ${length}`);
      if (!(at >= HEADER_LENGTH && at + length <= this.length)) throw this.#outside(name, at, length, 1);
      total += length;
      if (total > size) throw damaged(`its ${name} sections run beyond their size of ${size} bytes`);
      if (total > this.length) throw damaged(`its chain of ${name} sections loops`);
      spans.push({ at, length });
      at = next ? next(at) : at + length;
    }
    return extentOf(name, spans);
  }

  /** Joins what `locate` finds for each occurrence of another section. */
  gather(name: string, holders: Extent, locate: (holder: Span) => Extent): Extent {
    const spans: Span[] = [];
    for (const [holder, span] of this.each(holders, spanOf).entries()) {
      for (const { at, length } of this.each(locate(span), spanOf)) spans.push({ at, length, holder });
      if (spans.length > this.length) throw damaged(`it has more ${name} sections than bytes`);
    }
    return extentOf(name, spans);
  }

  /** The length of a section that runs to the record's end. */
  rest(at: number): number {
    return at <= this.length ? this.length - at : Infinity;
  }

  /** Refuses further occurrences of a section that has room for one, as they would be lost. */
  once(extent: Extent): Extent {
    if (extent.count <= 1) return extent;
    throw damaged(`it has ${extent.count} ${extent.name} sections, and the layout allows one`);
  }

  /** Reads each occurrence of a section. */
  each<Section>(extent: Extent, read: (record: RecordReader, span: Span) => Section): Section[] {
    const { at, length, count, spans } = extent;
    if (spans) return spans.map((span) => read(this, span));
    const sections: Section[] = [];
    for (let index = 0; index < count; index++) sections.push(read(this, { at: at + index * length, length }));
    return sections;
  }

  #outside(name: string, at: number, length: number, count: number): SmfError {
    const size = Number.isFinite(length) ? ` (${count} × ${length} bytes)` : '';
    const place = at < HEADER_LENGTH ? 'within its header' : `outside its ${this.length} bytes`;
    return damaged(`its ${name} section at byte ${at}${size} lies ${place}`);
  }
}

function spanOf(_record: RecordReader, span: Span): Span {
  return span;
}

function extentOf(name: string, spans: readonly Span[]): Extent {
  const [first] = spans;
  return first ? { name, at: first.at, length: first.length, count: spans.length, spans } : ABSENT;
}

function damaged(cause: string): SmfError {
  return new SmfError('damaged', 0, cause);
}
