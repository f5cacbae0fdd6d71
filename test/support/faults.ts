import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, vi } from 'vitest';
import { esyctl } from '../../runtime/cli/program.js';
import * as acl from '../../runtime/files/acl.js';
import { ESYCTL, node, script } from './commands.js';
import { interruptSteps } from './fault.js';
import { inThisProcess } from './in-process.js';
import { keepScratchInMemory, scratch } from './scratch.js';

/** For a test whose files have no ACL. Each search for one starts a process, which takes longer than a small run. */
export function skipSearchForAcls() {
  vi.spyOn(acl, 'pathsWithAcl').mockResolvedValue(new Set());
}

/**
 * Has `esyctl run` make some calls, with the fault 'kill' or 'fail' at each of its steps on files, and with none.
 * `prepare` gives a new node, and `inspect` looks at what is left of one. Gives the number of steps.
 */
export async function atEveryStep(kind, calls, prepare, inspect) {
  keepScratchInMemory();
  skipSearchForAcls();
  // The services wait before they trust a file that was written just now.
  const now = Date.now;
  vi.spyOn(Date, 'now').mockImplementation(() => now() + 1000);
  const input = calls.map((call) => `${JSON.stringify(call)}\n`).join('');
  return (kind === 'kill' ? killAtEveryStep : failAtEveryStep)(input, prepare, inspect);
}

async function failAtEveryStep(input, prepare, inspect) {
  for (let step = 1; ; step++) {
    const site = await prepare();
    const { wasReached, code, stdout, stderr } = await runWithFullDisk(step, ['run', ...site.flags], input);
    expect(code, `step ${step}: ${stdout}${stderr}`).toBe(wasReached ? 1 : 0);
    await inspect(site);
    if (!wasReached) return step - 1;
  }
}

/**
 * A kill leaves the files as they are at that moment, so a copy of the home stands for it at each step. Real kills at
 * three steps must leave what the copies show. They also keep the inodes and their times, which a copy does not.
 */
async function killAtEveryStep(input, prepare, inspect) {
  const [whole, copies] = [await prepare(), scratch()];
  const outcome = await node([...script(COPIED_ESYCTL), whole.home, copies, 'run', ...whole.flags], { input });
  expect(outcome.code, outcome.stdout + outcome.stderr).toBe(0);
  const steps = readdirSync(copies).length;
  const copyAt = (step) => join(copies, String(step));

  for (const step of [1, Math.ceil(steps / 2), steps]) {
    const site = await prepare();
    const { code } = await runUntilKilled(step, ['run', ...site.flags], input);
    expect(code, `step ${step}`).toBe('SIGKILL');
    expect(layoutOf(site.home), `step ${step}`).toEqual(layoutOf(copyAt(step)));
    await inspect(site);
  }
  for (let step = 1; step <= steps; step++) await inspect(await whole.inHome(copyAt(step)));
  await inspect(whole);
  return steps;
}

/** The paths in a home, without the times in save ids, and without the files of the store and its clients. */
function layoutOf(home) {
  const paths = readdirSync(home, { recursive: true }).filter((path) => !/^(?:state\.db|clients)/.test(path));
  return paths.map((path) => path.replace(/S\.\d+\.\d+/, 'SAVE-ID')).sort();
}

export async function runWithFullDisk(step, args, input = '') {
  let wasReached = false;
  const fail = (syscall) => {
    wasReached = true;
    throw Object.assign(new Error('ENOSPC: no space left on device'), { code: 'ENOSPC', syscall });
  };
  const undo = await interruptSteps((number) => number === step, fail);
  const result = await inThisProcess(() => esyctl(args), { argv: [process.execPath, ESYCTL], input }).finally(undo);
  return { wasReached, ...result };
}

export const runUntilKilled = (step, args, input = '') =>
  node([...script(KILLED_ESYCTL), String(step), ...args], { input });

const KILLED_ESYCTL = `
  import { esyctl } from './dist/runtime/cli/program.js';
  import { interruptSteps } from './test/support/fault.js';
  const [step, ...args] = process.argv.slice(1);
  await interruptSteps((number) => number === Number(step), () => process.kill(process.pid, 'SIGKILL'));
  await esyctl(args);`;

// Another process makes the copies. If this one closed a file of the store, it would lose its locks on it.
const COPIED_ESYCTL = `
  import { execFileSync } from 'node:child_process';
  import { esyctl } from './dist/runtime/cli/program.js';
  import { interruptSteps } from './test/support/fault.js';
  const [home, copies, ...args] = process.argv.slice(1);
  await interruptSteps(() => true, (_, step) => execFileSync('cp', ['-a', home, copies + '/' + step]));
  await esyctl(args);`;
