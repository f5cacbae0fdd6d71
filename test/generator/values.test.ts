import { expect, test } from 'vitest';
import { entry, page, readPage } from '../support/pages.js';

const described = (text, format = 'A8') =>
  readPage(page({ fields: [`QUEUE|${format}||D|`], rest: entry('QUEUE', format, text) }));
const BOTH = ['OS/390', 'BS2000/OSD'];

test.each([
  ['a table', 'Value|Explanation\nFAST|Default. Soon.\nSLOW|Later.', ['FAST', 'SLOW'], 'FAST'],
  [
    'a table of options',
    'Possible options:\n\nOption|Explanation\nFAST|Soon.\nSLOW|Later (default).',
    ['FAST', 'SLOW'],
    'SLOW',
  ],
  ['a table with empty cells', 'Values|Explanation\nFAST|\nSLOW\nNEVER|Not at all.', ['FAST', 'SLOW', 'NEVER']],
  ['a table with no head', 'Possible values:\n\nFAST|Soon.\nSLOW|Later.', ['FAST', 'SLOW']],
  ['a table with a blank', 'Value|Explanation\n<blank>|Unset.\nV=R|Real.', ['', 'V=R']],
  ['a list', 'Possible values:\n\n- FAST\n- SLOW,ALL', ['FAST', 'SLOW,ALL']],
  ['a list with explanations', 'Possible values:\n\n* FAST - soon (default)\n* SLOW: later', ['FAST', 'SLOW'], 'FAST'],
  ['a list with no bullets', 'Possible values:\n\nFAST\nSLOW\n\nChoose well.', ['FAST', 'SLOW']],
  ['a sentence', "Possible values are 'FAST', 'SLOW' or 'NEVER'. Choose well.", ['FAST', 'SLOW', 'NEVER']],
  ['a list of something else', 'Two cases:\n\n- FAST printers\n- SLOW printers', []],
  ['a table of something else', 'Column Heading|Meaning\nOS/390:|A name.', []],
  ['a reference', 'For possible values, see the handbook.', []],
])('%s', async (_, text, values, preset = undefined) => {
  const { field, messages } = await described(text);
  expect(messages).toEqual([]);
  expect(field('QUEUE').values.map(({ value }) => value)).toEqual(values);
  expect(field('QUEUE').default).toBe(preset);
});

test.each([
  ['lead-ins', '**Possible values for OS/390:**\n\n- JES\n- ANY\n\nPossible values for BS2000:\n\n- SPOOL\n- ANY'],
  ['explanations', 'Value|Explanation\nJES|z/OS only. Its own.\nANY|Either.\nSPOOL|BS2000 only.'],
  [
    'values that run together',
    'Option|Kind|Explanation\nOS390:|JES ANY|its own either\nBS2000/OSD:|SPOOL ANY|its own either',
  ],
  ['columns', 'Value|Explanation|z/OS|BS2000\nJES|Own.|X|\nANY|Either.|X|X\nSPOOL|Own.||X'],
])('the systems of values come from %s', async (_, text) => {
  const { field, messages } = await described(text);
  expect(messages).toEqual([]);
  expect(field('QUEUE').values).toMatchObject([
    { value: 'JES', systems: ['OS/390'] },
    { value: 'ANY', systems: BOTH },
    { value: 'SPOOL', systems: ['BS2000/OSD'] },
  ]);
});

test('prose gives values to all fields of the table that follows it', async () => {
  const rest =
    'Switches. Possible values for all fields are ON or OFF.\n\nDictionary Field Name|F/L|Mu|DE|Remarks\nHOLD|A3||D|Default is OFF.';
  const { field } = await readPage(page({ rest }));
  expect(field('QUEUE').values).toEqual([]);
  expect(field('HOLD')).toMatchObject({ systems: BOTH, values: [{ value: 'ON' }, { value: 'OFF' }], default: 'OFF' });
});

test.each([
  ['letters that fill the field', 'Value|Explanation\nR|Read.\nW|Write.\nX|Run.', 'A3', true],
  ['values said to combine', 'These can be combined:\n\nValue|Explanation\nR|Read.\nW|Write.', 'A8', true],
  ['the common values', 'Common values:\n\nValue|Explanation\nFB|Fixed.', 'A8', true],
  ['letters in a field of one', 'Value|Explanation\nR|Read.\nW|Write.', 'A1', undefined],
])('%s: open or not', async (_, text, format, open) => {
  expect((await described(text, format)).field('QUEUE').open).toBe(open);
});
