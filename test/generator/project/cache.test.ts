import { appendFileSync, cpSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { generate, render } from 'esy-views/generator';
import { expect, test, vi } from 'vitest';
import { PageConverter } from '../../../generator/pipeline/page-converter.js';
import { node } from '../../support/commands.js';
import { page } from '../../support/pages.js';
import { contents, put, ROOT, scratch } from '../../support/scratch.js';
import { generatedProject } from '../generated-project.js';

const WIDER = page({ fields: ['QUEUE|A9||D|'] });
const ERRATA = '{ "errata": [{ "view": "OTHER", "field": "QUEUE", "format": "A1", "reason": "So." }] }';
const OWN_TEMPLATES = { 'esygen.config.json': '{ "templates": "own" }', 'own/header.hbs': 'Ours.' };

/** Generates again and counts the pages that were converted. It checks that a run with no cache gives the same files. */
async function countConversions({ cwd, text }) {
  const convertPage = vi.spyOn(PageConverter.prototype, 'convertPage');
  try {
    const { files } = await generate({ cwd });
    const count = convertPage.mock.calls.length;
    const uncached = await render({ cwd, cache: false });
    expect(files).toEqual(uncached.files);
    for (const file of files) expect(text(file.name), file.name).toBe(file.text);
    return count;
  } finally {
    convertPage.mockRestore();
  }
}

test.each([
  { change: 'no change', count: 0, files: {} },
  { change: 'a change to one page', count: 1, files: { 'spec/printer.md': WIDER } },
  { change: 'a new errata file', count: 2, files: { 'spec/errata.json': ERRATA } },
  { change: 'a new folder of templates', count: 2, files: OWN_TEMPLATES },
  { change: 'a change to a template', count: 2, initial: OWN_TEMPLATES, files: { 'own/header.hbs': 'Theirs.' } },
  { change: 'a new runtimeImport', count: 2, files: { 'esygen.config.json': '{ "runtimeImport": "core" }' } },
])('after $change, $count of 2 pages are converted again', async ({ count, initial, files }) => {
  const project = await generatedProject(initial);
  put(project.cwd, files);
  expect(await countConversions(project)).toBe(count);
});

test('output that was edited or deleted is restored from the cache', async () => {
  const project = await generatedProject();
  put(project.cwd, { 'spec/printer.md': WIDER });
  await generate({ cwd: project.cwd });
  appendFileSync(join(project.out, 'other.ts'), '// edited');
  rmSync(join(project.out, 'index.ts'));
  expect(await countConversions(project)).toBe(0);
});

test('the cache keeps only the entries of the last run: one for each page, and one for the index', async () => {
  const { cwd } = await generatedProject();
  put(cwd, OWN_TEMPLATES);
  await generate({ cwd });
  expect(Object.keys(contents(join(cwd, 'node_modules')))).toHaveLength(3);
});

test('a damaged cache entry is made again', async () => {
  const project = await generatedProject();
  const folder = join(project.cwd, 'node_modules');
  for (const [name, entry] of Object.entries(contents(folder)))
    put(folder, { [name]: entry.replace('QUEUE', 'WRONG') });
  expect(await countConversions(project)).toBe(2);
});

test('a warning is repeated from the cache', async () => {
  const { cwd } = await generatedProject({ 'spec/odd.md': page({ name: 'ODD', fields: ['A-1|A1|||', 'A1|A1|||'] }) });
  expect(await generate({ cwd, strict: true })).toMatchObject({ ok: false, diagnostics: [{ severity: 'warning' }] });
});

test('a caller that changes its diagnostics does not change those of the next run', async () => {
  const cwd = scratch({ 'spec/printer.md': page(), 'spec/errata.json': '{', 'spec/EMPTY.NSD': '' });
  const { diagnostics } = await render({ cwd });
  for (const diagnostic of diagnostics) diagnostic.severity = 'note';
  expect(await render({ cwd })).toMatchObject({
    ok: false,
    diagnostics: [{ severity: 'error' }, { severity: 'error' }],
  });
});

test('a DDM that was first named as errata by mistake is then read as a DDM', async () => {
  const cwd = scratch({ 'printer.md': page(), 'EMPTY.NSD': '' });
  await render({ cwd, pages: 'printer.md', errata: 'EMPTY.NSD' });
  const { diagnostics } = await render({ cwd, pages: ['printer.md', 'EMPTY.NSD'] });
  expect(diagnostics).toMatchObject([{ message: expect.stringContaining('This DDM is empty') }]);
});

test("with nothing changed the emitter is not loaded, and a change to the generator's own code counts", async () => {
  const copy = scratch();
  for (const part of ['dist', 'templates', 'package.json'])
    cpSync(join(ROOT, part), join(copy, part), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules'), join(copy, 'node_modules'));
  const cwd = scratch({
    'package.json': '{}',
    'spec/printer.md': page(),
    'probe.cjs': "process.on('exit', () => console.log(/ts-morph/.test(Object.keys(require.cache))))",
  });
  const loadsEmitter = async () => {
    const { stdout } = await node(['--require', './probe.cjs', join(copy, 'dist/generator/cli.js')], { cwd });
    return stdout.endsWith('true\n');
  };
  expect(await loadsEmitter(), 'the first run').toBe(true);
  expect(await loadsEmitter(), 'a run with nothing changed').toBe(false);
  appendFileSync(join(copy, 'dist/generator/views/emit/module.js'), '\n');
  expect(await loadsEmitter(), 'a run after the generator has changed').toBe(true);
});
