import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import esbuild from 'esbuild';
import esyViews from 'esy-views/plugin';
import { rollup } from 'rollup';
import { build, createServer } from 'vite';
import { expect, onTestFinished, test, vi } from 'vitest';
import { page } from '../support/pages.js';
import { project, put } from '../support/scratch.js';

const WIDER = page({ fields: ['QUEUE|A99||D|'] });
const BROKEN = page({ fields: ['QUEUE|Q||D|'] });

const app = (more = {}) =>
  project({
    'spec/printer.md': page(),
    'main.js': "import { Printer } from './generated/printer.ts'; export const format = Printer.fields.queue.format;",
    ...more,
  });
/** Runs a bundle of main.js, and gives the format of QUEUE that it exports. */
const formatIn = async (code) => (await import(`data:text/javascript,${encodeURIComponent(code)}`)).format;
const until = (check) => vi.waitFor(check, { timeout: 15_000 });

test('a Vite build generates first, and fails with the diagnostics', async () => {
  const root = app();
  const bundle = async () => {
    const [{ output }] = await build({
      root,
      configFile: false,
      logLevel: 'silent',
      plugins: [esyViews.vite()],
      build: { write: false, lib: { entry: 'main.js', formats: ['es'] } },
    });
    return output[0].code;
  };
  expect(await formatIn(await bundle())).toBe('A8');
  put(root, { 'spec/printer.md': BROKEN });
  await expect(bundle()).rejects.toThrow('spec/printer.md:11:7 error');
});

test("in Vite's dev server a page edit reaches the importing module, also after an error", async () => {
  const root = app();
  const errors = [];
  const customLogger = {
    info() {},
    warn() {},
    warnOnce() {},
    hasErrorLogged() {},
    error: (message) => errors.push(message),
  };
  const server = await createServer({
    root,
    configFile: false,
    customLogger,
    plugins: [esyViews.vite()],
    server: { host: '127.0.0.1', port: 0 },
    optimizeDeps: { noDiscovery: true },
  });
  onTestFinished(() => server.close());
  await server.listen();
  expect((await server.ssrLoadModule('/main.js')).format).toBe('A8');
  put(root, { 'spec/printer.md': BROKEN });
  await until(() => expect(errors.join()).toContain('spec/printer.md:11:7 error'));
  put(root, { 'spec/printer.md': WIDER });
  await until(async () => expect((await server.ssrLoadModule('/main.js')).format).toBe('A99'));
  expect(await (await fetch(`${server.resolvedUrls.local[0]}generated/printer.ts`)).text()).toContain('A99');
});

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
