import { join } from 'node:path';
import { logon, serve } from 'esy-views';
import { diff, formatDiagnostic, generate, readModel } from 'esy-views/generator';
import { expect, test } from 'vitest';
import { corpus, corpusTest } from '../../../support/corpus.js';
import { ddm, ddmLine } from '../../../support/ddms.js';
import { page, readPage } from '../../../support/pages.js';
import { project, put, scratch } from '../../../support/scratch.js';

const QUEUE = ddmLine('QUEUE', 'A', '8', { descriptor: 'D' });
const readDdm = (content, errata = undefined) => readPage(content, errata, 'PRINTER.NSD');
const summary = ({ name, format, occurrences, descriptor }) => [name, format, occurrences, descriptor];

test('a DDM alone gives a view with both statements and no rules', async () => {
  const { view, messages } = await readDdm(
    ddm([ddmLine('QUEUE', 'A', '8', { descriptor: 'D', remark: 'Required' }), '*      at times.']),
  );
  expect(messages).toEqual([]);
  expect(view).toMatchObject({
    name: 'PRINTER',
    file: 77,
    statements: ['FIND', 'PROCESS'],
    fields: [{ name: 'QUEUE', descriptor: true, remarks: 'Required at times.', required: [] }],
  });
});

test.each([
  [[ddmLine('X', 'N', '8.0')], { type: 'N', length: 8 }],
  [[ddmLine('X', 'P', '12,7')], { type: 'P', length: 12, decimals: 7 }],
  [[ddmLine('X', 'D', '6')], { type: 'D' }],
  [[ddmLine('X', 'L', '1')], { type: 'L' }],
  [[ddmLine('X', 'A'), '       LE=2500', '       HD=A/HEADING'], { type: 'A', length: 2500 }],
])('the lines %j give the format %j', async (lines, format) => {
  const { field, messages } = await readDdm(ddm(lines));
  expect(messages).toEqual([]);
  expect(field('X').format).toEqual(format);
});

test.each([
  ['D', true],
  ['U', true],
  ['S', true],
  ['P', true],
  ['H', true],
  ['N', false],
  [' ', false],
])('the mark %j makes descriptor %j', async (mark, expected) => {
  const { field } = await readDdm(ddm([ddmLine('X', 'A', '8', { descriptor: mark })]));
  expect(field('X').descriptor).toBe(expected);
});

test('groups are dissolved, and only the members of a periodic one are multiple', async () => {
  const { view } = await readDdm(
    ddm([
      ddmLine('TRAYS', '', '', { type: 'P' }),
      ddmLine('PAPER', '', '', { type: 'G', level: 2 }),
      ddmLine('SIZE', 'A', '2', { level: 3 }),
      ddmLine('PLACE', 'A', '9', { type: 'G' }),
      ddmLine('ROOM', 'A', '4', { level: 2 }),
    ]),
  );
  expect(view.fields.map(({ name, occurrences }) => [name, occurrences])).toEqual([
    ['SIZE', 191],
    ['ROOM', 1],
  ]);
});

test.each([
  ['a multiple field', [ddmLine('X', 'A', '8', { type: 'M' })], /assuming up to 191 values/],
  ['a dynamic field', [ddmLine('X', 'B'), '       DY'], /dynamic length; assuming/],
  ['an unknown format', [ddmLine('X', 'W', '8')], /"W8", which cannot be typed; assuming A253/],
  ['no length', [ddmLine('X', 'A')], /assuming A253/],
])('%s draws a warning with what is assumed, which its erratum settles', async (_, lines, message) => {
  const { messages } = await readDdm(ddm(lines));
  expect(messages).toEqual([expect.stringMatching(message)]);
  const erratum = JSON.parse(messages[0].slice(messages[0].indexOf('{ "view"')));
  expect((await readDdm(ddm(lines), [erratum])).messages).toEqual([]);
});

test.each([
  ['Windows line ends', (text) => text.replaceAll('\n', '\r\n')],
  ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['lower case', (text) => text.toLowerCase()],
  ['no-break spaces', (text) => text.replaceAll(' ', '\u00a0')],
  ['a control character after the first line', (text) => text.replace('SEQUENCE:', 'SEQUENCE:\x15')],
  ['a line for its code page', (text) => text.replace('TYPE:', 'CODEPAGE: IBM01140\nTYPE:')],
  ['no last line', (text) => text.replace(/\*+DDM.*/, '')],
  ['no head', (text) => text.replace(/TYPE:[^]*-{24}\n/, '')],
])('a DDM with %s gives the same view', async (_, change) => {
  expect((await readDdm(change(ddm([QUEUE])))).view).toEqual((await readDdm(ddm([QUEUE]))).view);
});

test.each([
  ['collapsed blanks', ddm([QUEUE]).replace(/ +/g, ' '), /:7:1 error .*does not stand in the columns/],
  ['tabs', ddm([QUEUE]).replace(/ {8}/g, '\t'), /:7:1 error .*tabs in place of blanks/],
  ['a field twice', ddm([QUEUE, QUEUE]), /:8:42 error QUEUE stands in line 7 too/],
  [
    'a Cyrillic code page',
    Buffer.from(ddm([QUEUE, '*      \xce\xf7\xe5\xf0\xe5\xe4\xfc']), 'latin1'),
    /code page that cannot be told/,
  ],
  ['no fields', ddm([]), /has no fields/],
  ['no text', '', /This DDM is empty/],
  ['other text', 'WRITE "HELLO"', /is not part of a DDM/],
  ['too many bytes', ddm([QUEUE]).padEnd(2 ** 23 + 1), /larger than 8 MiB/],
])('a DDM with %s is refused, with the cause', async (_, content, message) => {
  const { ok, messages } = await readDdm(content);
  expect(ok).toBe(false);
  expect(messages).toEqual([expect.stringMatching(message)]);
});

test('a DDM is known by its first line, whatever its file is called', async () => {
  expect((await readPage(ddm([QUEUE]), [], 'printer.txt')).view.fromDdm).toBe(true);
});

const PAGE = page({ fields: ['QUEUE|A8||D|Required.', 'FORM|A4||D|', 'TRAYS|A2|M/3||', 'OLD|A1|||'] });
const INSTALLED = ddm([
  ddmLine('QUEUE', 'A', '16', { descriptor: 'D' }),
  ddmLine('FORM', 'A', '4'),
  ddmLine('TRAYS', 'A', '2', { type: 'M' }),
  ddmLine('LRECL', 'N', '5', { descriptor: 'D' }),
]);
const BOTH = { 'spec/printer.md': PAGE, 'spec/PRINTER.NSD': INSTALLED };

test('beside its page, a DDM adds its fields, and its formats and descriptors win', async () => {
  const { model } = await readModel({ cwd: scratch(BOTH) });
  expect(model.views[0].fields.map(summary)).toEqual([
    ['QUEUE', { type: 'A', length: 16 }, 1, true],
    ['FORM', { type: 'A', length: 4 }, 1, false],
    ['TRAYS', { type: 'A', length: 2 }, 3, false],
    ['OLD', { type: 'A', length: 1 }, 1, false],
    ['LRECL', { type: 'N', length: 5 }, 1, true],
  ]);
});

test('each difference between a page and its DDM is a note', async () => {
  const { diagnostics } = await readModel({ cwd: scratch(BOTH) });
  expect(diagnostics.map(formatDiagnostic)).toEqual([
    'spec/PRINTER.NSD:7:42 note QUEUE is A16 here but A8 on its page; using the DDM.',
    'spec/PRINTER.NSD:8:42 note FORM is no descriptor here but a descriptor on its page; using the DDM.',
    'spec/PRINTER.NSD:10:42 note LRECL is not on the page; adding it.',
    'spec/printer.md:14:5 note OLD is not in the DDM; keeping it.',
  ]);
});

test('an erratum wins over the DDM', async () => {
  const errata = JSON.stringify({ errata: [{ view: 'PRINTER', field: 'LRECL', format: 'N7', reason: 'Longer.' }] });
  const { model } = await readModel({ cwd: scratch({ ...BOTH, 'spec/errata.json': errata }) });
  expect(model.views[0].fields.at(-1).format).toEqual({ type: 'N', length: 7 });
});

test('two DDMs of one view are an error', async () => {
  const { diagnostics } = await readModel({ cwd: scratch({ 'spec/a.nsd': ddm([QUEUE]), 'spec/b.nsd': ddm([QUEUE]) }) });
  expect(diagnostics.map(formatDiagnostic)).toEqual([
    'spec/b.nsd:1:1 error PRINTER has a DDM in spec/a.nsd:1 too. Keep one.',
  ]);
});

test("a change to a DDM reaches its page's module through the cache", async () => {
  const cwd = project(BOTH);
  await generate({ cwd });
  put(cwd, { 'spec/PRINTER.NSD': INSTALLED.replace('  16', '  20') });
  await generate({ cwd });
  const { Printer } = await import(join(cwd, 'generated/printer.ts'));
  expect(Printer.fields.queue).toMatchObject({ format: 'A20', required: true });
});

test('diff of a page and a DDM compares only what a DDM can state', async () => {
  const { changes, diagnostics } = await diff('spec/printer.md', 'spec/PRINTER.NSD', { cwd: scratch(BOTH) });
  expect(diagnostics).toEqual([]);
  expect(changes.map(({ target, change }) => `${target}: ${change}`)).toEqual([
    'QUEUE: format widened from A8 to A16',
    'FORM: no longer a descriptor',
    'OLD: field removed',
    'LRECL: field added',
  ]);
});

corpusTest('two public DDMs give all their fields', async () => {
  const { model } = await readModel({ pages: corpus('ddm/*.NSD') });
  expect(model.views.map(({ name, fields }) => [name, fields.length])).toEqual([
    ['COMPLETE-DDM', 15],
    ['NCYACHT', 10],
  ]);
});

test('a call keeps the blank values of a periodic member in their places', async () => {
  const cwd = project({
    'spec/p.nsd': ddm([
      ddmLine('TRAYS', '', '', { type: 'P' }),
      ddmLine('SIZE', 'A', '2', { level: 2, descriptor: 'D' }),
    ]),
  });
  await generate({ cwd });
  const { Printer } = await import(join(cwd, 'generated/printer.ts'));
  const client = await logon({ home: scratch(), services: [serve(Printer, { process: ({ size }) => ({ size }) })] });
  const { size } = await client.process(Printer, { size: ['A4', '', 'A3'] });
  await client.logoff();
  expect(size).toEqual(['A4', '', 'A3']);
});

test('a DDM that is cut within a length is refused', async () => {
  const whole = ddm([ddmLine('AMOUNT', 'P', '10.3')]);
  expect((await readDdm(whole.slice(0, whole.indexOf('.3')))).ok).toBe(false);
});

test('a DDM that ends within any other line draws a note', async () => {
  const whole = ddm([QUEUE]);
  const { messages } = await readDdm(whole.slice(0, whole.indexOf(' N D')));
  expect(messages).toEqual([expect.stringContaining('note The file ends within a line')]);
});

test("a dynamic length in the DDM wins over the page's", async () => {
  const cwd = scratch({ 'spec/p.md': page(), 'spec/p.nsd': ddm([ddmLine('QUEUE', 'A'), '       DY']) });
  expect((await readModel({ cwd })).model.views[0].fields[0].format.length).toBe(2 ** 30);
});

test('a text field with the name NODE draws a warning', async () => {
  expect((await readDdm(ddm([ddmLine('NODE', 'A', '20')]))).messages).toEqual([
    expect.stringContaining('the runtime uses this name'),
  ]);
});
