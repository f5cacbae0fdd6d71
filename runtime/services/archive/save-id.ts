// A sequence number is `x.yymmdd.hhmmss` in local time: S for a save version, L for a queued run, A for one under way.

export const STAMP = String.raw`\d{6}\.\d{6}`;

/** `yyyymmddhhmmss`, which sorts by time, from `yymmdd.hhmmss` or an id. Years below 60 are of this century. */
export function sortable(text: string): string {
  const digits = text.replace(/\D/g, '');
  return `${digits < '60' ? '20' : '19'}${digits}`;
}

/** Wall-clock times are held as if they were UTC, so that no change of the clocks makes one invalid. */
function dateOf(stamp: string): Date {
  return new Date(sortable(stamp).replace(/^(....)(..)(..)(..)(..)(..)$/, '$1-$2-$3T$4:$5:$6Z'));
}

function stampOf(date: Date): string {
  return date.toISOString().slice(2, 19).replace(/[-:]/g, '').replace('T', '.');
}

export function isRealTime(stamp: string): boolean {
  const date = dateOf(stamp);
  return !Number.isNaN(date.getTime()) && stampOf(date) === stamp;
}

/** The present time, or if that is not later than `last`, a second after it. */
export function stampAfter(last: string | undefined): string {
  const now = Date.now() - new Date().getTimezoneOffset() * 60_000;
  return stampOf(new Date(Math.max(now, last === undefined ? 0 : dateOf(last).getTime() + 1000)));
}
