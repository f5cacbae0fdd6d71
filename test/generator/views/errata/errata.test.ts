import { expect, test } from 'vitest';
import { entry, page, readPage } from '../../../support/pages.js';

const PAGE = page({
  fields: ['FUNCTION|A8||D|', 'QUEUE|A8||D|Required.', 'COPIES|N3||D|'],
  rest: `Code|Text|OS/390|BS2000/OSD\n601|Jam.|X|X\n\n${entry('FUNCTION', 'A8', 'Possible values: START, STOP, n.')}`,
});
const apply = (erratum, text = PAGE) => readPage(text, [{ view: 'PRINTER', reason: 'Because.', ...erratum }]);
const values = (...all) => ({ values: all.map((value) => (typeof value === 'string' ? { value } : value)) });

test.each([
  ['QUEUE', { format: 'N7.2' }, { format: { type: 'N', length: 7, decimals: 2 } }],
  ['QUEUE', { occurrences: 3, descriptor: false }, { occurrences: 3, descriptor: false }],
  ['QUEUE', { systems: ['z/OS'] }, { systems: ['OS/390'] }],
  ['QUEUE', { bytes: true, role: 'input', default: 'X' }, { bytes: true, role: 'input', default: 'X' }],
  ['QUEUE', { required: false }, { required: [] }],
  ['QUEUE', { required: [{ functions: ['STOP'] }] }, { required: [{ when: { field: 'FUNCTION', values: ['STOP'] } }] }],
  ['COPIES', { functions: ['START'] }, { relevant: [{ field: 'FUNCTION', values: ['START'] }] }],
  ['FUNCTION', { open: true }, { open: true }],
  ['FUNCTION', { addValues: [{ value: 'HOLD' }], removeValues: ['n'] }, values('START', 'STOP', 'HOLD')],
  ['FUNCTION', { patterns: { n: '<number>' } }, values('START', 'STOP', { pattern: '<number>' })],
  ['FUNCTION', { takes: { STOP: 'PROCESS' } }, values('START', { statement: 'PROCESS' }, 'n')],
])('an erratum for the field %s applies %j', async (name, change, wanted) => {
  const { field, view, messages } = await apply({ field: name, ...change });
  expect(messages).toEqual([]);
  expect(field(name)).toMatchObject(wanted);
  expect(view.errata).toEqual([{ target: name, reason: 'Because.' }]);
});

test('an erratum replaces the statements of a view', async () => {
  expect((await apply({ statements: ['FIND'] })).view.statements).toEqual(['FIND']);
});

test('an erratum replaces the texts of an error code', async () => {
  const texts = [
    { text: 'Jam.', systems: ['OS/390'] },
    { text: 'Stau.', systems: ['BS2000/OSD'] },
  ];
  expect((await apply({ code: 601, texts })).view.errors).toEqual(texts.map((it) => ({ code: 601, ...it })));
});

test('an erratum that confirms the field table settles the contradiction', async () => {
  const contradictory = page({ rest: entry('QUEUE', 'A9', '') });
  const { messages } = await apply({ field: 'QUEUE', format: 'A8' }, contradictory);
  expect(messages).toEqual([]);
});

test('an erratum mends a misspelt name, in the field table or in the description', async () => {
  const text = page({ rest: entry('QUEUES', 'A8', 'A name. Possible values: AA, BB.') });
  const { field, messages } = await apply({ field: 'QUEUE', describedAs: 'QUEUES', rename: 'QUEUES' }, text);
  expect(messages).toEqual([]);
  expect(field('QUEUES')).toMatchObject({ description: 'A name.', descriptor: true, ...values('AA', 'BB') });
});

test.each([
  [{ field: 'QUEU', format: 'A9' }, /^errata.json:3:5 warning .*lost its target.*Did you mean QUEUE/],
  [{ code: 602, texts: [] }, /warning .*no such code/],
  [{ field: 'FUNCTION', patterns: { t: '<number>' } }, /warning .*lists no value t/],
  [{ field: 'QUEUE', format: 'A8' }, /warning The erratum for PRINTER QUEUE no longer changes anything/],
  [{ field: 'QUEUE', fromat: 'A9' }, /^errata.json:7:17 error .*Did you mean format\?/],
  [{ field: 'QUEUE', format: 'A' }, /error .*must be a format/],
  [{ field: 'QUEUE' }, /error .*states no change/],
  [{ code: 601, format: 'A9' }, /error .*cannot have format/],
  [{ field: 'QUEUE', format: 'A9', reason: undefined }, /error .*reason is missing/],
])('the faulty erratum %j is reported', async (erratum, message) => {
  expect((await apply(erratum)).messages).toEqual([expect.stringMatching(message)]);
});

test('an erratum for a view outside the run is ignored', async () => {
  expect((await apply({ view: 'OTHER', field: 'X-Y', format: 'A1' })).messages).toEqual([]);
});
