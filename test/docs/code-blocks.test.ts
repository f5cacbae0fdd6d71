// Follows each page of the docs from top to bottom, in a project of its own.
import { cpSync, existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { ESYCTL, esyctl, ESYGEN, TSX } from '../support/commands.js';
import { compile } from '../support/compiler.js';
import { contents, project, put, ROOT } from '../support/scratch.js';
import { blocksOf, callsOf, printedValuesOf } from './blocks.js';
import { runProgram } from './program.js';
import { commandsOf, runInShell } from './shell.js';

const PAGES = [
  'README.md',
  'CONTRIBUTING.md',
  ...readdirSync(join(ROOT, 'docs'), { recursive: true }).map((name) => `docs/${name}`),
]
  .filter((name) => name.endsWith('.md'))
  .map((name) => ({ name, text: readFileSync(join(ROOT, name), 'utf8') }));

/** As after `npm install`, with the checkout's pages and sample dump. */
function installedProject() {
  const folder = project({ 'node_modules/.bin/.keep': '' });
  for (const name of ['spec', 'docs/examples']) cpSync(join(ROOT, name), join(folder, name), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules/vitest'), join(folder, 'node_modules/vitest'));
  const commands = { esygen: ESYGEN, esyctl: ESYCTL, tsx: TSX, vitest: join(ROOT, 'node_modules/vitest/vitest.mjs') };
  for (const [name, path] of Object.entries(commands)) symlinkSync(path, join(folder, 'node_modules/.bin', name));
  return folder;
}

function expectExcerpt(code, folder) {
  const squeezed = (it) => it.split('\n').map((line) => line.replace(/ +/g, ' '));
  const source = Object.values(contents(join(ROOT, folder))).join('\n');
  expect(squeezed(source)).toEqual(expect.arrayContaining(squeezed(code)));
}

/** Checks that a run succeeded, and gives what it printed. */
function outputOf({ code, stdout, stderr }, source) {
  expect(code, `${source}\n${stdout}${stderr}`).toBe(0);
  return stdout;
}

async function tryCommands({ code, output }, cwd) {
  let printed = '';
  for (const command of commandsOf(code)) printed += outputOf(await runInShell(command, cwd), command);
  if (output !== undefined) expect(printed).toBe(output);
}

async function tryProgram({ code }, cwd) {
  const lines = outputOf(await runProgram(code, { cwd }), code).split('\n');
  const shown = printedValuesOf(code);
  expect(
    lines.filter((line) => shown.includes(line)),
    lines.join('\n'),
  ).toEqual(shown);
}

async function tryDialogue({ code }, cwd) {
  const calls = callsOf(code);
  const input = calls.map(({ call }) => `${call}\n`).join('');
  const answers = outputOf(await esyctl(['run'], { cwd, input }), code)
    .trimEnd()
    .split('\n');
  expect(answers).toEqual(calls.map(({ answer }) => answer ?? expect.stringContaining('"errorCode":0,')));
}

test.each(PAGES.filter(({ text }) => blocksOf(text).length > 0))('the code in $name works', async ({ text }) => {
  const cwd = installedProject();
  const modules = [];
  for (const [index, block] of blocksOf(text).entries()) {
    const { language, file, code } = block;
    if (file === 'excerpt' || language === 'md') {
      expectExcerpt(code, language === 'md' ? 'spec' : 'generated');
      continue;
    }
    const name = file ?? `block-${index}.${language}`;
    put(cwd, { [name]: code });
    if (language === 'json') JSON.parse(code);
    if (language === 'ts') modules.push(join(cwd, name));
    if (file) continue;
    if (language === 'sh') await tryCommands(block, cwd);
    if (language === 'ts') await tryProgram(block, cwd);
    if (language === 'dialogue') await tryDialogue(block, cwd);
  }
  expect(modules.length > 0 ? compile(modules) : {}).toEqual({});
});

test('each way of showing output is found in the docs', () => {
  const blocks = PAGES.flatMap(({ text }) => blocksOf(text));
  expect({
    block: blocks.some(({ output }) => output),
    comment: blocks.some(({ code }) => printedValuesOf(code).length > 0),
    answer: blocks.some(({ language, code }) => language === 'dialogue' && callsOf(code).some(({ answer }) => answer)),
  }).toEqual({ block: true, comment: true, answer: true });
});

test('every link leads to a file, and to a heading in it', () => {
  const broken = PAGES.flatMap(({ name, text }) =>
    [...text.matchAll(/\]\((?!https:)([^)#]*)(?:#([^)]+))?\)/g)].flatMap(([link, path, anchor]) => {
      const target = path ? join(ROOT, dirname(name), path) : join(ROOT, name);
      const heading = new RegExp(`^#+ ${anchor?.replaceAll('-', '.')}$`, 'im');
      return existsSync(target) && (!anchor || heading.test(readFileSync(target, 'utf8'))) ? [] : [`${name} ${link}`];
    }),
  );
  expect(broken).toEqual([]);
});
