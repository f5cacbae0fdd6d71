// Vitest in a user's project, with the plugin and with the recipe of docs/testing.md.
import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { blocksOf } from '../docs/blocks.js';
import { node, start } from '../support/commands.js';
import { page } from '../support/pages.js';
import { project, put, ROOT } from '../support/scratch.js';

const VITEST = join(ROOT, 'node_modules/vitest/vitest.mjs');

test('Vitest generates before it runs, and then ends', async () => {
  const cwd = project({
    'spec/printer.md': page(),
    'main.js': "import { Printer } from './generated/printer.ts'; export const format = Printer.fields.queue.format;",
    'vitest.config.js':
      "import esyViews from 'esy-views/plugin'; export default { plugins: [esyViews.vite()], test: { globals: true } };",
    'main.test.js': "import { format } from './main.js'; test('format', () => expect(format).toBe('A8'));",
  });
  const { code, stdout, stderr } = await node([VITEST, 'run'], { cwd });
  expect(stderr).toBe('');
  expect(stdout).toContain('1 passed');
  expect(code).toBe(0);
});

test('under vitest --watch, the snapshot recipe runs again when a page changes', async () => {
  const recipe = blocksOf(readFileSync(join(ROOT, 'docs/testing.md'), 'utf8')).filter(({ file }) => file);
  const cwd = project({ 'spec/printer.md': page(), ...Object.fromEntries(recipe.map((it) => [it.file, it.code])) });
  symlinkSync(join(ROOT, 'node_modules/vitest'), join(cwd, 'node_modules/vitest'));
  const args = [VITEST, '--watch', '--update=new', '--pool=threads'];
  const child = start(process.execPath, args, { cwd, env: { ...process.env, NO_COLOR: '1' } });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
  const printed = (pattern) => vi.waitFor(() => expect(output).toMatch(pattern), { timeout: 25_000 });

  await printed(/1 passed[^]*Waiting for file changes/);
  put(cwd, { 'spec/printer.md': page({ fields: ['QUEUE|A99||D|'] }) });
  await printed(/A99[^]*Watching for file changes/);
  // A broken page changes no generated file.
  put(cwd, { 'spec/printer.md': page({ fields: ['QUEUE|Q||D|'] }) });
  await printed(/"severity": "error"/);
});
