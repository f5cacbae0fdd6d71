// The three ways in which records hold a date, as ISO text.
import { getOrInsert } from '../maps.js';

const FIRST_YEAR = 1900;
const START_OF_1900 = Date.UTC(FIRST_YEAR, 0, 1);

/** Dates repeat from record to record, so each is worked out once. The cache is emptied when it holds this many. */
const MAX_CACHED_DATES = 10_000;
const dates = /* @__PURE__ */ new Map<number, string | undefined>();

/** The date of a day that counts from 1, in a year that counts from 1900. There is none for a day outside the year. */
export function ordinalDate(year: number, day: number): string | undefined {
  if (day < 1 || day > 366) return undefined;
  if (dates.size === MAX_CACHED_DATES) dates.clear();
  return getOrInsert<number, string | undefined>(dates, year * 1000 + day, () => {
    const date = new Date(Date.UTC(FIRST_YEAR + year, 0, day));
    return date.getUTCFullYear() === FIRST_YEAR + year ? date.toISOString().slice(0, 10) : undefined;
  });
}

/** Reads the packed decimal form `0cyydddF`, whose sign may also be C. */
export function packedDate(packed: number): string | undefined {
  const sign = packed & 0xf;
  if (packed >>> 28 !== 0 || (sign !== 0xf && sign !== 0xc)) return undefined;
  let cyyddd = 0;
  for (let shift = 24; shift > 0; shift -= 4) {
    const digit = (packed >>> shift) & 0xf;
    if (digit > 9) return undefined;
    cyyddd = cyyddd * 10 + digit;
  }
  return ordinalDate(Math.floor(cyyddd / 1000), cyyddd % 1000);
}

/** Writes the microseconds since 1900, which a TOD clock counts, as `YYYY-MM-DDTHH:MM:SS.ffffffZ`. */
export function todInstant(microseconds: number): string {
  const rest = microseconds % 1000;
  const toMilliseconds = new Date(START_OF_1900 + (microseconds - rest) / 1000).toISOString().slice(0, -1);
  return `${toMilliseconds}${String(rest).padStart(3, '0')}Z`;
}
