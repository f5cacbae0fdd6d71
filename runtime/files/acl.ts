// POSIX access control lists on Linux. Node has no call for them, so GNU ls finds them and GNU cp copies them.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import type { FileHandle } from 'node:fs/promises';
import { text } from 'node:stream/consumers';
import { statOf } from './home.js';

/** So many paths fit on one command line. */
const BATCH_SIZE = 500;

/** The exit code of GNU ls if one of the paths is not there. */
const SOME_MISSING = 2;

/** Those of the paths that have an ACL. If that cannot be found out, the log says so. */
export async function pathsWithAcl(paths: readonly string[], log: (line: string) => void): Promise<Set<string>> {
  if (process.platform !== 'linux') return new Set();
  const inodes = new Set<string>();
  for (let start = 0; start < paths.length; start += BATCH_SIZE) {
    const options = ['--directory', '--inode', '--numeric-uid-gid', '--escape', '--'];
    const { code, output } = await runTool('/bin/ls', [...options, ...paths.slice(start, start + BATCH_SIZE)]);
    if (code !== 0 && code !== SOME_MISSING) {
      log('Access control lists cannot be seen without GNU coreutils. Copies get the mode of a file, but not its ACL.');
      break;
    }
    // A plus sign after the mode marks an ACL.
    for (const [, inode = ''] of output.matchAll(/^ *(\d+) \S{10}\+/gm)) inodes.add(inode);
  }
  if (inodes.size === 0) return new Set();
  return new Set(paths.filter((path) => inodes.has(String(statOf(path)?.ino))));
}

/** Gives a new file exactly the ACL of another, or none if that has none. Tells whether it could. */
export async function copyAcl(source: string, target: FileHandle): Promise<boolean> {
  const options = ['--attributes-only', '--preserve=mode', '--'];
  const { code } = await runTool('/bin/cp', [...options, source, '/proc/self/fd/3'], target);
  return code === 0;
}

/** `file` becomes the tool's descriptor 3. The code is absent if the tool could not be run. */
async function runTool(path: string, args: string[], file?: FileHandle): Promise<{ code?: unknown; output: string }> {
  try {
    const tool = spawn(path, args, { env: {}, stdio: ['ignore', 'pipe', 'ignore', file?.fd ?? 'ignore'] });
    const [ending, output] = await Promise.all([once(tool, 'close'), tool.stdout ? text(tool.stdout) : '']);
    return { code: ending[0], output };
  } catch {
    return { output: '' };
  }
}
