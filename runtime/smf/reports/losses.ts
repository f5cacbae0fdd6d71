// Counts the records that the system says it could not write.
import { Smf7 } from '../../../generated/records/smf7.js';
import { counted, listed } from '../../core/wording.js';
import type { RecordCursor, Visitor } from '../query/cursor.js';

/** The bit of SMF7FL1 that says that more were lost than the count can hold. */
const OVERFLOW = 0x80;
const HIGHEST_COUNT = 0xffff;

export class Losses implements Visitor {
  readonly layout = Smf7;
  /** Overlapping dumps hold the very same record, which counts once. */
  readonly #seen = new Set<string>();
  readonly #systems = new Set<string>();
  #records = 0;
  #hasOverflowed = false;

  visit(cursor: RecordCursor): void {
    const fields = Smf7.read(cursor.record);
    const { SMF7NRO: count = 0, SMF7FL1: flags = 0 } = fields;
    const hasOverflowed = (flags & OVERFLOW) !== 0;
    const key = JSON.stringify([cursor.systemId(), cursor.timestamp(), fields]);
    if (this.#seen.has(key) || (count === 0 && !hasOverflowed)) return;
    this.#seen.add(key);
    this.#systems.add(cursor.systemId());
    this.#records += hasOverflowed ? HIGHEST_COUNT : count;
    this.#hasOverflowed ||= hasOverflowed;
  }

  describe(): string[] {
    if (this.#records === 0) return [];
    const amount = `${this.#hasOverflowed ? 'more than ' : ''}${counted(this.#records, 'record')}`;
    return [`SMF lost ${amount} on ${listed([...this.#systems])}, so this may be incomplete. --rows 7 shows when.`];
  }
}
