// The process that leads to the far side, such as ssh.
import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { waitAtMost } from '../../core/wait.js';
import { codeOf, printable, quoted } from '../../core/wording.js';
import { LineSplitter, type Line } from '../../files/lines.js';
import { MAX_ANSWER_BYTES } from '../protocol.js';

/** How much of the end of its standard error a message repeats. */
const MAX_SAID_LENGTH = 1000;

/** How many milliseconds its last words and its exit code get to arrive. A process that it started may hold its pipes. */
const LAST_WORDS_WAIT = 300;

/** How many milliseconds it gets to end by itself, before each signal. */
const EXIT_WAIT = 2000;

export interface Listener {
  /** Part of a long line is a sign of life too. */
  onData(): void;
  onLine(line: Line): void;
  /** `cause` completes "The connection broke: ...". */
  onEnd(cause: string): void;
}

export class Command {
  readonly #child: ChildProcessWithoutNullStreams;
  readonly #program: string;
  readonly #exited: Promise<unknown>;
  #said = '';
  #startError: string | undefined;

  constructor([program = '', ...args]: readonly string[], listener: Listener) {
    const child = spawn(program, args, { windowsHide: true });
    this.#child = child;
    this.#program = quoted(program);
    const event = (name: string): Promise<unknown> => new Promise((resolve) => child.once(name, resolve));
    const closed = event('close');
    this.#exited = Promise.race([event('exit'), closed]);
    child.on('error', (error) => (this.#startError ??= codeOf(error)));
    for (const handle of [child, asHandle(child.stdin), asHandle(child.stderr)]) handle.unref();
    // A write fails only if the command has ended, which is reported below.
    child.stdin.on('error', () => undefined);
    child.stderr.setEncoding('utf8').on('data', (text: string) => {
      this.#said = (this.#said + text).slice(-MAX_SAID_LENGTH);
    });

    const splitter = new LineSplitter(MAX_ANSWER_BYTES);
    child.stdout.on('data', (chunk: Buffer) => {
      listener.onData();
      for (const line of splitter.push(chunk)) listener.onLine(line);
    });
    const outputEnded = new Promise((resolve) => child.stdout.once('close', resolve));
    void Promise.race([outputEnded, this.#exited])
      .then(() => waitAtMost(closed, LAST_WORDS_WAIT))
      .then(() => {
        const [unfinished] = splitter.end();
        const isText = unfinished !== undefined && !unfinished.toString('utf8', 0, 1).startsWith('{');
        const printed = isText ? ` It printed ${quoted(unfinished.toString('utf8', 0, 200))}.` : '';
        listener.onEnd(this.#describeEnd() + printed);
      });
  }

  write(line: string): void {
    this.#child.stdin.write(line);
  }

  /** Whether the command keeps this process from exiting. When this process does exit, the command's input ends. */
  keepAlive(isWanted: boolean): void {
    const output = asHandle(this.#child.stdout);
    if (isWanted) output.ref();
    else output.unref();
  }

  /** What it has written to standard error, as a sentence to add to a message. */
  lastWords(): string {
    const lines = this.#said.split(/[\r\n]+/).map((line) => line.trim());
    const said = printable(lines.filter(Boolean).join(' '));
    return said === '' ? '' : ` It said: ${said}${/[.!?]$/.test(said) ? '' : '.'}`;
  }

  /** Ends its input, which is the far side's sign to go. `isPatient` gives it time for that before a signal. */
  async stop(isPatient: boolean): Promise<void> {
    const child = this.#child;
    child.stdin.end();
    if (isPatient) await waitAtMost(this.#exited, EXIT_WAIT);
    child.kill();
    if (!(await waitAtMost(this.#exited, EXIT_WAIT))) child.kill('SIGKILL');
    for (const stream of [child.stdin, child.stdout, child.stderr]) stream.destroy();
  }

  #describeEnd(): string {
    const { pid, exitCode, signalCode } = this.#child;
    if (pid === undefined) return `${this.#program} cannot be started (${this.#startError ?? ''}).`;
    if (signalCode !== null) return `${this.#program} was ended by ${signalCode}.`;
    return exitCode === null
      ? `${this.#program} closed its output.`
      : `${this.#program} ended with exit code ${exitCode}.`;
  }
}

/** A child's pipes are sockets, which their types do not say. */
function asHandle(pipe: object): NodeJS.RefCounted {
  return pipe as NodeJS.RefCounted;
}
