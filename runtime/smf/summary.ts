import type { Batch } from './batch.js';
import type { Framing } from './cursor.js';
import type { CodePage } from '../core/ebcdic.js';
import { MAX_TYPE, subtypeAt, typeAt } from '../core/records/header.js';
import {
  DUMP_HEADER_TYPE,
  DUMP_TRAILER_TYPE,
  HeaderDecoder,
  hundredthsAt,
  rawSystemIdAt,
  timestampOf,
} from './header.js';
import { DECODED_TYPES, isSignature, typeName } from './type-names.js';

export interface TypeTotal {
  type: number;
  subtype: number;
  name: string;
  records: number;
  bytes: number;
  decoder: 'yes' | 'no';
}

export interface Summary {
  /** More than one where dumps of different framings were joined. */
  framings: Framing[];
  records: number;
  bytes: number;
  /** Blank ids are left out, and so are those of signature records. */
  systems: string[];
  /** The earliest and latest time of the data, or `''`. Types 2 and 3 are left out: they tell when the dump was made. */
  from: string;
  to: string;
  /** The latest time of a dump header or trailer, or `''`. */
  dumped: string;
  types: TypeTotal[];
  /** Equal intervals from `from` to `to`. */
  timeline: { from: string; records: number }[];
}

const HUNDREDTHS_A_MINUTE = 6000;
const MINUTES_A_DAY = 1440;

/** The lengths in minutes that a timeline's intervals can have. Longer ones are a multiple of the last. */
const INTERVALS = [1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720, 1440];
const MAX_INTERVALS = 12;

/** The most minutes that are counted apart. Beyond it only days are, so that memory does not grow with the dump. */
const MAX_SLOTS = 200_000;

/** Counts the records of a dump without building them. */
export class SummaryBuilder {
  readonly #decoder: HeaderDecoder;
  readonly #decodedTypes: readonly number[];
  readonly #framings = new Set<Framing>();
  readonly #systems = new Set<string>();
  readonly #totals = Array.from({ length: MAX_TYPE + 1 }, (): TypeTotal[] => []);
  /** Records by the first minute of their slot, counted from 1970. */
  #slots = new Map<number, number>();
  #slotMinutes = 1;
  /** These three times are in hundredths of a second since 1970. */
  #from = Infinity;
  #to = -Infinity;
  #dumped = -Infinity;

  /** `ownTypes` are those for which the user has a decoder. */
  constructor(codePage: CodePage, ownTypes: readonly number[]) {
    this.#decodedTypes = [...DECODED_TYPES, ...ownTypes];
    this.#decoder = new HeaderDecoder(codePage);
  }

  add({ view, starts, lengths, count, bookmark }: Batch): void {
    this.#framings.add(bookmark.framing);
    // Neighbours mostly share their system and their minute, so both are looked up only when they change.
    let system = NaN;
    let minute = NaN;
    let recordsInMinute = 0;
    let from = this.#from;
    let to = this.#to;
    for (let index = 0; index < count; index++) {
      const at = starts[index] ?? 0;
      const length = lengths[index] ?? 0;
      const type = typeAt(view, at, length);
      const subtype = subtypeAt(view, at, length);
      const total = this.#totalOf(type, subtype);
      total.records++;
      total.bytes += length;
      // A signature has the system id DUMY, and its time is neither that of an event nor that of the dump.
      if (type === DUMP_HEADER_TYPE && isSignature(type, subtype)) continue;
      const recordSystem = rawSystemIdAt(view, at);
      if (recordSystem !== system) {
        system = recordSystem;
        this.#systems.add(this.#decoder.systemId(view, at));
      }
      const day = this.#decoder.day(view, at).number;
      const hundredths = hundredthsAt(view, at);
      const time = day * MINUTES_A_DAY * HUNDREDTHS_A_MINUTE + hundredths;
      if (type === DUMP_HEADER_TYPE || type === DUMP_TRAILER_TYPE) {
        this.#dumped = Math.max(this.#dumped, time);
        continue;
      }
      if (time < from) from = time;
      if (time > to) to = time;
      const recordMinute = day * MINUTES_A_DAY + ((hundredths / HUNDREDTHS_A_MINUTE) | 0);
      if (recordMinute !== minute) {
        this.#addToSlot(minute, recordsInMinute);
        minute = recordMinute;
        recordsInMinute = 0;
      }
      recordsInMinute++;
    }
    this.#addToSlot(minute, recordsInMinute);
    this.#from = from;
    this.#to = to;
  }

  summary(): Summary {
    const types = this.#totals.flat();
    return {
      framings: [...this.#framings],
      records: types.reduce((sum, { records }) => sum + records, 0),
      bytes: types.reduce((sum, { bytes }) => sum + bytes, 0),
      systems: [...this.#systems].filter((system) => system !== '').sort(),
      from: timestamp(this.#from),
      to: timestamp(this.#to),
      dumped: timestamp(this.#dumped),
      types,
      timeline: this.#timeline(),
    };
  }

  #totalOf(type: number, subtype: number): TypeTotal {
    const subtypes = this.#totals[type] ?? [];
    let total = subtypes[subtype];
    if (total === undefined) {
      const decoder = this.#decodedTypes.includes(type) ? 'yes' : 'no';
      total = { type, subtype, name: typeName(type, subtype), records: 0, bytes: 0, decoder };
      subtypes[subtype] = total;
    }
    return total;
  }

  #addToSlot(minute: number, records: number): void {
    if (records === 0) return;
    const slot = Math.floor(minute / this.#slotMinutes) * this.#slotMinutes;
    this.#slots.set(slot, (this.#slots.get(slot) ?? 0) + records);
    if (this.#slotMinutes === 1 && this.#slots.size > MAX_SLOTS) this.#mergeSlotsIntoDays();
  }

  #mergeSlotsIntoDays(): void {
    const byMinute = this.#slots;
    this.#slots = new Map();
    this.#slotMinutes = MINUTES_A_DAY;
    for (const [minute, records] of byMinute) this.#addToSlot(minute, records);
  }

  #timeline(): Summary['timeline'] {
    if (this.#slots.size === 0) return [];
    const first = Math.floor(this.#from / HUNDREDTHS_A_MINUTE);
    const last = Math.floor(this.#to / HUNDREDTHS_A_MINUTE);
    const minInterval = Math.max((last - first) / (MAX_INTERVALS - 1), this.#slotMinutes);
    const wholeDays = Math.ceil(minInterval / MINUTES_A_DAY) * MINUTES_A_DAY;
    const interval = INTERVALS.find((minutes) => minutes >= minInterval) ?? wholeDays;
    const alignment = Math.min(interval, MINUTES_A_DAY);
    const origin = Math.floor(first / alignment) * alignment;
    const length = Math.floor((last - origin) / interval) + 1;
    const timeline = Array.from({ length }, (_, index) => ({
      from: timestamp((origin + index * interval) * HUNDREDTHS_A_MINUTE).slice(0, 'YYYY-MM-DDTHH:MM'.length),
      records: 0,
    }));
    for (const [slot, records] of this.#slots) {
      const entry = timeline[Math.floor((slot - origin) / interval)];
      if (entry) entry.records += records;
    }
    return timeline;
  }
}

function timestamp(hundredths: number): string {
  return Number.isFinite(hundredths) ? timestampOf(hundredths * 10) : '';
}
