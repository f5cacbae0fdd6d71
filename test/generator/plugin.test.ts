import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import esbuild from 'esbuild';
import esyViews from 'esy-views/plugin';
import { rollup } from 'rollup';
import { expect, onTestFinished, test } from 'vitest';
import { app, BROKEN, formatIn, until, WIDER } from '../support/bundled-app.js';
import { page } from '../support/pages.js';
import { put } from '../support/scratch.js';

test('Rollup generates, and is told what to watch', async () => {
  const cwd = app();
  const typescript = {
    name: 'typescript',
    transform: async (code) => (await esbuild.transform(code, { loader: 'ts' })).code,
  };
  const bundle = await rollup({
    input: join(cwd, 'main.js'),
    external: ['esy-views/core'],
    plugins: [esyViews.rollup({ cwd }), typescript],
  });
  expect((await bundle.generate({ format: 'es' })).output[0].code).toContain('"A8"');
  expect(bundle.watchFiles).toContain(join(cwd, 'spec'));
});

test('esbuild generates, and builds again when a page changes, also after a start that failed', async () => {
  const cwd = app({ 'spec/printer.md': BROKEN });
  const failures = [];
  const listener = { name: 'listener', setup: (build) => build.onEnd(({ errors }) => void failures.push(...errors)) };
  const context = await esbuild.context({
    absWorkingDir: cwd,
    entryPoints: ['main.js'],
    outfile: 'out.js',
    bundle: true,
    format: 'esm',
    logLevel: 'silent',
    plugins: [esyViews.esbuild(), listener],
  });
  onTestFinished(() => context.dispose());
  await context.watch();
  const untilBuiltWith = (format) =>
    until(async () => expect(await formatIn(readFileSync(join(cwd, 'out.js'), 'utf8'))).toBe(format));
  await until(() => expect(failures[0].text).toContain('spec/printer.md:11:7 error'));
  put(cwd, { 'spec/printer.md': page() });
  await untilBuiltWith('A8');
  put(cwd, { 'spec/printer.md': WIDER });
  await untilBuiltWith('A99');
});
