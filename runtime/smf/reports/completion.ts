// How a step or job ended, in the words of a job log.
import { quoted } from '../../core/wording.js';
import { QueryError } from '../query/errors.js';

/** With an abend, the top bit of the code says that the program asked for it, and the low 12 bits give the reason. */
const USER_ABEND = 0x8000;
const ABEND_CODE = 0x0fff;

/** By convention, 4 is a warning and anything above it an error. */
const HIGHEST_GOOD_CODE = 4;

/** The completion of a step that was skipped, and of a job whose last step was. */
export const FLUSH = 'FLUSH';

/** `0004`, `S0C4`, `U3999` or `FLUSH`. */
export function completionOf(code: number | undefined, isAbend: boolean, isFlushed: boolean): string | undefined {
  if (isFlushed && !(isAbend && code)) return FLUSH;
  if (code === undefined) return undefined;
  if (!isAbend) return String(code).padStart(4, '0');
  const reason = code & ABEND_CODE;
  if (code & USER_ABEND) return `U${String(reason).padStart(4, '0')}`;
  return `S${reason.toString(16).toUpperCase().padStart(3, '0')}`;
}

export function isFailure(code: number | undefined, isAbend: boolean): boolean {
  return isAbend || (code ?? 0) > HIGHEST_GOOD_CODE;
}

/** Reads a completion in `--where`. A return code is padded, so that it compares as a number does. */
export function parseCompletion(text: string): string {
  if (/^[<>]/.test(text)) throw new QueryError(`${quoted(text)} is no completion. Compare with <= or >=.`);
  return /^\d+$/.test(text) ? String(Number(text)).padStart(4, '0') : text.toUpperCase();
}
