import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ESYGEN, node } from '../support/commands.js';
import { esygen } from '../support/esygen.js';
import { entry, page } from '../support/pages.js';
import { contents, put, scratch } from '../support/scratch.js';

const CONTRADICTORY_PAGE = page({ rest: entry('QUEUE', 'A9', '') });
const ERRATA = JSON.stringify({ errata: [{ view: 'PRINTER', field: 'QUEUE', format: 'A9', reason: 'It is.' }] });

test('the bin generates from spec/ into generated/ by default', async () => {
  const cwd = scratch({ 'spec/printer.md': page() });
  expect(await node([ESYGEN], { cwd })).toEqual({ code: 0, stdout: '1 view, 2 files written.\n', stderr: '' });
  expect(Object.keys(contents(join(cwd, 'generated')))).toEqual(['index.ts', 'printer.ts']);
});

test.each([
  ['model nowhere', 1, /^nowhere:1:1 error/],
  ['--nonsense', 2, /unknown option/],
])('the bin ends "esygen %s" with the exit code %i', async (args, code, message) => {
  const result = await node([ESYGEN, ...args.split(' ')], { cwd: scratch() });
  expect(result).toEqual({ code, stdout: '', stderr: expect.stringMatching(message) });
});

test('--check fails on missing output, and does not write it', async () => {
  const cwd = scratch({ 'spec/printer.md': page() });
  expect(await esygen(['--check'], { cwd })).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('generated/printer.ts:1:1 error This file is missing.'),
  });
  expect(existsSync(join(cwd, 'generated'))).toBe(false);
});

test('--check passes on current output, and fails once a page has changed', async () => {
  const cwd = scratch({ 'spec/printer.md': page() });
  await esygen([], { cwd });
  expect((await esygen(['--check'], { cwd })).code).toBe(0);
  put(cwd, { 'spec/printer.md': page({ fields: ['QUEUE|A9||D|'] }) });
  expect(await esygen(['--check'], { cwd })).toMatchObject({ code: 1, stderr: expect.stringContaining('out of date') });
});

test('an error in one page keeps all modules from being written', async () => {
  const cwd = scratch({ 'spec/good.md': page(), 'spec/bad.md': page({ name: 'BAD', fields: ['QUEUE|X||D|'] }) });
  expect(await esygen([], { cwd })).toMatchObject({
    code: 1,
    stdout: '',
    stderr: expect.stringMatching(/^spec\/bad.md:11:7 error/),
  });
  expect(existsSync(join(cwd, 'generated'))).toBe(false);
});

test('--strict fails on a warning', async () => {
  const cwd = scratch({ 'spec/printer.md': CONTRADICTORY_PAGE });
  expect(await esygen(['--strict'], { cwd })).toMatchObject({ code: 1, stderr: expect.stringContaining(' warning ') });
  expect(existsSync(join(cwd, 'generated'))).toBe(false);
  expect((await esygen([], { cwd })).code).toBe(0);
});

test.each([
  [['pages'], 9],
  [['pages', '--no-errata'], 8],
  [['pages/*.md'], 9],
  [['pages/printer.md', '--errata', 'pages/errata.json'], 9],
])('esygen model %j gives QUEUE the length %i', async (args, length) => {
  const cwd = scratch({ 'pages/printer.md': CONTRADICTORY_PAGE, 'pages/errata.json': ERRATA });
  const { code, stdout } = await esygen(['model', ...args], { cwd });
  expect(code).toBe(0);
  expect(JSON.parse(stdout)).toMatchObject({
    version: 1,
    views: [{ name: 'PRINTER', fields: [{ format: { length } }] }],
  });
});

test.each([
  [['--nonsense'], 2, /unknown option/],
  [['--out'], 2, /argument missing/],
  [['nowhere'], 1, /^nowhere:1:1 error There is no such file or folder/],
  [['--errata', 'none.json'], 1, /^none.json:1:1 error There is no such file/],
  [['--errata', 'broken.json'], 1, /^broken.json:2:\d+ error This is not valid JSON/],
  [['--out', 'broken.json'], 1, /^broken.json\S*:1:1 error The output cannot be written/],
  [['broken.json'], 1, /error This is no view page/],
])('esygen %j is refused with no stack trace', async (args, code, message) => {
  const result = await esygen(args, {
    cwd: scratch({ 'spec/printer.md': page(), 'broken.json': '{\n  "errata": [,] }' }),
  });
  expect(result).toMatchObject({ code, stderr: expect.stringMatching(message) });
  expect(result.stderr).not.toMatch(/^\s+at /m);
});

test('an option before a command is wrong usage, and is not ignored', async () => {
  expect(await esygen(['--no-errata', 'model'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('after "model"'),
  });
});

test.each([
  [['modle'], 'model'],
  [['Model', 'spec'], 'model'],
  [['dif', 'old', 'new'], 'diff'],
  [['inti'], 'init'],
])('esygen %j is wrong usage, and suggests %s', async (args, command) => {
  expect(await esygen(args, { cwd: scratch() })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(`Did you mean ${command}?`),
  });
});

test('a folder whose name is close to a command is read as pages', async () => {
  expect((await esygen(['modle'], { cwd: scratch({ 'modle/printer.md': page() }) })).code).toBe(0);
});

test.each([
  [[], {}, /is the default.*esygen init/],
  [[], { 'esygen.config.json': '{ "pages": "manual" }' }, /setting pages in esygen.config.json/],
  [[], { 'package.json': '{ "esygen": { "pages": "*.md" } }' }, /setting pages in package.json/],
  [['model.md'], {}, /command line/],
])('esygen %j with %j says where it sought the missing pages, and who named them', async (args, files, origin) => {
  const cwd = scratch(files);
  const { stderr } = await esygen(args, { cwd });
  expect(stderr).toContain(`It was sought in ${cwd}.`);
  expect(stderr).toMatch(origin);
});
