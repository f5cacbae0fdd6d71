import {
  appendFileSync,
  cpSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { generate, render } from 'esy-views/generator';
import { expect, onTestFinished, test, vi } from 'vitest';
import { PageConverter } from '../../../generator/pipeline/page-converter.js';
import { ESYGEN, esygen, node, run } from '../../support/commands.js';
import { page } from '../../support/pages.js';
import { contents, put, ROOT, scratch } from '../../support/scratch.js';

const WIDER = page({ fields: ['QUEUE|A9||D|'] });

async function generated(more = {}) {
  const cwd = scratch({
    'package.json': '{}',
    'spec/printer.md': page(),
    'spec/other.md': page({ name: 'OTHER' }),
    ...more,
  });
  expect((await generate({ cwd })).ok).toBe(true);
  const out = join(cwd, 'generated');
  return { cwd, out, text: (name) => readFileSync(join(out, name), 'utf8') };
}

test("the module of a page that is gone is deleted, and nobody else's file is, even with no cache", async () => {
  const { cwd, out, text } = await generated({ 'generated/mine.ts': 'mine' });
  put(out, { 'copy.ts': text('other.ts'), 'deep/other.ts': text('other.ts') });
  const { ino, mtimeMs } = statSync(join(out, 'printer.ts'));
  for (const path of ['spec/other.md', 'node_modules']) rmSync(join(cwd, path), { recursive: true });
  await generate({ cwd });
  expect(Object.keys(contents(out))).toEqual(['copy.ts', 'deep/other.ts', 'index.ts', 'mine.ts', 'printer.ts']);
  expect(statSync(join(out, 'printer.ts'))).toMatchObject({ ino, mtimeMs });
});

test.each([
  ["someone's file", (path) => writeFileSync(path, 'export const mine = 1;')],
  ['a link', (path) => symlinkSync('other.ts', path)],
  ['a folder', (path) => mkdirSync(path)],
])('%s in the place of a module stops the run', async (_, occupy) => {
  const { cwd, out } = await generated({});
  occupy(join(out, 'new.ts'));
  const before = contents(out);
  put(cwd, { 'spec/new.md': page({ name: 'NEW' }), 'spec/printer.md': WIDER });
  expect(await generate({ cwd })).toMatchObject({
    ok: false,
    diagnostics: [{ file: 'generated/new.ts', message: expect.stringContaining('not overwritten') }],
  });
  expect(contents(out)).toEqual(before);
});

test('a bad page, no pages, or a full disk leave the last good output', async () => {
  const { cwd, out } = await generated();
  const before = contents(out);
  put(cwd, {
    'spec/other.md': page({ name: 'OTHER', fields: ['SHORT|A1|||'] }),
    'spec/printer.md': page({ fields: Array.from({ length: 200 }, (_, index) => `F-${index}|A8||D|`) }),
  });
  expect(await run('sh', ['-c', 'ulimit -f 20; exec "$@"', 'sh', process.execPath, ESYGEN], { cwd })).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('EFBIG'),
  });
  put(cwd, { 'spec/printer.md': page({ fields: ['QUEUE|Q||D|'] }) });
  expect((await generate({ cwd })).ok).toBe(false);
  put(cwd, { 'spec/printer.md': '', 'spec/other.md': '' });
  expect((await generate({ cwd })).ok).toBe(false);
  expect(contents(out)).toEqual(before);
});

test('--check shows a diff and what is missing or surplus, writes nothing, and accepts CRLF', async () => {
  const { cwd, out, text } = await generated({ 'generated/mine.ts': 'mine' });
  for (const name of readdirSync(out)) writeFileSync(join(out, name), text(name).replaceAll('\n', '\r\n'));
  expect(await esygen(['--check'], { cwd })).toMatchObject({ code: 0, stderr: '' });
  put(cwd, { 'spec/printer.md': WIDER, 'spec/other.md': page({ name: 'NEW' }) });
  const before = contents(cwd);
  const { code, stdout, stderr } = await esygen(['--check'], { cwd });
  expect([code, contents(cwd)]).toEqual([1, before]);
  expect(stdout).toMatch(/^--- generated\/printer.ts\n[^]*^- .*format: 'A8'.*\n\+ .*format: 'A9'/m);
  expect(stderr).toMatch(/new.ts:1:1 error This file is missing[^]*other.ts:1:1 error .*would be deleted/);
  expect(stdout + stderr).not.toContain('mine');
});

test('only what has changed is done again', async () => {
  const { cwd, out, text } = await generated();
  const compiled = vi.spyOn(PageConverter.prototype, 'page');
  onTestFinished(() => compiled.mockRestore());
  const redone = async (files = {}) => {
    put(cwd, files);
    compiled.mockClear();
    const result = await generate({ cwd });
    const count = compiled.mock.calls.length;
    expect(result.files).toEqual((await render({ cwd, cache: false })).files);
    for (const file of result.files) expect(text(file.name)).toBe(file.text);
    return count;
  };
  expect(await redone()).toBe(0);
  expect(await redone({ 'spec/printer.md': WIDER })).toBe(1);
  appendFileSync(join(out, 'other.ts'), '// edited');
  rmSync(join(out, 'index.ts'));
  expect(await redone()).toBe(0);
  expect(
    await redone({
      'spec/errata.json': '{ "errata": [{ "view": "OTHER", "field": "QUEUE", "format": "A1", "reason": "So." }] }',
    }),
  ).toBe(2);
  expect(await redone({ 'esygen.config.json': '{ "templates": "own" }', 'own/header.hbs': 'Ours.' })).toBe(2);
  expect(await redone({ 'own/header.hbs': 'Theirs.' })).toBe(2);
  expect(await redone({ 'esygen.config.json': '{ "runtimeImport": "core" }' })).toBe(2);
  const cache = contents(join(cwd, 'node_modules'));
  expect(Object.keys(cache)).toHaveLength(3);
  put(
    join(cwd, 'node_modules'),
    Object.fromEntries(Object.entries(cache).map(([name, entry]) => [name, entry.replace('QUEUE', 'WRONG')])),
  );
  expect(await redone()).toBe(2);
});

test('a warning is repeated from the cache', async () => {
  const { cwd } = await generated({ 'spec/odd.md': page({ name: 'ODD', fields: ['A-1|A1|||', 'A1|A1|||'] }) });
  expect(await generate({ cwd, strict: true })).toMatchObject({ ok: false, diagnostics: [{ severity: 'warning' }] });
});

test("with nothing changed no compiler is loaded, and a change to the generator's own code counts", async () => {
  const copy = scratch();
  for (const part of ['dist', 'templates', 'package.json'])
    cpSync(join(ROOT, part), join(copy, part), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules'), join(copy, 'node_modules'));
  const cwd = scratch({
    'package.json': '{}',
    'spec/printer.md': page(),
    'probe.cjs': "process.on('exit', () => console.log(/ts-morph/.test(Object.keys(require.cache))))",
  });
  const loadsCompiler = async () =>
    (await node(['--require', './probe.cjs', join(copy, 'dist/generator/cli.js')], { cwd })).stdout.endsWith('true\n');
  expect([await loadsCompiler(), await loadsCompiler()]).toEqual([true, false]);
  appendFileSync(join(copy, 'dist/generator/views/emit/module.js'), '\n');
  expect(await loadsCompiler()).toBe(true);
});
