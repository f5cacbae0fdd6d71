import { formatDiagnostic, readModel } from 'esy-views/generator';
import { expect, test } from 'vitest';
import { page } from '../../support/pages.js';
import { scratch } from '../../support/scratch.js';

const ERRATUM = '"view": "PRINTER", "field": "QUEUE", "reason": "See http://x/*y*/."';

/** Reads a project with one page. `length` is that of its field QUEUE. */
async function read(files, options = {}) {
  const cwd = scratch({ 'spec/printer.md': page(), ...files });
  const { ok, model, diagnostics } = await readModel({ cwd, ...options });
  const [view] = model.views;
  return { ok, view, length: view?.fields[0].format.length, messages: diagnostics.map(formatDiagnostic) };
}
const readErrata = (content, options = {}) => read({ 'spec/errata.json': content }, options);

test('errata may have comments and trailing commas', async () => {
  const text = `// Ours.\n{ "errata": [ /* One. */ { ${ERRATUM}, "format": "A9", }, ], } // End`;
  expect(await readErrata(text)).toMatchObject({ length: 9, messages: [] });
});

test('the marks of a comment within a string are text', async () => {
  const { view } = await readErrata(`{ "errata": [{ ${ERRATUM}, "format": "A9" }] }`);
  expect(view.errata[0].reason).toBe('See http://x/*y*/.');
});

test('the settings may have comments and trailing commas', async () => {
  const files = { 'esygen.config.json': '{\n  // Here.\n  "pages": ["other",],\n}', 'other/a.md': page({ name: 'A' }) };
  expect(await read(files)).toMatchObject({ view: { name: 'A' }, messages: [] });
});

test('brackets in comments do not count as nesting', async () => {
  const text = `/* ${'['.repeat(999)} */ { "errata": [] } // ${'{'.repeat(999)}`;
  expect((await readErrata(text)).messages).toEqual([]);
});

test.each([
  ['closing brackets in comments', '[ /* ] */'.repeat(99_999)],
  ['quotes in comments', '/* " */ [ /* " */'.repeat(99_999)],
  ['a long string', `["${']'.repeat(99_999)}",${'['.repeat(99_999)}`],
  ['only one level too many', '['.repeat(201) + ']'.repeat(201)],
])('the nesting limit holds with %s', async (_, text) => {
  expect((await readErrata(text)).messages).toEqual([expect.stringContaining('nests more than 200 deep')]);
});

test('JSON may nest as deep as the limit', async () => {
  const { messages } = await readErrata('['.repeat(200) + ']'.repeat(200));
  expect(messages).toEqual([expect.stringContaining('must be an object')]);
});

test.each([
  ['/* a\nb */ { "errata": [] "x": 1 }', '2:21 error This is not valid JSON: comma expected.'],
  ['{\r\n  "errata": [,] }', '2:14 error This is not valid JSON: value expected.'],
  ['{ "errata": [] }\n /* open\n\n', '2:2 error This is not valid JSON: unexpected end of comment.'],
  ['', '1:1 error This is not valid JSON: value expected.'],
  ['/* a\nb */ { "errata": 1 }', '2:18 error errata must be Array.'],
])('the mistake in %j has its line and column', async (text, message) => {
  expect((await readErrata(text)).messages).toEqual([`spec/errata.json:${message}`]);
});

test('a key __proto__ lends its object no keys', async () => {
  const { messages } = await readErrata('{ "__proto__": { "errata": [] } }');
  expect(messages).toContainEqual(expect.stringContaining('errata is missing'));
});

test('a key __proto__ is refused like any unknown key', async () => {
  const { messages } = await read({ 'esygen.config.json': '{ "__proto__": { "strict": true } }' });
  expect(messages).toEqual([expect.stringContaining('__proto__ is not known')]);
});

test('a key that stands twice in an erratum draws a warning, and the last counts', async () => {
  expect(await readErrata(`{ "errata": [{ ${ERRATUM},\n"format": "A7",\n"format": "A9" }] }`)).toMatchObject({
    ok: true,
    length: 9,
    messages: [expect.stringMatching(/^spec\/errata.json:2:1 warning The key "format" stands twice.* line 3 counts/)],
  });
});

test.each([
  ['esygen.config.json', '{ "out": "a", "out": "b" }'],
  ['package.json', '{ "esygen": { "out": "a", "out": "b" } }'],
  ['package.json', '{ "esygen": { "out": "a" }, "esygen": {} }'],
])('a key that stands twice in the settings of %s draws a warning: %s', async (file, text) => {
  expect(await read({ [file]: text })).toMatchObject({ ok: true, messages: [expect.stringContaining('stands twice')] });
});

test('a key that stands twice elsewhere in package.json is passed over', async () => {
  expect((await read({ 'package.json': '{ "//": "a", "//": "b", "esygen": {} }' })).messages).toEqual([]);
});

test('an errata file over the size limit is called too large', async () => {
  const { messages } = await readErrata(`{ "errata": [] }${' '.repeat(8 * 2 ** 20)}`);
  expect(messages).toEqual([expect.stringMatching(/^spec\/errata.json:1:1 error The file is larger than 8 MiB/)]);
});

test('an errata file in an unreadable encoding is reported as such', async () => {
  const utf32 = Buffer.from([0xff, 0xfe, 0, 0, 0x7b, 0, 0, 0, 0x7d, 0, 0, 0]);
  expect((await readErrata(utf32)).messages).toEqual([expect.stringContaining('no text in UTF-8')]);
});
