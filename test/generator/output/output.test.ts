import { mkdirSync, readdirSync, rmSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { generate } from 'esy-views/generator';
import { expect, test } from 'vitest';
import { ESYGEN, run } from '../../support/commands.js';
import { esygen } from '../../support/esygen.js';
import { page } from '../../support/pages.js';
import { contents, put } from '../../support/scratch.js';
import { generatedProject } from '../generated-project.js';

const WIDER = page({ fields: ['QUEUE|A9||D|'] });

test("the module of a page that is gone is deleted, and nobody else's file is, even with no cache", async () => {
  const { cwd, out, text } = await generatedProject({ 'generated/mine.ts': 'mine' });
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
  const { cwd, out } = await generatedProject();
  occupy(join(out, 'new.ts'));
  const before = contents(out);
  put(cwd, { 'spec/new.md': page({ name: 'NEW' }), 'spec/printer.md': WIDER });
  expect(await generate({ cwd })).toMatchObject({
    ok: false,
    diagnostics: [{ file: 'generated/new.ts', message: expect.stringContaining('not overwritten') }],
  });
  expect(contents(out)).toEqual(before);
});

test('a full disk leaves the last good output', async () => {
  const { cwd, out } = await generatedProject();
  const before = contents(out);
  put(cwd, {
    'spec/other.md': page({ name: 'OTHER', fields: ['SHORT|A1|||'] }),
    'spec/printer.md': page({ fields: Array.from({ length: 200 }, (_, index) => `F-${index}|A8||D|`) }),
  });
  // The limit on the size of a file lets the small module be written, but not the large one.
  const result = await run('sh', ['-c', 'ulimit -f 20; exec "$@"', 'sh', process.execPath, ESYGEN], { cwd });
  expect(result).toMatchObject({ code: 1, stderr: expect.stringContaining('EFBIG') });
  expect(contents(out)).toEqual(before);
});

test.each([
  [
    'a bad page beside a changed one',
    {
      'spec/other.md': page({ name: 'OTHER', fields: ['SHORT|A1|||'] }),
      'spec/printer.md': page({ fields: ['QUEUE|Q||D|'] }),
    },
  ],
  ['a run with no pages', { 'spec/printer.md': '', 'spec/other.md': '' }],
])('%s leaves the last good output', async (_, pages) => {
  const { cwd, out } = await generatedProject();
  const before = contents(out);
  put(cwd, pages);
  expect((await generate({ cwd })).ok).toBe(false);
  expect(contents(out)).toEqual(before);
});

test('--check shows a diff and what is missing or surplus, writes nothing, and accepts CRLF', async () => {
  const { cwd, out, text } = await generatedProject({ 'generated/mine.ts': 'mine' });
  for (const name of readdirSync(out)) writeFileSync(join(out, name), text(name).replaceAll('\n', '\r\n'));
  expect(await esygen(['--check'], { cwd })).toMatchObject({ code: 0, stderr: '' });
  put(cwd, { 'spec/printer.md': WIDER, 'spec/other.md': page({ name: 'NEW' }) });
  const before = contents(cwd);
  const { code, stdout, stderr } = await esygen(['--check'], { cwd });
  expect(code).toBe(1);
  expect(contents(cwd)).toEqual(before);
  expect(stdout).toMatch(/^--- generated\/printer.ts\n[^]*^- .*format: 'A8'.*\n\+ .*format: 'A9'/m);
  expect(stderr).toMatch(/new.ts:1:1 error This file is missing[^]*other.ts:1:1 error .*would be deleted/);
  expect(stdout + stderr).not.toContain('mine');
});
