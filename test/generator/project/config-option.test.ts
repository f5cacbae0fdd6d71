import { existsSync, readdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { generate, watch } from '../../../generator/index.js';
import plugin from '../../../generator/plugin.js';
import { STARTER_PAGE } from '../../../generator/project/starter-files.js';
import { esygen } from '../../support/esygen.js';
import { contents, project, put } from '../../support/scratch.js';

const page = (name) => STARTER_PAGE.replace('PRINT-QUEUE', name);
const twoSets = (files = {}) =>
  project({
    'sets/a.json': '{ "pages": "a", "out": "out-a" }',
    'sets/b.json': '{ "pages": "b", "out": "out-b" }',
    'sets/a/page.md': page('ALPHA'),
    'sets/b/page.md': page('BETA'),
    ...files,
  });
const A = ['--config', 'sets/a.json'];
const B = ['--config', 'sets/b.json'];

test("each file has its own output and cache, and the project's settings are not read", async () => {
  const cwd = twoSets({ 'esygen.config.json': 'broken' });
  for (const args of [A, B, [...A, '--check'], [...B, '--check']]) {
    expect(await esygen(args, { cwd })).toMatchObject({ code: 0 });
  }
  expect(existsSync(join(cwd, 'sets/out-a/alpha.ts'))).toBe(true);
  expect(readdirSync(join(cwd, 'node_modules/.cache/esygen'))).toHaveLength(2);
});

test.for([[], ['model'], ['explain', 'ALPHA'], ['diff', 'sets/a', 'sets/a']].map((args) => ({ args })))(
  'esygen $args takes a file, and refuses a missing one',
  async ({ args }) => {
    const cwd = twoSets();
    expect(await esygen([...args, ...A], { cwd })).toMatchObject({ code: 0 });
    const { code, stderr } = await esygen([...args, '--config', 'c.json'], { cwd });
    expect(code).toBe(1);
    expect(stderr).toContain('c.json:1:1 error There is no such file of settings.');
  },
);

test('a remedy names the file of settings, as a shell takes it', async () => {
  const cwd = twoSets({ 'sets/no pages.json': '{}' });
  const said = async (...args) => (await esygen(args, { cwd })).stderr;
  expect(await said(...A, '--check')).toContain('This file is missing. Run esygen --config sets/a.json.');
  expect(await said('--config', 'c.json')).toContain('create it with "esygen init --config c.json".');
  expect(await said('--config', 'sets/no pages.json')).toContain(`"esygen init --config 'sets/no pages.json'"`);
  expect(await said('--config', 'sets')).toContain('This is a folder');
  const { stdout } = await esygen(['init', '--config', "it's.json"], { cwd });
  expect(stdout).toContain(String.raw`"npx esygen --config 'it'\''s.json'"`);
});

test("one file cannot take another's output folder while that file exists", async () => {
  const cwd = twoSets({ 'sets/b.json': '{ "pages": "b", "out": "out-a" }' });
  await esygen(A, { cwd });
  const before = contents(join(cwd, 'sets/out-a'));
  for (const args of [B, ['sets/b', '--out', 'sets/out-a']]) {
    expect((await esygen(args, { cwd })).stderr).toContain('holds the output of sets/a.json');
  }
  expect(contents(join(cwd, 'sets/out-a'))).toEqual(before);
  renameSync(join(cwd, 'sets/a.json'), join(cwd, 'sets/gone.json'));
  expect(await esygen(B, { cwd })).toMatchObject({ code: 0 });
});

test("nor can it take the folder of the project's own settings", async () => {
  const cwd = twoSets({ 'esygen.config.json': '{ "pages": "sets/b", "out": "sets/out-a" }' });
  await esygen([], { cwd });
  expect((await esygen(A, { cwd })).stderr).toContain('holds the output of esygen.config.json');
  expect(await esygen(['--config', 'esygen.config.json', '--check'], { cwd })).toMatchObject({ code: 0 });
});

test('init creates the file, and the command that it advises works', async () => {
  const cwd = project();
  expect((await esygen(['init', ...A], { cwd })).stdout).toContain('"npx esygen --config sets/a.json"');
  expect(await esygen([...A, '--strict'], { cwd })).toMatchObject({ code: 0 });
  expect(existsSync(join(cwd, 'sets/generated-a/print-queue.ts'))).toBe(true);
});

test('a watch follows the file', async () => {
  const cwd = twoSets();
  const watcher = await watch({ cwd, config: 'sets/a.json' }, () => undefined);
  try {
    put(cwd, { 'sets/a.json': '{ "pages": "b", "out": "out-a" }' });
    await vi.waitFor(() => expect(existsSync(join(cwd, 'sets/out-a/beta.ts'))).toBe(true), 10_000);
  } finally {
    await watcher.close();
  }
});

test('the plugin generates from the file, and has it watched', async () => {
  const cwd = twoSets();
  const addWatchFile = vi.fn();
  await plugin.rollup({ cwd, config: 'sets/a.json' }).buildStart.call({ addWatchFile });
  expect(addWatchFile).toHaveBeenCalledWith(join(cwd, 'sets/a.json'));
  expect(existsSync(join(cwd, 'sets/out-a/alpha.ts'))).toBe(true);
});

test.for(['ts', 'mts', 'cts', 'js', 'mjs', 'cjs'])('esygen.config.%s gets a note, which fails nothing', async (end) => {
  const file = `esygen.config.${end}`;
  const cwd = project({ [file]: '' });
  await esygen(['init'], { cwd });
  const { ok, diagnostics } = await generate({ cwd, strict: true });
  expect(ok).toBe(true);
  expect(diagnostics).toMatchObject([{ file, severity: 'note' }]);
  expect((await esygen(['--config', file], { cwd })).stderr).toContain('Settings must be JSON');
});

test.for(['--strict', 'model --strict'])('esygen %s ends with the reason for its failure', async (line) => {
  const cwd = project({ 'spec/page.md': page('ALPHA'), 'spec/Errata.json': '{}' });
  const { code, stderr } = await esygen(line.split(' '), { cwd });
  expect(code).toBe(1);
  expect(stderr).toMatch(/failed on \d+ warnings?, because --strict or the setting "strict" is on\.\n$/);
});
