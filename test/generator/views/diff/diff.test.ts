import { diff } from 'esy-views/generator';
import { expect, test } from 'vitest';
import { esygen } from '../../../support/esygen.js';
import { entry, page } from '../../../support/pages.js';
import { put, scratch } from '../../../support/scratch.js';

const OLD = page({
  fields: ['FUNCTION|A8||D|Required.', 'QUEUE|A8||D|', 'SIZE|N5.1||D|', 'TAGS|A4|M/3|D|', 'STATE|A4|||'],
  rest: `Code|Text\n601|Jam.\n\n${entry('FUNCTION', 'A8', 'Possible values: START, STOP.')}${entry('QUEUE', 'A8', 'A name. Possible values: FAST, SLOW.')}${entry('STATE', 'A4', 'Possible values: UP, DOWN.')}`,
});

// Each row replaces one text of the page by another, and lists the changes. `!` marks one that breaks a caller.
test.each([
  ['A name.', 'Its name.', []],
  ['# PRINTER', '# PLOTTER', ['  PLOTTER: view added', '! PRINTER: view removed']],
  ['OS/390, BS2000/OSD', 'z/OS, z/VSE', ['! PRINTER: system BS2000/OSD removed', '  PRINTER: system VSE/ESA added']],
  ['FIND / PROCESS', 'FIND', ['! PRINTER: statement PROCESS removed']],
  ['SIZE|N5.1', 'PAGES|N5.1', ['! SIZE: field removed', '  PAGES: field added']],
  [
    'STATE|A4|||',
    'STATE|A4|||\nFORM|A4||D|Required.',
    ['  FORM: field added', '! FORM: newly required for START and STOP'],
  ],
  ['N5.1', 'N7.2', ['  SIZE: format widened from N5.1 to N7.2']],
  ['N5.1', 'N4.1', ['! SIZE: format narrowed from N5.1 to N4.1']],
  ['N5.1', 'N9', ['! SIZE: format narrowed from N5.1 to N9']],
  ['N5.1', 'N20.1', ['! SIZE: format changed from N5.1 to N20.1, and its type from number to decimal']],
  ['M/3', 'M/2', ['! TAGS: occurrences changed from 3 to 2']],
  ['M/3', 'M/4', ['  TAGS: occurrences changed from 3 to 4']],
  ['N5.1||D|', 'N5.1|||', ['! SIZE: no longer a descriptor']],
  ['N5.1||D|', 'N5.1||D|z/OS only.', ['! SIZE: removed on BS2000/OSD']],
  ['N5.1||D|', 'N5.1||D|Required for function STOP on z/OS.', ['! SIZE: newly required for STOP on OS/390']],
  ['N5.1||D|', 'N5.1||D|Required if it is large.', []],
  ['N5.1||D|', 'N5.1||D|Relevant for function STOP.', ['! SIZE: no longer taken for START']],
  ['N5.1||D|', 'N5.1||D|Possible values: 1.', ['  SIZE: value 1 added', '! SIZE: now takes only its listed values']],
  ['FAST, SLOW', 'FAST, NEVER', ['! QUEUE: value SLOW removed', '  QUEUE: value NEVER added']],
  [
    'Possible values: FAST, SLOW.',
    'Default is FAST.',
    [
      '  QUEUE: default was none, is FAST',
      '  QUEUE: value FAST removed',
      '  QUEUE: value SLOW removed',
      '  QUEUE: now takes any value',
    ],
  ],
  ['UP, DOWN', 'UP', ['  STATE: value DOWN removed']],
  ['START, STOP', 'START', ['! FUNCTION: value STOP removed']],
  ['601|Jam.', '601|Stuck.\n602|Empty.', ['  601: text changed from "Jam." to "Stuck."', '  602: error code added']],
])('diff reports what follows from changing %j to %j', async (from, to, wanted) => {
  const cwd = scratch({ old: OLD, new: OLD.replace(from.replaceAll('|', '\t'), to.replaceAll('|', '\t')) });
  const { changes, breaking, diagnostics } = await diff('old', 'new', { cwd });
  const lines = changes.map((it) => `${it.breaking ? '!' : ' '} ${it.target || it.view}: ${it.change}`);
  expect(diagnostics).toEqual([]);
  expect(lines).toEqual(wanted);
  expect(breaking).toBe(wanted.some((line) => line.startsWith('!')));
});

/** Makes a project with the old page, its model file, and a new page in which SIZE is wider. */
async function twoEditions() {
  const cwd = scratch({ 'old/page.md': OLD, 'new/page.md': OLD.replace('N5.1', 'N6.1') });
  const { stdout } = await esygen(['model', 'old'], { cwd });
  put(cwd, { 'old.json': stdout });
  return cwd;
}

test('esygen diff finds no changes between a page and its model file', async () => {
  const cwd = await twoEditions();
  expect(await esygen(['diff', 'old.json', 'old'], { cwd })).toEqual({ code: 0, stdout: 'No changes.\n', stderr: '' });
});

test('esygen diff exits with 0 if no change breaks a caller', async () => {
  const cwd = await twoEditions();
  expect(await esygen(['diff', 'old.json', 'new'], { cwd })).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('1 change, 0 breaking.'),
  });
});

test('esygen diff --json prints a breaking change as JSON, and exits with 1', async () => {
  const cwd = await twoEditions();
  const { code, stdout } = await esygen(['diff', 'new', 'old.json', '--json'], { cwd });
  expect(JSON.parse(stdout)).toMatchObject({
    breaking: true,
    changes: [{ view: 'PRINTER', target: 'SIZE', breaking: true }],
  });
  expect(code).toBe(1);
});

test('esygen diff refuses a model file of another version', async () => {
  const cwd = scratch({ 'new/page.md': OLD, 'bad.json': '{ "version": 2, "views": [] }' });
  expect(await esygen(['diff', 'bad.json', 'new'], { cwd })).toMatchObject({
    code: 1,
    stdout: '',
    stderr: expect.stringContaining('version must be 1'),
  });
});

test('esygen diff with only one edition is wrong usage', async () => {
  const cwd = scratch({ 'old/page.md': OLD });
  expect((await esygen(['diff', 'old'], { cwd })).code).toBe(2);
});
