import { describe, expect, test } from 'vitest';
import { page, readPage } from '../../../support/pages.js';
import { pageWithRemark, rulesOf } from '../../../support/sentences.js';

const erratum = (changes) => ({ view: 'PRINTER', reason: 'So it is.', ...changes });
const messagesOf = async (statement, fields, ...errata) =>
  (await readPage(page({ statement, fields }), errata.map(erratum))).messages;
const noteWith = (text) => expect.stringMatching(new RegExp(` note .*${text}, "reason"`));

describe('a parameter of a FIND', () => {
  const fields = ['JOB|A80||D|Required. Input command for the spooler.', 'LINE|A80|||'];

  test.each([
    'JOB|A80||D|Input command for the spooler.',
    'JOB|A80||D|Input field.',
    'JOB|A80||D|The operator command to be issued.',
    'JOB|A80||D|A string to search for in each line.',
    'JOB|N5||D|The number of lines to be skipped.',
    'JOB|A80||D|The statement that is passed to the spooler.',
    'JOB|N5||D|How many seconds to wait for an answer.',
    'JOB|A3||D|Specify YES to get totals.',
    'COMMAND|A80||D|',
    'PASSWORD|A8||D|',
  ])('%s draws a note', async (row) => {
    expect(await messagesOf('FIND', [row])).toEqual([noteWith('"role": "input"')]);
  });

  test.each([
    'JOB|A8||D|Required. The name of the job.',
    'JOB|A1||D|Input class of the job.',
    'JOB|A8||D|Input field. Also an output field.',
    'JOB|A8||D|The form to be used.',
    'PASSWORD|A3||D|YES if the queue has one.',
    'COMMAND|A80||D|The last command of the operator.',
    'FUNCTION|A8||D|The request to be executed.',
  ])('%s draws none', async (row) => {
    expect(await messagesOf('FIND', [row])).toEqual([]);
  });

  test.each([{ role: 'input' }, { role: 'output' }, { descriptor: true }])('%j ends the note', async (changes) => {
    expect(await messagesOf('FIND', fields, { field: 'JOB', ...changes })).toEqual([]);
  });

  test('the note follows the statements that errata give the view', async () => {
    expect(await messagesOf('PROCESS', fields)).toEqual([]);
    expect(await messagesOf('FIND', fields, { statements: ['PROCESS'] })).toEqual([]);
    expect(await messagesOf('PROCESS', fields, { statements: ['FIND'] })).toEqual([noteWith('"role": "input"')]);
  });
});

describe('an input that is no descriptor', () => {
  test.each([
    "With TRAY := 'top', the upper one is taken.",
    'The tray to be used for the cover.',
    'Specify the tray here.',
    'If omitted, the printer chooses.',
    'Can be specified to pick a tray.',
    'The tray that you want to print from.',
    'Input: the tray.',
    'Required if the printer has several.',
  ])('%j draws a note', async (text) => {
    expect(await messagesOf('PROCESS', [`TRAY|A8|||${text}`])).toEqual([noteWith('"role": "input"')]);
  });

  test.each([
    ['PROCESS', 'Specifies the tray that was taken.'],
    ['PROCESS', 'Output field. The tray to be used next.'],
    ['PROCESS', 'Required. The tray to be used.'],
    ['FIND', 'If not specified in the JCL, it is blank.'],
    ['FIND', 'The tray to be used for the job.'],
  ])('under %s, %j draws none', async (statement, text) => {
    expect(await messagesOf(statement, [`TRAY|A8|||${text}`])).toEqual([]);
  });

  test.each([{ role: 'input' }, { role: 'output' }, { descriptor: true }, { descriptor: false }, { required: true }])(
    '%j ends the note',
    async (changes) => {
      expect(await messagesOf('PROCESS', ['TRAY|A8|||Specify a tray.'], { field: 'TRAY', ...changes })).toEqual([]);
    },
  );
});

describe('a closing call', () => {
  const LINE = 'LINE|A80||D|Required.';

  test.each([
    'FUNCTION|A8||D|Required on the final call.',
    'FUNCTION|A8||D|Required for the last request. Possible values are PUT or END.',
    'FUNCTION|A8||D|CLOSE ends the listing.',
    'DONE|A1||D|Required in the last call.',
  ])('%s draws a note, and the field stays required', async (row) => {
    const { messages, field } = await readPage(page({ statement: 'PROCESS', fields: [row, LINE] }));
    expect(messages).toEqual([noteWith('"field": "LINE", "required": false')]);
    expect(field('LINE').required).toEqual([{}]);
  });

  test.each([
    'FUNCTION|A8||D|',
    'FUNCTION|A8||D|Possible values are PUT or CLOSE.',
    'TIME|N6||D|Time of the last call.',
  ])('%s draws none', async (row) => {
    expect(await messagesOf('PROCESS', [row, LINE])).toEqual([]);
  });

  test.each([true, false])('"required": %j ends the note', async (required) => {
    const fields = ['FUNCTION|A8||D|Required on the final call.', LINE];
    expect(await messagesOf('PROCESS', fields, { field: 'LINE', required })).toEqual([]);
  });
});

test.each([
  ['Relevant for function START, default width: 72 columns.', '"functions": ["START"]'],
  ['Relevant for function START; see the guide.', '"functions": ["START"]'],
  ['Relevant for function START, default width: 72 columns. Relevant for STOP.', '"functions": ["START", "STOP"]'],
  ['Required for function STOP, at most 8 letters.', '"required": [{ "functions": ["STOP"] }]'],
  ['Name of the queue, required.', '"required": true'],
  ['Relevant for function START, sometimes STOP.', '"functions": []'],
  ['Relevant for function START, default width: 72 columns. Also relevant if it jams.', '"functions": []'],
])('the erratum for %j has %s', async (text, changes) => {
  const { messages } = await rulesOf(pageWithRemark(text));
  expect(messages).toEqual([expect.stringContaining(`"field": "QUEUE", ${changes}, "reason"`)]);
});
