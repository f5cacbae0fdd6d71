import esyViews from 'esy-views/plugin';
import { build, createServer } from 'vite';
import { expect, onTestFinished, test } from 'vitest';
import { app, BROKEN, formatIn, until, WIDER } from '../support/bundled-app.js';
import { put } from '../support/scratch.js';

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
