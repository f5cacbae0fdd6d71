import { runCommand } from '../../generator/command.js';
import { ROOT } from './scratch.js';

/** Runs the command in this process. For the bin itself, start `ESYGEN` of commands.ts. */
export async function esygen(args, { cwd = ROOT } = {}) {
  const printed = { stdout: '', stderr: '' };
  const stream = (name) => ({ write: (text) => (printed[name] += text) });
  const code = await runCommand(args, cwd, { stdout: stream('stdout'), stderr: stream('stderr') });
  return { code, ...printed };
}
