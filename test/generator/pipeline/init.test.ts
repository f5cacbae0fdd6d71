import { existsSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { generate, readModel } from 'esy-views/generator';
import { expect, test } from 'vitest';
import { esygen } from '../../support/esygen.js';
import { page } from '../../support/pages.js';
import { contents, project, scratch } from '../../support/scratch.js';

const PACKAGE = { 'package.json': '{ "type": "module" }' };
const withSettings = (esygen) => ({ 'package.json': JSON.stringify({ type: 'module', esygen }) });

/** Runs `esygen init` in a new folder. `added` are the files that it made. */
async function init(files = {}) {
  const cwd = scratch({ ...PACKAGE, ...files });
  const result = await esygen(['init'], { cwd });
  const added = Object.keys(contents(cwd)).filter((name) => !(name in { ...PACKAGE, ...files }));
  return { cwd, added, ...result };
}

function schemaLinkOf(path) {
  return /"\$schema": "(.*)"/.exec(readFileSync(path, 'utf8'))[1];
}

test('init writes settings, errata and a page', async () => {
  expect(await init()).toMatchObject({
    code: 0,
    stderr: '',
    added: ['esygen.config.json', 'spec/errata.json', 'spec/print-queue.md'],
  });
});

test.each([undefined, false])('the starter files generate cleanly under strict, with errata: %s', async (errata) => {
  const { cwd } = await init();
  expect(await generate({ cwd, strict: true, errata })).toMatchObject({ ok: true, diagnostics: [] });
});

test('the sentences of the starter page become rules', async () => {
  const { model } = await readModel({ cwd: (await init()).cwd });
  expect(model.views[0]).toMatchObject({
    errors: [{ code: 901 }],
    fields: [
      {},
      {},
      { values: [{ value: 'ADD', statement: 'PROCESS' }, { value: 'LIST' }] },
      { required: [{ when: { values: ['ADD'] } }] },
      { relevant: [{ values: ['ADD'] }], default: '1' },
      { relevant: [{ values: ['LIST'] }] },
    ],
  });
});

test('the $schema line leads into the node_modules of the project', async () => {
  const cwd = project();
  await esygen(['init'], { cwd });
  expect(schemaLinkOf(join(cwd, 'spec/errata.json'))).toBe('../node_modules/esy-views/docs/schemas/errata.json');
});

test.each(['esygen.config.json', 'spec/errata.json'])(
  'the $schema of %s resolves with no installation',
  async (name) => {
    const path = join((await init()).cwd, name);
    expect(existsSync(resolve(dirname(path), schemaLinkOf(path)))).toBe(true);
  },
);

test('init says what it picked and why, what Prettier should ignore, and what comes next', async () => {
  expect((await init()).stdout).toMatch(/"\.js", because there is no tsconfig.*generated\/ to \.prettierignore.*Next/s);
});

test('init writes the extension that suits tsconfig.json', async () => {
  const { cwd } = await init({ 'tsconfig.json': '{ "compilerOptions": { "allowImportingTsExtensions": true } }' });
  expect(contents(cwd)['esygen.config.json']).toContain('"importExtension": ".ts"');
});

test('init warns if package.json lacks "type": "module"', async () => {
  expect(await init({ 'package.json': '{}' })).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('warning This lacks "type": "module"'),
  });
});

test('a second init changes nothing, and names each file that it kept', async () => {
  const { cwd } = await init();
  const before = contents(cwd);
  const { stdout } = await esygen(['init'], { cwd });
  expect(contents(cwd)).toEqual(before);
  expect(stdout).toMatch(/^Kept esygen.config.json.*\nKept spec\/print-queue.md.*\nKept spec\/errata.json/);
});

test.each([
  ['pages exist', { 'spec/printer.md': page() }, ['esygen.config.json']],
  ['errata exist', { 'spec/errata.json': '{ "errata": [] }' }, ['esygen.config.json', 'spec/print-queue.md']],
  ['package.json names a folder', withSettings({ pages: 'a' }), ['a/errata.json', 'a/print-queue.md']],
  ['package.json names Markdown files', withSettings({ pages: 'a/*.md' }), ['a/errata.json', 'a/print-queue.md']],
  ['package.json names HTML files', withSettings({ pages: 'a/*.html' }), []],
  ['package.json turns errata off', withSettings({ errata: false }), ['spec/print-queue.md']],
  ['a second folder has pages', { ...withSettings({ pages: ['a', 'b'] }), 'b/printer.md': page() }, []],
])('init adds only what fits when %s', async (_, files, added) => {
  expect(await init(files)).toMatchObject({ code: 0, added });
});

test('init writes nothing while the settings are wrong', async () => {
  expect(await init({ 'esygen.config.json': '{ "uot": 1 }' })).toMatchObject({ code: 1, added: [] });
});

test('init reports a folder that it cannot make', async () => {
  const cwd = scratch(PACKAGE);
  symlinkSync('gone/away', join(cwd, 'spec'));
  expect(await esygen(['init'], { cwd })).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^spec\/print-queue.md:1:1 error This cannot be written/),
  });
});
