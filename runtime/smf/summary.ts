import type { Batch } from './batch.js';
import type { Framing } from './cursor.js';
import type { CodePage } from '../core/ebcdic.js';
import { HeaderDecoder, hundredthsAt, MAX_TYPE, subtypeAt, typeAt } from './header.js';
import { typeName } from './type-names.js';

export interface TypeTotal {
  type: number;
  subtype: number;
  name: string;
  records: number;
  bytes: number;
}

export interface Summary {
  /** More than one where dumps of different framings were joined. */
  framings: Framing[];
  records: number;
  bytes: number;
  systems: string[];
  /** The earliest and latest time of the data, or `''`. Types 2 and 3 are left out: they tell when the dump was made. */
  from: string;
  to: string;
  /** The latest time of a type 2 or 3, or `''`. */
  dumped: string;
  types: TypeTotal[];
  /** Equal intervals from `from` to `to`. */
  timeline: { from: string; records: number }[];
}

const HUNDREDTHS_A_MINUTE = 6000;

/** In minutes. A chart has intervals of one of these lengths, or of a multiple of the last. */
const INTERVALS = [1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720, 1440];
const MOST_INTERVALS = 12;

/** Beyond this many different minutes only days are told apart, so that memory does not grow with the dump. */
const MOST_SLOTS = 200_000;

/** Counts the records of a dump without building them. */
export class Tally {
  readonly #decoder: HeaderDecoder;
  readonly #framings = new Set<Framing>();
  readonly #systems = new Set<string>();
  readonly #totals = Array.from({ length: MAX_TYPE + 1 }, (): TypeTotal[] => []);
  /** Records by the first minute of their slot, counted from 1970. */
  #slots = new Map<number, number>();
  #slotMinutes = 1;
  /** In hundredths of a second since 1970. */
  #from = Infinity;
  #to = -Infinity;
  #dumped = -Infinity;

  constructor(codePage: CodePage) {
    this.#decoder = new HeaderDecoder(codePage);
  }

  add({ view, starts, lengths, count, bookmark }: Batch): void {
    this.#framings.add(bookmark.framing);
    // Neighbours mostly share their system and their minute, so both are looked up only when they change.
    let [system, minute, inMinute] = [NaN, NaN, 0];
    let [from, to] = [this.#from, this.#to];
    for (let index = 0; index < count; index++) {
      const at = starts[index] ?? 0;
      const length = lengths[index] ?? 0;
      const type = typeAt(view, at, length);
      const total = this.#totalOf(type, subtypeAt(view, at, length));
      total.records++;
      total.bytes += length;
      if (view.getInt32(at + 14) !== system) {
        system = view.getInt32(at + 14);
        this.#systems.add(this.#decoder.systemId(view, at));
      }
      const day = this.#decoder.day(view, at).number;
      const hundredths = hundredthsAt(view, at);
      const time = day * 1440 * HUNDREDTHS_A_MINUTE + hundredths;
      if (type === 2 || type === 3) {
        this.#dumped = Math.max(this.#dumped, time);
        continue;
      }
      if (time < from) from = time;
      if (time > to) to = time;
      const now = day * 1440 + ((hundredths / HUNDREDTHS_A_MINUTE) | 0);
      if (now !== minute) {
        this.#count(minute, inMinute);
        minute = now;
        inMinute = 0;
      }
      inMinute++;
    }
    this.#count(minute, inMinute);
    [this.#from, this.#to] = [from, to];
  }

  summary(): Summary {
    const types = this.#totals.flat();
    return {
      framings: [...this.#framings],
      records: types.reduce((sum, { records }) => sum + records, 0),
      bytes: types.reduce((sum, { bytes }) => sum + bytes, 0),
      systems: [...this.#systems].sort(),
      from: timestamp(this.#from),
      to: timestamp(this.#to),
      dumped: timestamp(this.#dumped),
      types,
      timeline: this.#timeline(),
    };
  }

  #totalOf(type: number, subtype: number): TypeTotal {
    const subtypes = this.#totals[type] ?? [];
    return (subtypes[subtype] ??= { type, subtype, name: typeName(type), records: 0, bytes: 0 });
  }

  #count(minute: number, records: number): void {
    if (records === 0) return;
    const slot = Math.floor(minute / this.#slotMinutes) * this.#slotMinutes;
    this.#slots.set(slot, (this.#slots.get(slot) ?? 0) + records);
    if (this.#slotMinutes > 1 || this.#slots.size <= MOST_SLOTS) return;
    const minutes = this.#slots;
    [this.#slots, this.#slotMinutes] = [new Map<number, number>(), 1440];
    for (const entry of minutes) this.#count(...entry);
  }

  #timeline(): Summary['timeline'] {
    if (this.#slots.size === 0) return [];
    const [first, last] = [this.#from, this.#to].map((time) => Math.floor(time / HUNDREDTHS_A_MINUTE)) as [
      number,
      number,
    ];
    const needed = Math.max((last - first) / (MOST_INTERVALS - 1), this.#slotMinutes);
    const interval = INTERVALS.find((minutes) => minutes >= needed) ?? Math.ceil(needed / 1440) * 1440;
    const origin = Math.floor(first / Math.min(interval, 1440)) * Math.min(interval, 1440);
    const timeline = Array.from({ length: Math.floor((last - origin) / interval) + 1 }, (_, index) => ({
      from: timestamp((origin + index * interval) * HUNDREDTHS_A_MINUTE).slice(0, 16),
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
  return Number.isFinite(hundredths) ? new Date(hundredths * 10).toISOString().slice(0, 22) : '';
}
