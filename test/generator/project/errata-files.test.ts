import { readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import esbuild from 'esbuild';
import { formatDiagnostic, generate, readModel, watch } from 'esy-views/generator';
import esyViews from 'esy-views/plugin';
import { watch as watchWithRollup } from 'rollup';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { run } from '../../support/commands.js';
import { esygen } from '../../support/esygen.js';
import { page } from '../../support/pages.js';
import { put, scratch } from '../../support/scratch.js';

const errata = (reason, format) => JSON.stringify({ errata: [{ view: 'PRINTER', field: 'QUEUE', format, reason }] });

const nested = (top, more = {}) =>
  scratch({
    'package.json': '{}',
    'errata.json': errata('project', 'A1'),
    [`${top}/errata.json`]: errata('outer', 'A2'),
    [`${top}/a/errata.json`]: errata('middle', 'A3'),
    [`${top}/a/b/errata.json`]: errata('inner', 'A4'),
    [`${top}/a/b/printer.md`]: page(),
    [`${top}/aside/errata.json`]: errata('aside', 'A5'),
    ...more,
  });
const ALL = { reasons: ['outer', 'middle', 'inner'], messages: [] };

/** The reasons of the errata that were applied, in order, and the diagnostics. */
async function applied(options) {
  const { model, diagnostics } = await readModel(options);
  return { reasons: model.views[0].errata.map(({ reason }) => reason), messages: diagnostics.map(formatDiagnostic) };
}

test.each([
  [undefined],
  ['spec/**/*.md'],
  ['spec/a/b/*.md'],
  ['spec/a'],
  ['spec/a/b/printer.md'],
  [['spec/a/b/printer.md', 'spec', 'spec/a/errata.json']],
])('the pages %j get the errata from spec/ down to their folder, each once', async (pages) => {
  expect(await applied({ cwd: nested('spec'), pages })).toEqual(ALL);
});

test.each([
  ['manual', ALL.reasons],
  ['manual/**/*.md', ALL.reasons],
  ['manual/a/*/*.md', ['middle', 'inner']],
  ['manual/a/b/printer.md', ['inner']],
])('outside the pages of the settings, %s gets the errata %j', async (pages, reasons) => {
  expect(await applied({ cwd: nested('manual'), pages })).toEqual({ reasons, messages: [] });
});

test('a named file gets the errata up to the pages folder of the settings file', async () => {
  const cwd = nested('manual', { 'esygen.config.json': '{ "pages": "manual" }' });
  expect(await applied({ cwd, pages: 'manual/a/b/printer.md' })).toEqual(ALL);
});

test('a file that is named from within its own folder gets the errata above it', async () => {
  expect(await applied({ cwd: join(nested('spec'), 'spec/a/b'), pages: 'printer.md' })).toEqual(ALL);
});

test('errata that a link leads to as well are used once', async () => {
  const cwd = nested('manual');
  symlinkSync('manual', join(cwd, 'spec'));
  expect(await applied({ cwd, pages: ['spec', 'manual/a/b/printer.md'] })).toEqual(ALL);
});

test('a broken link named errata.json is an error', async () => {
  const cwd = scratch({ 'spec/printer.md': page() });
  symlinkSync('gone.json', join(cwd, 'spec/errata.json'));
  expect((await applied({ cwd })).messages).toEqual([expect.stringMatching(/^spec\/errata.json:1:1 error/)]);
});

test('errata whose name has another letter case draw a warning', async () => {
  const cwd = scratch({ 'spec/printer.md': page(), 'spec/Errata.JSON': errata('case', 'A1') });
  expect((await applied({ cwd })).messages).toEqual([expect.stringMatching(/^spec\/Errata.JSON:1:1 warning .*Rename/)]);
});

test.each([
  ['spec/*.md', ['beside']],
  ['spec/*', ['beside']],
  ['spec/* --no-errata', []],
  ['spec/* --errata other.json', ['other']],
])('in a shell, esygen model %s uses the errata %j', async (args, reasons) => {
  const cwd = scratch({
    'spec/printer.md': page(),
    'spec/errata.json': errata('beside', 'A1'),
    'other.json': errata('other', 'A2'),
  });
  const expanded = await run('sh', ['-c', `echo model ${args}`], { cwd });
  const { stdout, stderr } = await esygen(expanded.stdout.trim().split(' '), { cwd });
  expect(stderr).toBe('');
  expect(JSON.parse(stdout).views[0].errata.map(({ reason }) => reason)).toEqual(reasons);
});

describe.each(['spec/errata.json', 'spec/a/errata.json'])('when %s is created and deleted', (file) => {
  const pages = 'spec/a/printer.md';
  const newProject = () => scratch({ 'package.json': '{}', 'main.js': 'export const a = 1;', [pages]: page() });

  /** Creates and deletes the errata, and waits each time until the module follows. */
  async function expectModuleToFollow(cwd, settle) {
    async function untilFormatIs(format) {
      await settle();
      const text = () => readFileSync(join(cwd, 'generated/printer.ts'), 'utf8');
      await vi.waitFor(() => expect(text()).toContain(`'${format}'`), 15_000);
    }
    await untilFormatIs('A8');
    put(cwd, { [file]: errata('new', 'A77') });
    await untilFormatIs('A77');
    rmSync(join(cwd, file));
    await untilFormatIs('A8');
  }

  test('a run with a cache follows', async () => {
    const cwd = newProject();
    await expectModuleToFollow(cwd, () => generate({ cwd, pages }));
  });

  test('watch follows', async () => {
    const cwd = newProject();
    const watcher = await watch({ cwd, pages }, () => {});
    onTestFinished(() => watcher.close());
    await expectModuleToFollow(cwd, () => {});
  });

  test('the plugin follows in esbuild', async () => {
    const cwd = newProject();
    let builds = 0;
    const counter = { name: 'counter', setup: (build) => build.onEnd(() => void builds++) };
    const plugins = [esyViews.esbuild({ pages }), counter];
    const context = await esbuild.context({ absWorkingDir: cwd, entryPoints: ['main.js'], write: false, plugins });
    onTestFinished(() => context.dispose());
    await context.watch();
    let wanted = 0;
    await expectModuleToFollow(cwd, async () => {
      wanted++;
      await vi.waitFor(() => expect(builds).toBeGreaterThanOrEqual(wanted), 15_000);
    });
  });

  test('the plugin follows in Rollup', async () => {
    const cwd = newProject();
    const watcher = watchWithRollup({
      input: join(cwd, 'main.js'),
      plugins: [esyViews.rollup({ cwd, pages })],
      watch: { skipWrite: true },
    });
    onTestFinished(() => watcher.close());
    // Rollup starts to watch after a build, and does not tell when it is ready.
    await expectModuleToFollow(cwd, async () => {
      await new Promise((resolve) => watcher.on('event', ({ code }) => code === 'END' && setTimeout(resolve, 500)));
    });
  });
});
