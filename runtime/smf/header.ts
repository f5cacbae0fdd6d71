// The fields of a record's header, read straight from the bytes. `at` is where the record's RDW stands.
import type { CodePage } from '../core/ebcdic.js';
import { packedDate } from '../core/records/dates.js';
import { HEADER_LENGTH, typeAt } from '../core/records/header.js';
import { FieldTextDecoder } from '../core/records/text.js';

/** What the header of every record says. */
export interface SmfHeader {
  /** Where its first RDW or length prefix stands in the file, counted after unpacking. */
  offset: number;
  /** 0 to 2047. For an extended header it is the real type, not 126. */
  type: number;
  /** 0 if it has none. */
  subtype: number;
  /** `YYYY-MM-DDTHH:MM:SS.hh`, the wall-clock time of the system that wrote it. */
  timestamp: string;
  systemId: string;
  /** Blank unless its type is known to have one. */
  jobName: string;
}

// The types of the records that open and close a dump.
export const DUMP_HEADER_TYPE = 2;
export const DUMP_TRAILER_TYPE = 3;

// The offsets of the header's fields, counted from the RDW.
const TIME_OFFSET = 6;
const DATE_OFFSET = 10;
const SYSTEM_ID_OFFSET = 14;

const ADDRESS_SPACE_TYPE = 30;

// A record of type 30 locates its identification section with a triplet: an offset, a length and a count.
const TRIPLET_OFFSET = 32;
const TRIPLET_LENGTH_OFFSET = 36;
const TRIPLET_COUNT_OFFSET = 38;
const TRIPLET_END = 40;

const SYSTEM_ID_LENGTH = 4;
const JOB_NAME_LENGTH = 8;
const EBCDIC_BLANK = 0x40;

const HUNDREDTHS_A_MINUTE = 6000;
const HUNDREDTHS_A_DAY = 8_640_000;
export const MILLISECONDS_A_DAY = 86_400_000;

/** The last packed date that proved valid. Dates repeat from record to record, so it is not unpacked again. */
let lastGoodDate = NaN;

/** Whether the bytes can be a header. The flags tell nothing: products set them as they like. */
export function isHeader(view: DataView, at: number): boolean {
  if (view.getUint32(at + TIME_OFFSET) > HUNDREDTHS_A_DAY) return false;
  const date = view.getInt32(at + DATE_OFFSET);
  if (date !== lastGoodDate && !unpackDate(date)) return false;
  lastGoodDate = date;
  // A block that is mistaken for a record has a date where the system id should be.
  const firstCharacter = view.getUint8(at + SYSTEM_ID_OFFSET);
  return firstCharacter === 0 || firstCharacter >= EBCDIC_BLANK;
}

/** A field that `isHeader` checks. */
export type HeaderField = 'date' | 'time' | 'system';

/** The fields for which `isHeader` refuses the bytes. It is apart from that function, which runs for every record. */
export function badFieldsAt(view: DataView, at: number): HeaderField[] {
  const fields: HeaderField[] = [];
  if (!unpackDate(view.getInt32(at + DATE_OFFSET))) fields.push('date');
  if (view.getUint32(at + TIME_OFFSET) > HUNDREDTHS_A_DAY) fields.push('time');
  const firstCharacter = view.getUint8(at + SYSTEM_ID_OFFSET);
  if (firstCharacter !== 0 && firstCharacter < EBCDIC_BLANK) fields.push('system');
  // A system id may be zeros, but with a date of zeros too, nothing shows that these bytes are a header.
  const isZeros = view.getInt32(at + DATE_OFFSET) === 0 && rawSystemIdAt(view, at) === 0;
  if (isZeros) fields.push('system');
  return fields;
}

export interface Day {
  /** `YYYY-MM-DD`. */
  iso: string;
  yyddd: number;
  /** The number of days since 1970. */
  number: number;
}

/** Reads a date in the packed decimal form `0cyydddF`, whose sign may also be C. Gives `undefined` for a bad one. */
function unpackDate(packed: number): Day | undefined {
  const iso = packedDate(packed);
  return iso === undefined ? undefined : dayOf(Date.parse(iso) / MILLISECONDS_A_DAY);
}

/** The day that lies a number of days after the start of 1970. */
function dayOf(number: number): Day {
  const date = new Date(number * MILLISECONDS_A_DAY);
  const year = date.getUTCFullYear();
  const dayOfYear = number - Date.UTC(year, 0, 0) / MILLISECONDS_A_DAY;
  return { iso: date.toISOString().slice(0, 10), yyddd: (year % 100) * 1000 + dayOfYear, number };
}

/** Hundredths of a second since local midnight. 24:00 gives 0, and `HeaderDecoder.day` then gives the next day. */
export function hundredthsAt(view: DataView, at: number): number {
  const hundredths = view.getInt32(at + TIME_OFFSET);
  return hundredths === HUNDREDTHS_A_DAY ? 0 : hundredths;
}

/** The system id's four bytes as one number, which is cheap to compare. */
export function rawSystemIdAt(view: DataView, at: number): number {
  return view.getInt32(at + SYSTEM_ID_OFFSET);
}

/** The offset of the job name by record type, for the types that have it at a fixed place. */
const JOB_NAME_OFFSETS = new Uint8Array(256);
for (const type of [4, 5, 6, 10, 14, 15, 16, 17, 18, 20, 25, 26, 34, 35, 40, 62, 63, 64, 67, 68, 69])
  JOB_NAME_OFFSETS[type] = 18;
for (const type of [60, 61, 65, 66]) JOB_NAME_OFFSETS[type] = 50;
JOB_NAME_OFFSETS[80] = 54;

/** The offset of a record's job name, or 0 if it has none. Type 30 has it first in its identification section. */
function jobNameOffset(view: DataView, at: number, length: number): number {
  const type = typeAt(view, at, length);
  const hasSection =
    type === ADDRESS_SPACE_TYPE &&
    length >= TRIPLET_END &&
    view.getUint16(at + TRIPLET_LENGTH_OFFSET) >= JOB_NAME_LENGTH &&
    view.getUint16(at + TRIPLET_COUNT_OFFSET) > 0;
  const offset = hasSection ? view.getUint32(at + TRIPLET_OFFSET) : (JOB_NAME_OFFSETS[type] ?? 0);
  return offset >= HEADER_LENGTH && offset + JOB_NAME_LENGTH <= length ? offset : 0;
}

const TWO_DIGITS = Array.from({ length: 100 }, (_, number) => String(number).padStart(2, '0'));
/** `SS.t` and `SS.hh` for each hundredth of a minute, made when first needed. */
const SECONDS = {
  1: new Array<string | undefined>(HUNDREDTHS_A_MINUTE),
  2: new Array<string | undefined>(HUNDREDTHS_A_MINUTE),
};

/** Writes a wall-clock time that is held as if it were UTC. */
export function timestampOf(milliseconds: number): string {
  return new Date(milliseconds).toISOString().slice(0, 'YYYY-MM-DDTHH:MM:SS.hh'.length);
}

/** Gives `SS.t` or `SS.hh`, cut and not rounded. */
function formatSeconds(hundredths: number, decimals: 1 | 2): string {
  const text = (hundredths / 100).toFixed(2).padStart('SS.hh'.length, '0');
  return text.slice(0, 'SS.'.length + decimals);
}

/** Reads the fields that take work to decode. Their values repeat, so it remembers them. */
export class HeaderDecoder {
  readonly #names: FieldTextDecoder;
  #packedDate = 0;
  #day: Day = { iso: '', yyddd: 0, number: 0 };
  #minute = -1;
  #minuteText = '';

  constructor(codePage: CodePage) {
    this.#names = FieldTextDecoder.of(codePage);
  }

  /** The record's day. A record stamped 24:00 belongs to the day after its date. */
  day(view: DataView, at: number): Day {
    const packed = view.getInt32(at + DATE_OFFSET);
    const isEndOfDay = view.getInt32(at + TIME_OFFSET) === HUNDREDTHS_A_DAY;
    if (packed !== this.#packedDate || isEndOfDay) this.#changeDay(packed, isEndOfDay);
    return this.#day;
  }

  #changeDay(packed: number, isEndOfDay: boolean): void {
    const day = unpackDate(packed) ?? this.#day;
    this.#day = isEndOfDay ? dayOf(day.number + 1) : day;
    // The day after is not remembered under this date.
    this.#packedDate = isEndOfDay ? 0 : packed;
    // The cached text of the minute includes the date.
    this.#minute = -1;
  }

  /** `YYYY-MM-DDTHH:MM:SS.t` with one decimal, cut and not rounded, or with two. */
  timestamp(view: DataView, at: number, decimals: 1 | 2): string {
    const { iso } = this.day(view, at);
    const hundredths = hundredthsAt(view, at);
    const minute = Math.floor(hundredths / HUNDREDTHS_A_MINUTE);
    if (minute !== this.#minute) {
      this.#minute = minute;
      this.#minuteText = `${iso}T${TWO_DIGITS[Math.floor(minute / 60)] ?? ''}:${TWO_DIGITS[minute % 60] ?? ''}:`;
    }
    const inMinute = hundredths % HUNDREDTHS_A_MINUTE;
    const cache = SECONDS[decimals];
    cache[inMinute] ??= formatSeconds(inMinute, decimals);
    return this.#minuteText + cache[inMinute];
  }

  systemId(view: DataView, at: number): string {
    return this.#names.decode(view, at + SYSTEM_ID_OFFSET, SYSTEM_ID_LENGTH);
  }

  jobName(view: DataView, at: number, length: number): string {
    const offset = jobNameOffset(view, at, length);
    return offset === 0 ? '' : this.#names.decode(view, at + offset, JOB_NAME_LENGTH);
  }
}
