import { spawn, type ChildProcess } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { Socket } from 'node:net';
import type { Readable } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import { Fault } from '../../core/error.js';
import { waitAtMost } from '../../core/wait.js';
import { codeOf } from '../../core/wording.js';
import { killTree, MARK_VARIABLE } from './process-tree.js';

/** Of a longer output, the end is kept. */
const MAX_OUTPUT = 2 ** 20;

/** How many milliseconds to wait for more output after the program has ended. A child of it may keep the pipes open. */
const OUTPUT_GRACE = 500;

/** The command runner: starts a program with no shell, and gives it the statements as input. Its output is logged. */
export async function runCommand(
  [program = '', ...args]: readonly string[],
  timeout: number,
  statements: readonly string[],
  log: (line: string) => void,
): Promise<void> {
  const mark = randomUUID();
  const child = spawn(program, args, { env: { ...process.env, [MARK_VARIABLE]: mark } });
  const exit = once(child, 'exit');
  const closed = once(child, 'close').catch(() => undefined);
  const outputs = [child.stdout, child.stderr].map(collect);
  // A program that does not read its input says so by its exit code.
  child.stdin.on('error', () => undefined).end(`${statements.join('\n')}\n`);
  try {
    // If this process was busy, the time can be up before it has heard of an exit that came in good time.
    if (!(await waitAtMost(exit, timeout))) await setImmediate();
    if (isRunning(child)) throw timedOut(program, timeout, killTree(child.pid, mark));
    await checkExit(program, exit);
  } finally {
    await waitAtMost(closed, OUTPUT_GRACE);
    child.stdin.destroy();
    for (const finish of outputs) {
      const lines = masked(finish(), statements).split(/\r?\n/);
      for (const line of lines.filter((text) => text !== '')) log(line);
    }
  }
}

function isRunning(child: ChildProcess): child is ChildProcess & { pid: number } {
  return child.pid !== undefined && child.exitCode === null && child.signalCode === null;
}

function timedOut(program: string, timeout: number, areAllKilled: boolean): Fault {
  const outcome = areAllKilled ? 'was killed' : 'was told to end, but it or programs that it started may still run';
  return new Fault(
    734,
    `${program} timed out after ${timeout} ms and ${outcome}; its run may be half done. Raise archive.timeout.`,
  );
}

async function checkExit(program: string, exit: Promise<unknown[]>): Promise<void> {
  const ending = await exit.catch((cause: unknown) => {
    const remedy = 'Check the setting archive.command.';
    throw new Fault(734, `${program} cannot be started (${codeOf(cause) ?? ''}). ${remedy}`, { cause });
  });
  const [code, signal] = ending as [number | null, string | null];
  if (code !== 0)
    throw new Fault(734, `${program} ended with ${signal ?? `exit code ${code ?? ''}`}. Its output is in the log.`);
}

/** Gathers a stream's text until the function that it gives is called. What a child writes after that is dropped. */
function collect(stream: Readable): () => string {
  let output = '';
  const add = (text: string): void => {
    output += text;
    // What is cut off ends at a line's end, so that no half of a password escapes the masking.
    if (output.length > 2 * MAX_OUTPUT) output = output.slice(-MAX_OUTPUT).replace(/^.*/, '');
  };
  stream.setEncoding('utf8').on('data', add);
  return () => {
    stream.off('data', add).resume();
    if (stream instanceof Socket && !stream.destroyed) stream.unref();
    return output;
  };
}

/** The value of a PASSWORD or SVPASS operand: one password, or several in parentheses. */
const PASSWORD_OPERAND = /(?<=\b(?:PASSWORD|SVPASS)=)(?:\([^)]*\)|[^,\s]+)/g;

/** Hides the passwords in a program's output. ARCHIVE echoes its statements, and may quote a password elsewhere too. */
function masked(output: string, statements: readonly string[]): string {
  const operands = statements.flatMap((statement) => statement.match(PASSWORD_OPERAND) ?? []);
  const passwords = operands.flatMap((operand) => operand.replace(/[CX]'|['()]/g, '').split(','));
  let text = output;
  for (const password of passwords) text = text.replace(patternFor(password), '****');
  return text.replace(PASSWORD_OPERAND, '****');
}

/** Finds a password as a word of its own, even if the echo wraps in the middle of it. */
function patternFor(password: string): RegExp {
  const characters = Array.from(password, (character) => character.replace('$', '\\$$'));
  const optionalLineBreak = '(?:[ \\r]*\\n *)?';
  return new RegExp(`(?<![A-Z0-9])${characters.join(optionalLineBreak)}(?![A-Z0-9])`, 'gi');
}
