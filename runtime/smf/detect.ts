// Finds where good records begin, and in which framing.
import { Cursor, UNKNOWN, type Framing, type Window } from './cursor.js';
import { HEADER_LENGTH, isHeader } from './header.js';

/** `more`: the window is too short to tell. */
export type Finding = Cursor | 'more' | undefined;

/** The first of the framings in which a dump can begin at a position. At the very start, a good header is enough. */
export function dumpAt(window: Window, position: number, framings: readonly Framing[], isStart = false): Finding {
  for (const framing of framings) {
    const probe = new Cursor(window, framing, position);
    const step = probe.step();
    if (step === 'more') return step;
    if (step === 'record' || step === 'end' || (isStart && probe.sawHeader))
      return new Cursor(window, framing, position);
  }
  return undefined;
}

/**
 * The first good record from `from` up to `to`, or with `more`, how far there is none. Records hold times and dates in
 * their bodies too, so one counts only if no flaw follows it.
 */
export function nextRecord(
  window: Window,
  from: number,
  to: number,
  framings: readonly Framing[],
): Cursor | { more: number } | undefined {
  for (let at = from; at < to; at++) {
    if (at + HEADER_LENGTH > window.length) return window.final ? undefined : { more: at };
    if (!isHeader(window.view, at)) continue;
    for (const framing of framings) {
      const blockEnd = framing === 'bdw' ? UNKNOWN : at;
      const probe = new Cursor(window, framing, at, blockEnd);
      const first = probe.step();
      const second = first === 'record' ? probe.step() : first === 'more' ? first : 'length';
      if (second === 'more') return { more: at };
      if (second === 'record' || second === 'end' || second === 'cut') return new Cursor(window, framing, at, blockEnd);
    }
  }
  return undefined;
}
