import { expect, test } from 'vitest';
import { entry, importPages, page, readPage } from '../../../support/pages.js';

const LRECL = { view: 'PRINTER', field: 'LRECL', add: true, format: 'N5', reason: 'Our DDM has it.' };

test('an erratum adds a field to the module', async () => {
  const { exports, diagnostics } = await importPages([page()], [{ ...LRECL, descriptor: true, default: '80' }]);
  expect(diagnostics).toEqual([]);
  expect(exports.Printer.fields.lrecl).toEqual({ name: 'LRECL', format: 'N5', descriptor: true, default: '80' });
});

test('an added field gets the description that the page has for it', async () => {
  const { field, messages } = await readPage(page({ rest: entry('LRECL', 'N5', 'Its length.') }), [LRECL]);
  expect(messages).toEqual([]);
  expect(field('LRECL').description).toBe('Its length.');
});

test.each([
  ['no format', { ...LRECL, format: undefined }, /error .*needs a format/],
  ['the name of a field that is there', { ...LRECL, field: 'QUEUE' }, /warning .*is there already/],
  ['no add', { ...LRECL, add: undefined }, /warning .*no such field. To add it, give "add": true/],
])('an erratum for a new field with %s is reported', async (_, erratum, message) => {
  expect((await readPage(page(), [erratum])).messages).toEqual([expect.stringMatching(message)]);
});

test('an erratum whose view is mistyped draws a note', async () => {
  const { messages } = await readPage(page(), [{ ...LRECL, view: 'PRINTR' }]);
  expect(messages).toEqual([expect.stringMatching(/note .*Did you mean PRINTER\?/)]);
});
