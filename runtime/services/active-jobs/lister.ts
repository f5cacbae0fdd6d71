import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { codeOf, messageOf } from '../../core/wording.js';

const TIMEOUT = 60_000;

/** Runs a program that lists the host's processes. Gives its output, and its own id, which is among those listed. */
export async function runLister(program: string, args: string[]): Promise<{ output: string; pid: number | undefined }> {
  // COLUMNS would make ps cut its lines.
  const env = { ...process.env, COLUMNS: undefined };
  try {
    const running = promisify(execFile)(program, args, {
      env,
      maxBuffer: Infinity,
      timeout: TIMEOUT,
      windowsHide: true,
    });
    const { stdout } = await running;
    return { output: stdout, pid: running.child.pid };
  } catch (cause) {
    const reason = codeOf(cause) ?? messageOf(cause).trim();
    throw new Error(`The host did not list its processes (${reason}). Check that ${program} can be run.`, { cause });
  }
}
