// A program written against a release must work in every later one. So these snapshots may gain, but never lose or narrow.
import * as views from 'esy-views/views';
import { expect, test } from 'vitest';
import { esyctl } from '../support/commands.js';
import { esygen } from '../support/esygen.js';
import { publicDeclarations } from '../support/declarations.js';

const { entries, unnamed } = publicDeclarations();

test('every export has a doc comment', () => {
  const all = Object.values(entries).flat();
  expect(all.length).toBeGreaterThan(100);
  expect(all.filter(({ comment }) => comment === '').map(({ name }) => name)).toEqual([]);
});

test('the library exports what is recorded', async () => {
  // The views' types are long, and follow from what the next test records.
  const sections = Object.entries(entries).map(([entry, exports]) => [
    `// ${entry}`,
    ...exports.map(({ name, text }) => (entry === 'esy-views/views' ? name : text)).sort(),
  ]);
  const text = [...sections, ['// Not exported, but referred to', ...unnamed]].map((it) => it.join('\n')).join('\n\n');
  await expect(`${text}\n`).toMatchFileSnapshot('__snapshots__/library.txt');
});

async function printed(command, ...calls) {
  const results = await Promise.all(calls.map((args) => command(args)));
  expect(results.map(({ code }) => code)).toEqual(calls.map(() => 0));
  return results.map(({ stdout }) => stdout).join('\n');
}

test('the views have the recorded fields and codes', async () => {
  const calls = Object.values(views).map(({ name }) => ['describe', name]);
  await expect(await printed(esyctl, ...calls.sort())).toMatchFileSnapshot('__snapshots__/views.txt');
});

test('the commands take the recorded arguments and flags', async () => {
  const help = (...commands) => [['--help'], ...commands.map((name) => [name, '--help'])];
  await expect(
    [
      await printed(esygen, ...help('model', 'explain', 'diff', 'init')),
      await printed(esyctl, ...help('describe', 'find', 'process', 'run', 'node', 'backup', 'smf')),
    ].join('\n'),
  ).toMatchFileSnapshot('__snapshots__/commands.txt');
});
