import { expect, test } from 'vitest';
import { entry, importPages, page, readPage } from '../../../support/pages.js';

/** Reads a page whose only field, QUEUE, has `text` as its description. */
const readDescription = (text, format = 'A8') =>
  readPage(page({ fields: [`QUEUE|${format}||D|`], rest: entry('QUEUE', format, text) }));
const BOTH_SYSTEMS = ['OS/390', 'BS2000/OSD'];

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
  [
    'cells of several lines',
    'Value|Explanation\nFAST|Soon.\nThis is the default.\nSLOW|\nLater.\n\nMuch later.\n\nNEVER|\nNot at all.',
    ['FAST', 'SLOW', 'NEVER'],
    'FAST',
  ],
  [
    'rows that a PDF wrapped',
    'Value Explanation\nFAST Soon. It is started by\nJES2 or JES3.\nOr by hand.\nSLOW Later.',
    ['FAST', 'SLOW'],
  ],
  ['a table with quotes', "Value|Explanation\nBlank|Unset.\n'YES'|Set.", ['', 'YES']],
  ['a table before the navigation', 'Value|Explanation\nFAST|Soon.\nSEARCH\nINDEX\nHOME', ['FAST']],
  [
    'a table before a further section',
    'Value|Explanation\nFAST|Soon.\n\nPRINTER Programming Notes\n\nValue|Explanation\nX|No.',
    ['FAST'],
  ],
  [
    'a table with one in a cell',
    '<table><tr><th>Value<th>Explanation<tr><td>FAST<td><table><tr><td>A<td>One.</table><tr><td>SLOW<td>Later.</table>',
    ['FAST', 'SLOW'],
  ],
  ['terms with definitions', 'Possible values:\n\n- FAST\n\n  Soon.\n\n- SLOW\n\n  Later.', ['FAST', 'SLOW']],
  ['a list', 'Possible values:\n\n- FAST\n- SLOW,ALL', ['FAST', 'SLOW,ALL']],
  ['a list with explanations', 'Possible values:\n\n* FAST - soon (default)\n* SLOW: later', ['FAST', 'SLOW'], 'FAST'],
  ['a list with no bullets', 'Possible values:\n\nFAST\nSLOW\n\nChoose well.', ['FAST', 'SLOW']],
  ['a sentence', "Possible values are 'FAST', 'SLOW' or 'NEVER'. Choose well.", ['FAST', 'SLOW', 'NEVER']],
  ['a list of something else', 'Two cases:\n\n- FAST printers\n- SLOW printers', []],
  ['a table of something else', 'Column Heading|Meaning\nOS/390:|A name.', []],
  ['a reference', 'For possible values, see the handbook.', []],
])('a description with %s gives the expected values and default', async (_, text, values, defaultValue = undefined) => {
  const { field, messages } = await readDescription(text);
  expect(messages).toEqual([]);
  expect(field('QUEUE').values.map(({ value }) => value)).toEqual(values);
  expect(field('QUEUE').default).toBe(defaultValue);
});

test.each([
  ['lead-ins', '**Possible values for OS/390:**\n\n- JES\n- ANY\n\nPossible values for BS2000:\n\n- SPOOL\n- ANY'],
  ['explanations', 'Value|Explanation\nJES|z/OS only. Its own.\nANY|Either.\nSPOOL|BS2000 only.'],
  [
    'values that run together',
    'Option|Kind|Explanation\nOS390:|JES ANY|its own either\nBS2000/OSD:|SPOOL ANY|its own either',
  ],
  [
    'lines between the rows',
    'Possible values:\n\nz/OS:\n\nValue|Explanation\nJES|Own.\nANY|Either.\nBS2000\nSPOOL|Own.\nANY|Either.',
  ],
  ['brackets', 'Value|Explanation\nJES|Its own (z/OS only).\nANY|Either.\nSPOOL|Not for z/OS.'],
  ['columns', 'Value|Explanation|z/OS|BS2000\nJES|Own.|X|\nANY|Either.|X|X\nSPOOL|Own.||X'],
])('the systems of values come from %s', async (_, text) => {
  const { field, messages } = await readDescription(text);
  expect(messages).toEqual([]);
  expect(field('QUEUE').values).toMatchObject([
    { value: 'JES', systems: ['OS/390'] },
    { value: 'ANY', systems: BOTH_SYSTEMS },
    { value: 'SPOOL', systems: ['BS2000/OSD'] },
  ]);
});

test('prose gives values to all fields of the table that follows it', async () => {
  const rest =
    'Switches. Possible values for all fields are ON or OFF.\n\nDictionary Field Name|F/L|Mu|DE|Remarks\nHOLD|A3||D|Default is OFF.';
  const { field } = await readPage(page({ rest }));
  expect(field('QUEUE').values).toEqual([]);
  expect(field('HOLD')).toMatchObject({
    systems: BOTH_SYSTEMS,
    values: [{ value: 'ON' }, { value: 'OFF' }],
    default: 'OFF',
  });
});

test.each([
  ['letters that fill the field', 'Value|Explanation\nR|Read.\nW|Write.\nX|Run.', 'A3'],
  ['values said to combine', 'These can be combined:\n\nValue|Explanation\nR|Read.\nW|Write.', 'A8'],
  ['the common values', 'Common values:\n\nValue|Explanation\nFB|Fixed.', 'A8'],
  ['examples', 'A format, for example:\n\nValue|Explanation\nFB|Fixed.', 'A8'],
  ['any other value', 'Value|Explanation\n1|German.\n\nAny other value gives English.', 'N1'],
])('a list of values is open if the page gives %s', async (_, text, format) => {
  const { field } = await readDescription(text, format);
  expect(field('QUEUE').open).toBe(true);
});

test('a list of letters is not open if the field holds only one', async () => {
  const { field } = await readDescription('Value|Explanation\nR|Read.\nW|Write.', 'A1');
  expect(field('QUEUE').open).toBeUndefined();
});

test.each([
  'Value Explanation\nHELD It waits.\nIN PROC It runs.',
  'Value Explanation\nHELD It waits.\nTSO users are not shown.',
  'Value Explanation\nHELD It waits.\nname Any name.',
  'Value Explanation\nHELD It waits.\n124 Handbook',
  'Possible values:\n\n- HELD\n\nAnd so on.\n\nDONE|It has ended.',
])('the ambiguous values in %j give a warning and an open list', async (text) => {
  const { field, messages } = await readDescription(text);
  expect(messages).toEqual([expect.stringContaining('could be read for certain')]);
  expect(field('QUEUE').open).toBe(true);
});

test.each(['A-Z', '1-255', 'Sxxx', 'name'])('the placeholder %s makes a list of values open', async (value) => {
  const { exports } = await importPages([
    page({ rest: entry('QUEUE', 'A8', `Value|Explanation\nNONE|No.\n${value}|Some.`) }),
  ]);
  expect(exports.Printer.fields.queue).toMatchObject({ values: ['NONE', value], open: true });
});
