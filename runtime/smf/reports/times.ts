// Wall-clock times as `YYYY-MM-DDTHH:MM:SS.hh`. They have no zone, so the arithmetic takes them as UTC.
import { timestampOf } from '../header.js';

const CENTURY = 100;

/** Joins a date and a time of day. MVS 3.8 leaves the century out of some dates, which `end` then supplies. */
export function startOf(date: string | undefined, seconds: number | undefined, end: string): string | undefined {
  if (date === undefined || seconds === undefined) return undefined;
  const start = new Date(date);
  const lacksCentury = parseInt(end) - start.getUTCFullYear() >= CENTURY;
  if (lacksCentury) start.setUTCFullYear(start.getUTCFullYear() + CENTURY);
  return timestampOf(start.getTime() + Math.round(seconds * 1000));
}

export function secondsBetween(start: string | undefined, end: string): number | undefined {
  return start === undefined ? undefined : (Date.parse(`${end}Z`) - Date.parse(`${start}Z`)) / 1000;
}

/** Adds times that were stored in hundredths, without the noise of floating point. */
export function sumOfSeconds(times: readonly (number | undefined)[]): number | undefined {
  const present = times.filter((time) => time !== undefined);
  if (present.length === 0) return undefined;
  return present.reduce((sum, time) => sum + Math.round(time * 100), 0) / 100;
}
