import { expect, test } from 'vitest';
import { entry, page, readPage } from '../../../support/pages.js';

const describing = (name, text) =>
  page({ fields: [`${name}|A8||D|`], rest: `## Field Descriptions\n\n${entry(name, 'A8', text)}` });
const valuesOf = ({ values }) => values.map(({ value }) => value);

test.each([
  'Possible functions are:\nSTART Begins to print.\nSTOP Ends it.',
  'Possible functions are:\n\nSTART Begins to print.\n\nSTOP Ends it.',
  'What to do. Valid functions:\n\n- START\n- STOP',
  'The following functions are available:\n\nSTART|Begins.\nSTOP|Ends.',
  'Possible functions\nare:\nSTART Begins.\nSTOP Ends.',
  'Possible functions are:\n\n- START\n- STOP\n\nQUEUE is looked up first.',
  'Functions:\n\nSTART - begins\nSTOP - ends',
  'Possible functions are START or STOP.',
  'Possible functions are: START, STOP.',
])('%j lists the values of FUNCTION', async (text) => {
  const { field, messages } = await readPage(describing('FUNCTION', text));
  expect(valuesOf(field('FUNCTION'))).toEqual(['START', 'STOP']);
  expect(field('FUNCTION').open).toBeUndefined();
  expect(messages).toEqual([]);
});

test.each(['functions', 'values'])('"Possible %s are:" is read in the layout with one table', async (noun) => {
  const rows = `FUNCTION|(A8)|Possible ${noun} are:\n|D|START Begins to print.\n||STOP Ends it.`;
  const text = `PRINTER\n\nFile|7\nStatement|PROCESS\n\nDictionary Field Name|Format/Length/Desc/Mu|Description\n${rows}`;
  const { field, messages } = await readPage(text.replaceAll('|', '\t'));
  expect(field('FUNCTION').values).toMatchObject([
    { value: 'START', explanation: 'Begins to print.' },
    { value: 'STOP', explanation: 'Ends it.' },
  ]);
  expect(messages).toEqual([]);
});

test.each([
  ['FUNCTION', 'Possible functions are:\n\n- START\n\nIt may take a while.\n\nSTOP ends it.'],
  ['FUNCTION', 'Possible functions are: START Begins to print. STOP Ends it.'],
  ['ACTION', 'Possible actions are:\n\n- START\n- STOP'],
])('a list under %s that is not read draws a note, which its erratum settles', async (name, text) => {
  const { field, messages } = await readPage(describing(name, text));
  expect(field(name).values).toEqual([]);
  expect(messages).toEqual([expect.stringContaining('note This list may hold the values')]);

  const erratum = JSON.parse(messages[0].slice(messages[0].indexOf('{')));
  const corrected = await readPage(describing(name, text), [erratum]);
  expect(valuesOf(corrected.field(name))).toEqual(['START', 'STOP']);
  expect(corrected.messages).toEqual([]);
});

test.each([
  ['QUEUE', 'Possible functions are:\n\n- START\n- STOP'],
  ['FUNCTION', 'The following functions need a licence:\n\n- START\n- STOP'],
])('under %s, %j lists no values', async (name, text) => {
  const { field } = await readPage(describing(name, text));
  expect(field(name).values).toEqual([]);
});

test.each([
  ['STATES', 'A32', 'N or Y', true],
  ['STATES', 'A8', 'Y or blank', true],
  ['STATES', 'A2', 'R, W or X', undefined],
  ['STATES', 'A1', 'Y or blank', undefined],
  ['FUNCTION', 'A8', 'A or D', undefined],
])('whether %s (%s) with the letters %s is open: %s', async (name, format, letters, open) => {
  const { field } = await readPage(page({ fields: [`${name}|${format}||D|Possible values are ${letters}.`] }));
  expect(field(name).open).toBe(open);
});

test('the letters of a field that decides which others a call takes stay closed', async () => {
  const fields = ['KIND|A4||D|Required. Possible values are J or S.', 'QUEUE|A8||D|Relevant when KIND=J.'];
  const { field } = await readPage(page({ fields }));
  expect(field('KIND').open).toBeUndefined();
});

test.each([
  ['', 'Relevant with FUNCTION=MOVE.'],
  ['', 'Required for function MOVE.'],
  ['Default is MOVE.', ''],
  ['On z/OS there is also MOVE.', ''],
])('"Possible functions are" stays open where the page names another: %j %j', async (ofFunction, ofQueue) => {
  const fields = [`FUNCTION|A8||D|Possible functions are START or STOP. ${ofFunction}`, `QUEUE|A8||D|${ofQueue}`];
  const { field, messages } = await readPage(page({ fields }));
  expect(field('FUNCTION').open).toBe(true);
  expect(messages).toEqual([expect.stringContaining('note The list of functions lacks "MOVE"')]);

  const corrected = await readPage(page({ fields }), [JSON.parse(messages[0].slice(messages[0].indexOf('{')))]);
  expect(valuesOf(corrected.field('FUNCTION'))).toEqual(['START', 'STOP', 'MOVE']);
  expect(corrected.field('FUNCTION').open).toBeFalsy();
  expect(corrected.messages).toEqual([]);
});

test('a mistyped function leaves that list closed, and draws only a note', async () => {
  const fields = ['FUNCTION|A8||D|Possible functions are START or STOP.', 'QUEUE|A8||D|Relevant with FUNCTION=STARRT.'];
  const { field, messages } = await readPage(page({ fields }));
  expect(field('FUNCTION').open).toBeUndefined();
  expect(messages).toEqual([expect.stringContaining('note QUEUE names FUNCTION STARRT')]);
});

test.each([
  ['STATES|A32||D|Possible values are N or Y.', { field: 'STATES', open: true }],
  ['FUNCTION|A8||D|Possible functions are START or STOP.', { field: 'FUNCTION', addValues: [{ value: 'START' }] }],
  ['QUEUE|A8||D|Possible values are *ALL or MAIN.', { field: 'QUEUE', addValues: [{ value: '*ALL' }] }],
])('an erratum that repeats what is inferred from %s draws only a note', async (row, changes) => {
  const { messages } = await readPage(page({ fields: [row] }), [{ view: 'PRINTER', reason: 'So it is.', ...changes }]);
  expect(messages).toEqual([expect.stringMatching(/ note .*no longer changes anything/)]);
});
