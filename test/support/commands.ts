import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { onTestFinished } from 'vitest';
import { inThisProcess } from './in-process.js';
import { ROOT } from './scratch.js';

export const ESYGEN = join(ROOT, 'dist/generator/cli.js');
export const ESYCTL = join(ROOT, 'dist/runtime/cli/main.js');
export const TSX = join(ROOT, 'node_modules/tsx/dist/cli.mjs');

/** Starts a process that is killed when the test ends. */
export function start(command, args, options = {}) {
  const child = spawn(command, args, { cwd: ROOT, ...options });
  child.stdin?.on('error', () => {});
  onTestFinished(() => void child.kill('SIGKILL'));
  return child;
}

export const run = (command, args, { input = '', ...options } = {}) => outcomeOf(start(command, args, options), input);

/** Gives a process its input, and waits for its end. */
export async function outcomeOf(child, input = '') {
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
  child.stdin.end(input);
  const [code, signal] = await once(child, 'close');
  return { code: code ?? signal, ...output };
}

export const node = (args, options = {}) => run(process.execPath, args, options);
export const esygen = (args, options = {}) => node([ESYGEN, ...args], options);

/** Runs esyctl in a process of its own, for a test in which the process is the point. */
export const esyctlProcess = (args, options = {}) => node([ESYCTL, ...args], options);

/** Runs esyctl in this process. Node itself loads the built command, and so also what `--module` names. */
export function esyctl(args, options = {}) {
  const program = createRequire(import.meta.url)(join(ROOT, 'dist/runtime/cli/program.js'));
  return inThisProcess(() => program.esyctl(args), { argv: [process.execPath, ESYCTL, ...args], ...options });
}

/** The arguments with which Node runs a module given as text. It may import `esy-views`. */
export const script = (source) => ['--input-type=module', '--eval', source];

/** A running `esyctl run`: another process with a logon of its own. */
export function remote(args = []) {
  const child = start(process.execPath, [ESYCTL, 'run', ...args]);
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  return {
    child,
    async call(call) {
      child.stdin.write(`${JSON.stringify(call)}\n`);
      return JSON.parse((await lines.next()).value);
    },
  };
}
