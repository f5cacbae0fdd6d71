import { once } from 'node:events';
import { existsSync, readFileSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { watch } from 'esy-views/generator';
import { expect, onTestFinished, test, vi } from 'vitest';
import { ESYGEN, start } from '../../support/commands.js';
import { page } from '../../support/pages.js';
import { put, scratch } from '../../support/scratch.js';

const pageWithLength = (length) => page({ fields: [`QUEUE|A${length}||D|`] });

test.each([[[]], [['spec/*.md', '--errata', 'spec/errata.json']]])(
  '--watch %j follows every kind of change, and survives errors',
  async (args) => {
    const cwd = scratch({ 'package.json': '{}', 'spec/printer.md': page(), 'spec/errata.json': '{ "errata": [] }' });
    const child = start(process.execPath, [ESYGEN, ...args, '--watch'], { cwd });
    let output = '';
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
    const until = (check) => vi.waitFor(check, { timeout: 15_000, interval: 10 });
    const untilFileHas = (file, text) => until(() => expect(readFileSync(join(cwd, file), 'utf8')).toContain(text));
    await until(() => expect(output).toContain('Watching'));

    // A page is written in place.
    for (const length of [9, 10, 11]) {
      put(cwd, { 'spec/printer.md': pageWithLength(length) });
      await untilFileHas('generated/printer.ts', `'A${length}'`);
    }

    // A page is replaced by a rename, as many editors save.
    for (const length of [12, 13]) {
      put(cwd, { 'spec/.printer.md.tmp': pageWithLength(length) });
      renameSync(join(cwd, 'spec/.printer.md.tmp'), join(cwd, 'spec/printer.md'));
      await untilFileHas('generated/printer.ts', `'A${length}'`);
    }

    // A page is added, renamed, broken and removed.
    put(cwd, { 'spec/new.md': page({ name: 'NEW' }) });
    await untilFileHas('generated/index.ts', './new.js');
    renameSync(join(cwd, 'spec/new.md'), join(cwd, 'spec/renamed.md'));
    put(cwd, { 'spec/renamed.md': page({ name: 'NEW', fields: ['QUEUE|Q||D|'] }) });
    await until(() => expect(output).toContain('spec/renamed.md:11:7 error'));
    rmSync(join(cwd, 'spec/renamed.md'));
    await until(() => expect(existsSync(join(cwd, 'generated/new.ts'))).toBe(false));

    // The errata, the settings and a template change.
    put(cwd, {
      'spec/errata.json': '{ "errata": [{ "view": "PRINTER", "field": "QUEUE", "format": "A77", "reason": "So." }] }',
    });
    await untilFileHas('generated/printer.ts', "'A77'");
    put(cwd, { 'esygen.config.json': '{ "out": ' });
    await until(() => expect(output).toContain('esygen.config.json:1:10 error'));
    put(cwd, { 'esygen.config.json': '{ "out": "moved", "templates": "own" }', 'own/header.hbs': 'First.' });
    await untilFileHas('moved/printer.ts', 'First.');
    put(cwd, { 'own/header.hbs': 'Second.' });
    await untilFileHas('moved/printer.ts', 'Second.');

    // The folder of pages is removed, and comes back.
    rmSync(join(cwd, 'spec'), { recursive: true });
    await until(() => expect(output).toContain('no such file or folder'));
    for (const length of [14, 15]) {
      put(cwd, { 'spec/printer.md': pageWithLength(length), 'spec/errata.json': '{ "errata": [] }' });
      await untilFileHas('moved/printer.ts', `'A${length}'`);
    }
    child.kill('SIGINT');
    const [code, signal] = await once(child, 'exit');
    expect(signal).toBeNull();
    expect(code).toBe(0);
  },
);

test('watch sees through a link whose target is replaced, and past one that loops', async () => {
  const cwd = scratch({ 'package.json': '{}', 'real/printer.md': page() });
  symlinkSync('real', join(cwd, 'spec'));
  symlinkSync('loop', join(cwd, 'real/loop'));
  const results = [];
  const watcher = await watch({ cwd, pages: 'spec/*.md' }, (result) => results.push(result));
  onTestFinished(() => watcher.close());
  expect(results).toMatchObject([{ ok: true }]);
  rmSync(join(cwd, 'real'), { recursive: true });
  await vi.waitFor(() => expect(results.at(-1).ok).toBe(false), 15_000);
  put(cwd, { 'real/printer.md': pageWithLength(9) });
  await vi.waitFor(() => expect(results.at(-1).files[0]?.text).toContain("'A9'"), 15_000);
});
