import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { render } from 'esy-views/generator';
import { expect, test } from 'vitest';
import { compile } from '../../../support/compiler.js';
import { entry, importPages, page } from '../../../support/pages.js';
import { put, ROOT, scratch } from '../../../support/scratch.js';

const FORMATS = page({
  name: 'ALL-FORMATS',
  systems: '',
  fields: [
    'A-TEXT|A8||D|',
    'U-TEXT|U8||D|',
    'SMALL|N13.2||D|',
    'LARGE|P14.2||D|',
    'WORD|B4||D|',
    'BLOCK|B5||D|',
    'SIGNED|I2||D|',
    'FLOAT|F8||D|',
    'FLAG|L||D|',
    'DAY|D||D|',
    'MOMENT|T||D|',
    'MANY|A3|M/4|D|',
    'LEVEL|N1||D|',
    'ACCESS|A3||D|',
  ],
  rest:
    entry('LEVEL', 'N1', 'Possible values: 1, 2.') +
    entry('ACCESS', 'A3', 'Possible values: R, W, X.') +
    entry('MANY', 'A3', 'Possible values: ON, OFF.'),
});

const HOSTILE = "Ends */ export const x = 1; /* `open ${y} {{z}} {{#if}} \\ @internal 'q' \u2028 </script>.";
const AWKWARD = page({
  name: 'INDEX',
  fields: [
    'FUNCTION|A8||D|',
    'CLASS|A40||D|',
    'CONSTRUCTOR|A8||D|',
    'TO-STRING|A8||D|',
    'A-1|A1||D|',
    'A1|A1||D|',
    '3270-MODEL|N1||D|',
    'ROW|A2||D|',
  ],
  rest: [
    `Code|Text\n601|${HOSTILE}\n\n`,
    entry('FUNCTION', 'A8', 'Value|Explanation\nA-B|First.\nA/B|Second.'),
    entry('CLASS', 'A40', `${HOSTILE}\n\nValue|Explanation\n*/'"\\x\`\${x}|${HOSTILE}\n{{y}}|Braces.`),
    entry('ROW', 'A2', 'Possible values: AA.'),
  ].join(''),
});

test('modules match their snapshots, and compile', async () => {
  const twin = page({ name: 'INDEX-ROW', statement: 'PROCESS', fields: ['RESULT|A8|||'] });
  const { cwd, files, diagnostics } = await importPages([FORMATS, AWKWARD, twin]);
  for (const { name, text } of files) await expect(text).toMatchFileSnapshot(`__snapshots__/${name}`);
  expect(diagnostics.map(({ message }) => message)).toEqual([
    expect.stringMatching(/^A1 and an earlier field are both a1 .*using a1_2/),
  ]);
  put(cwd, {
    'main.ts': `import { logon } from 'esy-views';
      import { Index, IndexRow_2 } from './generated/index.js';
      const client = await logon();
      await client.process(Index, { class: '{{y}}', '3270Model': 2, a1_2: 'x' });
      await client.process(IndexRow_2, {});`,
  });
  expect(compile([join(cwd, 'main.ts')])).toEqual({});
});

test('page text that looks like code or a template stays text in a module', async () => {
  const { exports } = await importPages([AWKWARD]);
  expect(Object.keys(exports)).toEqual(['Index']);
  expect(exports.Index.errors[0].text).toBe(HOSTILE.replace(' \u2028', ''));
  expect(exports.Index.fields.class.values).toEqual(['*/\'"\\x`${x}', '{{y}}']);
});

test.each(['VIEW', 'CRITERION', 'UINT8-ARRAY', 'OBJECT', '3270', 'CON', '#X/../Y'])(
  'a view may be called %s',
  async (title) => {
    const name = title === '3270' ? '3270-SCREEN' : title;
    const { exports, files } = await importPages([page({ name })]);
    expect(Object.values(exports)).toMatchObject([{ name }]);
    expect(files[0].name).toMatch(/^[a-z0-9-]+\.ts$/);
  },
);

test('the output depends on nothing but the pages', async () => {
  const [first, second] = await Promise.all([
    render({ cwd: scratch({ 'spec/a.md': FORMATS, 'spec/b.md': AWKWARD }) }),
    render({ cwd: scratch({ 'spec/z.txt': FORMATS, 'spec/deep/a.txt': AWKWARD }) }),
  ]);
  expect(first.files).toHaveLength(3);
  expect(second.files).toEqual(first.files);
});

test('generated/ is current', async () => {
  const { files } = await render({ cwd: ROOT });
  expect(files).toHaveLength(23);
  for (const { name, text } of files) expect(readFileSync(join(ROOT, 'generated', name), 'utf8')).toBe(text);
});
