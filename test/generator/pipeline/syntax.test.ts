import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { formatDiagnostic, generate, render } from 'esy-views/generator';
import plugin from 'esy-views/plugin';
import { rollup } from 'rollup';
import { expect, test } from 'vitest';
import { printModule } from '../../../generator/code/printer.js';
import { page } from '../../support/pages.js';
import { scratch } from '../../support/scratch.js';
import { generatedProject } from '../generated-project.js';

const UNQUOTED_PATH = '{{#each modules}}\nexport * from {{path}};\n{{/each}}\n';

const projectWith = (index) =>
  scratch({ 'package.json': '{}', 'spec/printer.md': page(), 'templates/index.hbs': index });

test('an index with a syntax error is reported at its template, and nothing is written or cached', async () => {
  const cwd = projectWith(UNQUOTED_PATH);
  const { ok, files, diagnostics } = await generate({ cwd, templates: 'templates' });
  expect({ ok, files }).toEqual({ ok: false, files: [] });
  expect(diagnostics.map(formatDiagnostic)).toEqual([
    'templates/index.hbs:1:1 error index.ts would have a syntax error in its line 3, "export * from ./printer.js;": ' +
      'Expression expected. Correct this template, or remove it to use the built-in one. Its helper "literal" quotes text.',
  ]);
  expect(readdirSync(cwd).sort()).toEqual(['package.json', 'spec', 'templates']);
});

test.each([
  ['an open brace', 'export {'],
  ['an open comment', '/* The views'],
  ['an open string', "export * from './printer.js;"],
  ['prose', 'These are the views.'],
])('%s in the index is found', async (_, index) => {
  const { ok, diagnostics } = await render({ cwd: projectWith(index), templates: 'templates' });
  expect(ok).toBe(false);
  expect(diagnostics[0].message).toMatch(/^index\.ts would have a syntax error in its line \d/);
});

test('the last good output stays until the template is corrected', async () => {
  const { cwd, text } = await generatedProject({ 'templates/index.hbs': UNQUOTED_PATH });
  const before = text('index.ts');
  expect(await generate({ cwd, templates: 'templates' })).toMatchObject({ ok: false, changes: [] });
  expect(text('index.ts')).toBe(before);

  writeFileSync(join(cwd, 'templates/index.hbs'), UNQUOTED_PATH.replace('{{path}}', '{{literal path}}'));
  expect((await generate({ cwd, templates: 'templates' })).ok).toBe(true);
  expect(text('index.ts')).toContain("export * from './other.js';\nexport * from './printer.js';\n");
});

test('the plugin fails the build', async () => {
  const cwd = projectWith(UNQUOTED_PATH);
  const build = rollup({
    input: join(cwd, 'generated/index.ts'),
    plugins: [plugin.rollup({ cwd, templates: 'templates' })],
  });
  await expect(build).rejects.toThrow('index.ts would have a syntax error');
  expect(existsSync(join(cwd, 'generated'))).toBe(false);
});

test('any module is checked, and one that fails does not affect the next', () => {
  expect(() => printModule('records/smf1.ts', ['const a = 1;', 'const b = ;'])).toThrow(
    'records/smf1.ts would have a syntax error in its line 3, "const b = ;": Expression expected.',
  );
  expect(printModule('records/smf1.ts', ['const a = 1;'])).toBe('const a = 1;\n');
});

test('text that looks like the start of a string or comment does not mislead the printer', async () => {
  const addValues = ['A\\', '/*', 'B'].map((value) => ({ value, explanation: 'As in SYS1/* or "A\\".' }));
  const errata = [{ view: 'PRINTER', field: 'QUEUE', addValues, reason: 'A test.' }];
  const { out } = await generatedProject({
    'spec/printer.md': page({ fields: ['QUEUE|A8||D|As in SYS1/*.'] }),
    'spec/errata.json': JSON.stringify({ errata }),
  });
  const text = readFileSync(join(out, 'printer.ts'), 'utf8');
  expect(text).toContain("export type PrinterQueue = 'A\\u005c' | '/*' | 'B';");
  expect(text).toMatch(/^ {2}readonly queue: /m);
});
