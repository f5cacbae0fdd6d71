/** A user's mistake: it is shown as one line, never with a stack trace. */
export class CliError extends Error {
  /** 1: the input is wrong. 2: the command line is. */
  readonly exitCode: 1 | 2;

  constructor(message: string, exitCode: 1 | 2 = 1) {
    super(message);
    this.exitCode = exitCode;
  }
}
