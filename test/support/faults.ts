import { copyFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { expect } from 'vitest';
import { esyctl, node } from './commands.js';
import { replaceStep } from './fault.js';
import { keepScratchInMemory, ROOT, scratch } from './scratch.js';

/**
 * Has `esyctl run` make some calls again and again, with a fault at its first step on files, then at its second, and so
 * on until it gets through. `prepare` gives a new node for each try, and `inspect` looks at what is left.
 */
export async function atEveryStep(kind, calls, prepare, inspect) {
  keepScratchInMemory();
  const input = calls.map((call) => `${JSON.stringify(call)}\n`).join('');
  const runWithFault = await esyctlWithFault(kind);
  for (let step = 1; ; step++) {
    const site = await prepare();
    const { wasReached, code, stdout, stderr } = await runWithFault(step, ['run', ...site.flags], input);
    expect(code, `step ${step}: ${stdout}${stderr}`).toBe(wasReached ? (kind === 'kill' ? 'SIGKILL' : 1) : 0);
    await inspect(site);
    if (!wasReached) return step - 1;
  }
}

/** Gives a function that runs esyctl with the fault 'kill' or 'fail' at a step. */
export const esyctlWithFault = async (kind) => (kind === 'kill' ? killer() : runWithFullDisk);

async function runWithFullDisk(step, args, input) {
  let wasReached = false;
  const undo = await replaceStep(step, (syscall) => {
    wasReached = true;
    throw Object.assign(new Error('ENOSPC: no space left on device'), { code: 'ENOSPC', syscall });
  });
  const result = await esyctl(args, { input }).finally(undo);
  return { wasReached, ...result };
}

const KILLED_ESYCTL = `
  import { writeSync } from 'node:fs';
  import { esyctl } from './dist/runtime/cli/program.js';
  import { replaceStep } from './test/support/fault.js';
  const [step, ...args] = process.argv.slice(2);
  await replaceStep(Number(step), () => {
    writeSync(1, 'FAULT\\n');
    process.kill(process.pid, 'SIGKILL');
  });
  await esyctl(args);`;

/** Gives a function that runs esyctl in a process which is killed at a step. It is bundled, so as to start quickly. */
async function killer() {
  const folder = scratch();
  copyFileSync(join(ROOT, 'package.json'), join(folder, 'package.json'));
  symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'));
  await build({
    stdin: { contents: KILLED_ESYCTL, resolveDir: ROOT },
    outdir: folder,
    bundle: true,
    splitting: true,
    external: ['commander', 'pg', 'hyparquet-writer'],
    platform: 'node',
    format: 'esm',
  });
  return async (step, args, input) => {
    const result = await node([join(folder, 'stdin.js'), String(step), ...args], { input });
    return { wasReached: result.stdout.includes('FAULT\n'), ...result };
  };
}
