/** Why a dump could not be read to its end. */
export type SmfErrorReason =
  /** The file cannot be opened or read, or the stream failed. */
  | 'unreadable'
  /** It is not SMF, or not in a form that has record boundaries. */
  | 'format'
  /** It ends inside a record. */
  | 'cut'
  /** A length, a header or the compression is damaged. */
  | 'damaged'
  /** No record begins at the offset given as `start`. */
  | 'start';

/** The reader's own failure. All good records before `offset` have been delivered. */
export class SmfError extends Error {
  override readonly name = 'SmfError';
  readonly reason: SmfErrorReason;
  /** The offset of the first byte that is not part of a good record, counted after unpacking. */
  readonly offset: number;

  constructor(reason: SmfErrorReason, offset: number, message: string, options?: ErrorOptions) {
    super(message, options);
    this.reason = reason;
    this.offset = offset;
  }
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
