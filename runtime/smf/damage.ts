// What can be wrong in a dump, and the words for it.
import { MAX_RECORD, MAX_SPREAD, type Flaw } from './cursor.js';
import { SmfError } from '../core/records/error.js';
import type { HeaderField } from './header.js';

/** A flaw, or the cause that was found behind one. */
export type Damage = Flaw | HeaderField | 'falseLength' | 'lineEnd' | 'lastLineEnd' | 'zeros' | 'afterTrailer';

export const CAUSES: Record<Damage, string> = {
  cut: 'the file ends inside a record or its block',
  block: 'a block descriptor is not valid',
  length: 'a record length is not valid',
  falseLength: 'a record length is false, as it covers other records',
  header: 'a record has no valid time, date or system id',
  date: 'a record has no valid date',
  time: 'a record has no valid time of day',
  system: 'a record has no valid system id',
  segment: 'the segments of a spanned record are out of order',
  size: `a record is longer than ${MAX_RECORD} bytes or spread over more than ${MAX_SPREAD}, which are the limits`,
  lineEnd: 'a line end was added after a record or block, as if the dump were text',
  lastLineEnd: 'the file has no dump trailer, and ends with a line end or inside a record length',
  zeros: 'zeros stand in place of a record, and may be lost data',
  afterTrailer: 'what follows a dump trailer is not just padding or another dump, and may be lost data',
};

const HOW_TO_SKIP = '(onSkip, or esyctl smf --skip-damage)';
const GENERAL_REMEDY = `Transfer it again, or skip the damage ${HOW_TO_SKIP}.`;

/** A record whose length is right was written as it is, so another transfer would bring the same bytes. */
const SKIP_THE_RECORD = `Skip the damage ${HOW_TO_SKIP}, which loses only this record.`;

const REMEDIES: Partial<Record<Damage, string>> = {
  date: SKIP_THE_RECORD,
  time: SKIP_THE_RECORD,
  system: SKIP_THE_RECORD,
  lineEnd: `Transfer it again in binary with \`quote site rdw\`, or skip the damage ${HOW_TO_SKIP}.`,
};

export function damageError(name: string, damage: Damage, offset: number): SmfError {
  const isCut = damage === 'cut' || damage === 'lastLineEnd';
  const problem = isCut ? 'is cut short' : 'is damaged';
  const remedy = REMEDIES[damage] ?? GENERAL_REMEDY;
  const message = `${name} ${problem} at offset ${offset}: ${CAUSES[damage]}. ${remedy}`;
  return new SmfError(isCut ? 'cut' : 'damaged', offset, message);
}

/** The error for a record that its layout does not fit, though the dump around it is whole. */
export function undecodableError(name: string, { offset, cause }: { offset: number; cause: string }): SmfError {
  const remedy = `Check that the layout is that of the record's release. Or skip such records ${HOW_TO_SKIP}.`;
  return new SmfError('damaged', offset, `${name} is damaged at offset ${offset}: ${cause}. ${remedy}`);
}

/** Says what a decoder found wrong with a record. Any other error is thrown on. */
export function causeOfFailure(error: unknown, type: number): string {
  if (!(error instanceof SmfError)) throw error;
  return `a record of type ${type} cannot be decoded, as ${error.message}`;
}

const EXPLANATIONS = {
  unreadable: { problem: 'cannot be read', remedy: 'Check the path and its permissions.' },
  cut: { problem: 'is cut short', remedy: 'Transfer it again in binary.' },
  damaged: { problem: 'is damaged', remedy: 'Transfer it again in binary.' },
};

/** An input whose bytes stopped coming. Only the walk knows at which record, so it makes the `SmfError`, with `at`. */
export class BrokenInput extends Error {
  readonly reason: keyof typeof EXPLANATIONS;

  constructor(reason: BrokenInput['reason'], message: string, cause?: unknown) {
    super(message, { cause });
    this.reason = reason;
  }

  at(name: string, offset: number): SmfError {
    const { problem, remedy } = EXPLANATIONS[this.reason];
    const place = offset > 0 || this.reason !== 'unreadable' ? ` at offset ${offset}` : '';
    return new SmfError(this.reason, offset, `${name} ${problem}${place}: ${this.message}. ${remedy}`, {
      cause: this.cause,
    });
  }
}
