// The fields of a record's header, read straight from the bytes. `at` is where the record's RDW stands.
import { tableOf, type CodePage } from '../core/ebcdic.js';

/** With the RDW. Types 2 and 3 are no more than this. */
export const HEADER_LENGTH = 18;

const HUNDREDTHS_A_DAY = 8_640_000;
const HAS_SUBTYPE = 0x40;
const IS_EXTENDED = 0x60;

/** Dates repeat from record to record, so the last good one is not unpacked again. */
let lastGoodDate = NaN;

/** Whether the bytes can be a header. The flags tell nothing: products set them as they like. */
export function isHeader(view: DataView, at: number): boolean {
  const date = view.getInt32(at + 10);
  if (view.getUint32(at + 6) >= HUNDREDTHS_A_DAY || (date !== lastGoodDate && !unpackDate(date))) return false;
  lastGoodDate = date;
  // A block that is mistaken for a record has a date where the system id should be.
  const system = view.getUint8(at + 14);
  return system === 0 || system >= 0x40;
}

export interface Day {
  /** `YYYY-MM-DD`. */
  iso: string;
  yyddd: number;
  /** Since 1970. */
  number: number;
}

/** From `0cyydddF`; the sign may also be C. */
function unpackDate(packed: number): Day | undefined {
  const sign = packed & 0xf;
  if (packed >>> 28 !== 0 || (sign !== 0xf && sign !== 0xc)) return undefined;
  const digits = (packed >>> 4).toString(16);
  if (!/^\d+$/.test(digits)) return undefined;
  const year = 1900 + Math.floor(Number(digits) / 1000);
  const date = new Date(Date.UTC(year, 0, Number(digits) % 1000));
  if (date.getUTCFullYear() !== year) return undefined;
  return { iso: date.toISOString().slice(0, 10), yyddd: Number(digits) % 100_000, number: date.getTime() / 86_400_000 };
}

export function typeAt(view: DataView, at: number, length: number): number {
  const type = view.getUint8(at + 5);
  if (type !== 126 || length < 56 || (view.getUint8(at + 4) & IS_EXTENDED) !== IS_EXTENDED) return type;
  const extended = view.getUint16(at + 52);
  return extended <= MAX_TYPE ? extended : type;
}

export const MAX_TYPE = 2047;

export function subtypeAt(view: DataView, at: number, length: number): number {
  if (length < 24 || (view.getUint8(at + 4) & HAS_SUBTYPE) === 0) return 0;
  // Db2 statistics have a subtype of one byte.
  return view.getUint8(at + 5) === 100 ? view.getUint8(at + 22) : view.getUint16(at + 22);
}

/** Hundredths of a second since local midnight. */
export function hundredthsAt(view: DataView, at: number): number {
  return view.getInt32(at + 6);
}

const JOB_NAME_OFFSETS = new Uint8Array(256);
for (const type of [4, 5, 6, 10, 14, 15, 16, 17, 18, 20, 25, 26, 34, 35, 40, 62, 63, 64, 67, 68, 69])
  JOB_NAME_OFFSETS[type] = 18;
for (const type of [60, 61, 65, 66]) JOB_NAME_OFFSETS[type] = 50;
JOB_NAME_OFFSETS[80] = 54;

/** 0 if the record has none. Type 30 has it at the start of its identification section, which a triplet at 32 points to. */
function jobNameOffset(view: DataView, at: number, length: number): number {
  const type = typeAt(view, at, length);
  const hasSection = type === 30 && length >= 40 && view.getUint16(at + 36) >= 8 && view.getUint16(at + 38) > 0;
  const offset = hasSection ? view.getUint32(at + 32) : (JOB_NAME_OFFSETS[type] ?? 0);
  return offset >= HEADER_LENGTH && offset + 8 <= length ? offset : 0;
}

const TWO_DIGITS = Array.from({ length: 100 }, (_, number) => String(number).padStart(2, '0'));
/** `SS.t` and `SS.hh` for each hundredth of a minute, made when first needed. */
const SECONDS = { 1: new Array<string | undefined>(6000), 2: new Array<string | undefined>(6000) };
const NAME_SLOTS = 4096;

/** Reads the fields that take work to decode. Their values repeat, so it remembers them. */
export class HeaderDecoder {
  readonly #table: Uint8Array;
  readonly #nameBytes = new Int32Array(2 * NAME_SLOTS);
  readonly #names = new Array<string>(NAME_SLOTS).fill('');
  #packedDate = 0;
  #day: Day = { iso: '', yyddd: 0, number: 0 };
  #minute = -1;
  #minuteText = '';

  constructor(codePage: CodePage) {
    this.#table = tableOf(codePage);
  }

  day(view: DataView, at: number): Day {
    const packed = view.getInt32(at + 10);
    if (packed !== this.#packedDate)
      [this.#packedDate, this.#day, this.#minute] = [packed, unpackDate(packed) ?? this.#day, -1];
    return this.#day;
  }

  /** `YYYY-MM-DDTHH:MM:SS.t` with one decimal, cut and not rounded, or with two. */
  timestamp(view: DataView, at: number, decimals: 1 | 2): string {
    const { iso } = this.day(view, at);
    const hundredths = hundredthsAt(view, at);
    const minute = Math.floor(hundredths / 6000);
    if (minute !== this.#minute) {
      this.#minute = minute;
      this.#minuteText = `${iso}T${TWO_DIGITS[Math.floor(minute / 60)] ?? ''}:${TWO_DIGITS[minute % 60] ?? ''}:`;
    }
    const inMinute = hundredths % 6000;
    const seconds = (SECONDS[decimals][inMinute] ??= (inMinute / 100)
      .toFixed(2)
      .padStart(5, '0')
      .slice(0, 3 + decimals));
    return this.#minuteText + seconds;
  }

  systemId(view: DataView, at: number): string {
    return this.#name(view.getInt32(at + 14), 0);
  }

  jobName(view: DataView, at: number, length: number): string {
    const offset = jobNameOffset(view, at, length);
    return offset === 0 ? '' : this.#name(view.getInt32(at + offset), view.getInt32(at + offset + 4));
  }

  #name(high: number, low: number): string {
    const slot = Math.imul(high ^ Math.imul(low, 0x85ebca6b), 0x9e3779b1) >>> 20;
    if (this.#nameBytes[2 * slot] === high && this.#nameBytes[2 * slot + 1] === low) return this.#names[slot] ?? '';
    let [name, kept] = ['', ''];
    for (let shift = 56; shift >= 0; shift -= 8) {
      const code = this.#table[((shift >= 32 ? high : low) >>> (shift & 31)) & 0xff] ?? 0;
      name += String.fromCharCode(code);
      // A name is padded with blanks, and one that is not set is all zeros.
      if (code !== 0x20 && code !== 0) kept = name;
    }
    this.#nameBytes[2 * slot] = high;
    this.#nameBytes[2 * slot + 1] = low;
    return (this.#names[slot] = kept);
  }
}
