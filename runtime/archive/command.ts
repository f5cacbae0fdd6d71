import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { Fault } from '../core/error.js';
import { codeOf } from '../core/wording.js';

/** Of a longer output, the end is kept. */
const MOST_OUTPUT = 2 ** 20;

/** The command runner: starts a program with no shell, and gives it the statements as input. Its output is logged. */
export async function runCommand(
  command: readonly string[],
  timeout: number,
  statements: readonly string[],
  log: (line: string) => void,
): Promise<void> {
  const [program = '', ...args] = command;
  const child = spawn(program, args);
  const outputs = [child.stdout, child.stderr].map((stream) => {
    const output = { text: '' };
    // What is cut off ends at a line's end, so that no half of a password escapes the masking.
    const shorten = (text: string): string =>
      text.length > 2 * MOST_OUTPUT ? text.slice(-MOST_OUTPUT).replace(/^.*/, '') : text;
    stream.setEncoding('utf8').on('data', (text: string) => (output.text = shorten(output.text + text)));
    return output;
  });
  // A program that does not read its input says so by its exit code.
  child.stdin.on('error', () => undefined).end(`${statements.join('\n')}\n`);
  const signal = AbortSignal.timeout(timeout);
  try {
    const [code, killer] = (await once(child, 'close', { signal })) as [number | null, string | null];
    if (code !== 0)
      throw new Fault(734, `${program} ended with ${killer ?? `exit code ${code ?? ''}`}. Its output is in the log.`);
  } catch (cause) {
    if (cause instanceof Fault) throw cause;
    child.kill('SIGKILL');
    for (const stream of child.stdio) stream?.destroy();
    if (signal.aborted)
      throw new Fault(
        734,
        `${program} timed out after ${timeout} ms and was killed; its run may be half done. Raise archive.timeout.`,
      );
    throw new Fault(734, `${program} cannot be started (${codeOf(cause) ?? ''}). Check the setting archive.command.`, {
      cause,
    });
  } finally {
    for (const { text } of outputs)
      for (const line of masked(text, statements).split(/\r?\n/)) if (line !== '') log(line);
  }
}

/** ARCHIVE echoes its statements, and may quote a password elsewhere too. */
function masked(output: string, statements: readonly string[]): string {
  const operands = /(?<=\b(?:PASSWORD|SVPASS)=)(?:\([^)]*\)|[^,\s]+)/g;
  const passwords = statements
    .flatMap((statement) => statement.match(operands) ?? [])
    .flatMap((list) => list.replace(/[CX]'|['()]/g, '').split(','));
  // The echo may wrap in the middle of one.
  const spread = (password: string): string =>
    Array.from(password, (it) => it.replace('$', '\\$$')).join('(?:[ \\r]*\\n *)?');
  const words = passwords.map((password) => new RegExp(`(?<![A-Z0-9])${spread(password)}(?![A-Z0-9])`, 'gi'));
  return [...words, operands].reduce((text, pattern) => text.replace(pattern, '****'), output);
}
