import { spawnSync } from 'node:child_process';
import { ESYCTL, run } from './commands.js';

/** Whether util-linux's `script` is there to give a command a pseudo-terminal. */
export const hasTerminal = process.platform === 'linux' && spawnSync('script', ['--version']).status === 0;

const shellQuoted = (word) => `'${word.replaceAll("'", `'\\''`)}'`;

/** What esyctl writes to a pseudo-terminal of the given width. `after` is added to the shell's command line. */
export async function esyctlOnTerminal(args, { columns = 80, env = {}, after = '' } = {}) {
  const words = [process.execPath, ESYCTL, ...args].map(shellQuoted);
  const command = `stty cols ${columns} rows 24; ${words.join(' ')} ${after}`;
  const fullEnv = { ...process.env, SHELL: '/bin/sh', TERM: 'xterm', NO_COLOR: '1', ...env };
  const { stdout } = await run('script', ['-qec', command, '/dev/null'], { env: fullEnv });
  return stdout.replaceAll('\r\n', '\n');
}
