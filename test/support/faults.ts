import { join } from 'node:path';
import { expect } from 'vitest';
import { ESYCTL, node } from './commands.js';

/**
 * Has `esyctl run` make some calls again and again, with a fault at its first step on files, then at its second, and so
 * on until it gets through. `prepare` gives a new node for each try, and `inspect` looks at what is left.
 */
export async function atEveryStep(kind, calls, prepare, inspect) {
  const input = calls.map((call) => `${JSON.stringify(call)}\n`).join('');
  for (let step = 1; ; step++) {
    const site = await prepare();
    const args = ['--import', join(import.meta.dirname, 'fault.js'), ESYCTL, 'run', ...site.flags];
    const { code, stdout } = await node(args, { input, env: { ...process.env, FAULT: `${kind} ${step}` } });
    const wasReached = stdout.includes('FAULT\n');
    expect(code, `step ${step}: ${stdout}`).toBe(wasReached ? (kind === 'kill' ? 'SIGKILL' : 1) : 0);
    await inspect(site);
    if (!wasReached) return step - 1;
  }
}
