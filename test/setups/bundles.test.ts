// Applications that esbuild has bundled into one file, run in a folder with no node_modules.
import { join } from 'node:path';
import { build } from 'esbuild';
import { expect, inject, test } from 'vitest';
import { node } from '../support/commands.js';
import { esygen } from '../support/esygen.js';
import { newDatabase } from '../support/postgres.js';
import { project, ROOT, scratch } from '../support/scratch.js';

const APP = join(ROOT, '.ci/setups/app.js');

async function runBundled(entry, options) {
  const cwd = scratch();
  const outfile = join(cwd, options.format === 'esm' ? 'app.mjs' : 'app.cjs');
  await build({ entryPoints: [entry], outfile, bundle: true, platform: 'node', ...options });
  const env = {
    ...process.env,
    ESY_STORE: await newDatabase(inject('postgres')),
    SMF_DUMP: join(ROOT, 'docs/examples/synthetic.smf'),
  };
  return node([outfile], { cwd, env });
}

test('a CommonJS bundle runs all seven services on PostgreSQL', async () => {
  const { stdout, stderr } = await runBundled(APP, { format: 'cjs' });
  expect(stdout, stderr).toContain('Seven services work.');
});

test('an ESM bundle runs all seven services on PostgreSQL, with the banner that its error names', async () => {
  const failure = await runBundled(APP, { format: 'esm' });
  const [, js] = /^ViewError: .* --banner:js="(.*)"/m.exec(failure.stderr);
  const { stdout, stderr } = await runBundled(APP, { format: 'esm', banner: { js } });
  expect(stdout, stderr).toContain('Seven services work.');
});

test("a user's index gives a bundle its view, though the module is also loaded by import()", async () => {
  const cwd = project({
    'package.json': '{ "type": "module", "sideEffects": false }',
    'main.js': `
      import { CommonData } from './generated/index.js';
      console.log(CommonData.name);
      void import('./generated/common-data.js');`,
  });
  await esygen([join(ROOT, 'spec/common-data.md')], { cwd });
  const { stdout, stderr } = await runBundled(join(cwd, 'main.js'), { format: 'esm' });
  expect(stdout, stderr).toBe('COMMON-DATA\n');
});
