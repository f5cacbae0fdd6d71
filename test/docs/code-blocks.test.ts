// Follows each page of the docs from top to bottom, in a project of its own. A word after a block's language is the file
// that it is saved as, or `excerpt` for lines of a generated module. A `ts` block with no such word is a program.
import { cpSync, existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { ESYCTL, ESYGEN, node, run, TSX } from '../support/commands.js';
import { compile } from '../support/compiler.js';
import { contents, project, put, ROOT } from '../support/scratch.js';

const PAGES = [
  'README.md',
  'CONTRIBUTING.md',
  ...readdirSync(join(ROOT, 'docs'), { recursive: true }).map((name) => `docs/${name}`),
]
  .filter((name) => name.endsWith('.md'))
  .map((name) => ({ name, text: readFileSync(join(ROOT, name), 'utf8') }));

const blocksOf = (text) =>
  [...text.matchAll(/^```(ts|sh|json|md|text(?= ))(?: (\S+))?\n(.*?)^```$/gms)].map(([, language, file, code]) => ({
    language,
    file,
    code,
  }));

/** As after `npm install`, with the checkout's pages and sample dump. */
function installedProject() {
  const folder = project({ 'node_modules/.bin/.keep': '' });
  for (const name of ['spec', 'docs/examples']) cpSync(join(ROOT, name), join(folder, name), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules/vitest'), join(folder, 'node_modules/vitest'));
  const commands = { esygen: ESYGEN, esyctl: ESYCTL, tsx: TSX, vitest: join(ROOT, 'node_modules/vitest/vitest.mjs') };
  for (const [name, path] of Object.entries(commands)) symlinkSync(path, join(folder, 'node_modules/.bin', name));
  return folder;
}

test.each(PAGES.filter(({ text }) => blocksOf(text).length > 0))('the code in $name works', async ({ text }) => {
  const cwd = installedProject();
  const modules = [];
  for (const [index, { language, file, code }] of blocksOf(text).entries()) {
    const name = file ?? `block-${index}.${language}`;
    if (file === 'excerpt' || language === 'md') {
      const squeezed = (it) => it.split('\n').map((line) => line.replace(/ +/g, ' '));
      const source = Object.values(contents(join(ROOT, language === 'md' ? 'spec' : 'generated'))).join('\n');
      expect(squeezed(source)).toEqual(expect.arrayContaining(squeezed(code)));
      continue;
    }
    // The lines that install or build are what CI itself runs.
    put(cwd, { [name]: language === 'sh' ? code.replace(/^npm .*/gm, '') : code });
    if (language === 'json') JSON.parse(code);
    if (language === 'ts') modules.push(join(cwd, name));
    if (language === 'json' || file) continue;
    const result = await (language === 'sh'
      ? run('bash', ['-eo', 'pipefail', name], { cwd })
      : node([TSX, name], { cwd }));
    expect(result.code, `${code}\n${result.stdout}${result.stderr}`).toBe(0);
  }
  expect(modules.length > 0 ? compile(modules) : {}).toEqual({});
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
