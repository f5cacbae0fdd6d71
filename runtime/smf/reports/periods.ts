import { rawSystemIdAt } from '../header.js';
import type { RecordCursor } from '../query/cursor.js';

interface Period {
  file: string;
  dumpNumber: number;
  rawSystemId: number;
  systemId: string;
  first: number;
  last: number;
}

/**
 * Notes the time that each dump covers for each system. Two uses of a data set can have the very same record, so the
 * report cannot leave duplicates out. It says when dumps overlap.
 */
export class Periods {
  readonly #periods = new Map<string, Period>();
  #current: Period | undefined;

  add(cursor: RecordCursor, time: number): void {
    const { file, dumpNumber, view, start } = cursor;
    const rawSystemId = rawSystemIdAt(view, start);
    let period = this.#current;
    if (period?.rawSystemId !== rawSystemId || period.dumpNumber !== dumpNumber) {
      const key = `${dumpNumber} ${rawSystemId}`;
      period = this.#periods.get(key);
      period ??= { file, dumpNumber, rawSystemId, systemId: cursor.systemId(), first: time, last: time };
      this.#periods.set(key, period);
      this.#current = period;
    }
    if (time < period.first) period.first = time;
    if (time > period.last) period.last = time;
  }

  /** A note for each file that begins before an earlier one has ended. */
  describeOverlaps(): string[] {
    const latestBySystem = new Map<number, Period>();
    const inOrder = [...this.#periods.values()].sort((a, b) => a.first - b.first);
    const notes = inOrder.flatMap((period) => {
      const earlier = latestBySystem.get(period.rawSystemId);
      if (!earlier || period.last > earlier.last) latestBySystem.set(period.rawSystemId, period);
      if (!earlier || earlier.last < period.first) return [];
      const dumps = earlier.file === period.file ? `Dumps in ${period.file}` : `${earlier.file} and ${period.file}`;
      const overlap = `${dumps} overlap in time on system ${period.systemId}`;
      return `${overlap}. If both hold the same records, those uses are counted twice.`;
    });
    return [...new Set(notes)];
  }
}
