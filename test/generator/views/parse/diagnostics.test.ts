import { expect, test } from 'vitest';
import { entry, page, readPage } from '../../../support/pages.js';

const errorTable = (rows) => `Relevant Error Codes\n\nCode|Text|OS/390|BS2000/OSD\n${rows}`;
const secondFieldTable = (row) =>
  `Additional Fields Supported for OS/390\n\nDictionary Field Name|F/L|Mu|DE|Remarks\n${row}`;

test.each([
  ['an unknown format', { fields: ['QUEUE|Q8||D|'] }, /^page.md:11:7 error QUEUE has the format "Q8"/],
  ['too many digits', { fields: ['QUEUE|N25.5||D|'] }, /:11:7 error .*29 digits/],
  ['no format', { fields: ['QUEUE|||D|'] }, /:11:7 error QUEUE has no format/],
  ['a name alone', { fields: ['QUEUE|A8||D|', 'FORM'] }, /:12:1 error "FORM" is no whole row/],
  ['no name', { fields: ['QUEUE|A8||D|', '|A4||D|'] }, /:12:1 error .* no whole row/],
  ['a name that is none', { fields: ['MY QUEUE|A8||D|'] }, /:11:1 error "MY QUEUE" is no field name/],
  ['dropped empty cells', { fields: ['QUEUE|A8|D'] }, /:11:10 error Mu of QUEUE .* columns have shifted/],
  ['an unknown mark', { fields: ['QUEUE|A8||Y|'] }, /:11:11 error DE of QUEUE/],
  ['a surplus cell', { fields: ['QUEUE|A8||D|a|b'] }, /:11:15 error The cell "b" stands under no column/],
  ['no fields', { fields: [] }, /:1:1 error PRINTER has no field table/],
  ['an unknown system', { systems: 'Linux' }, /:4:8 error Op-Sys names no known system/],
  ['no statement', { statement: 'READ' }, /:5:11 error .*FIND, PROCESS or both/],
  ['a code that is none', { rest: errorTable('6O1|Bad.|X|') }, /:16:1 error "6O1" is no error code/],
  ['a code with no text', { rest: errorTable('601||X|') }, /:16:1 error Error 601 has no text/],
  ['an unknown mark of a code', { rest: errorTable('601|Bad.|maybe|') }, /:16:1 error Error 601 has the cell "maybe"/],
  [
    'rows with no head',
    { rest: 'Additional Fields Supported for OS/390\n\nFORM|A4||D|' },
    /:15:1 error .*head is missing/,
  ],
  ['codes with no head', { rest: 'Relevant Error Codes\n\n601|Bad.|X|' }, /:15:1 error .*head is missing/],
  ['a code block with no end', { rest: '```' }, /:13:1 error This code block never ends/],
  ['a code for no system', { rest: errorTable('601|Bad.||') }, /:16:1 warning Error 601 is marked for no system/],
  [
    'two formats',
    { rest: entry('QUEUE', 'A9', '') },
    /:14:7 warning QUEUE is A9 here but A8 in the field table \(line 11\); using A8/,
  ],
  ['two formats in two tables', { rest: secondFieldTable('QUEUE|A9||D|') }, /:16:7 warning QUEUE is A9 here but A8/],
  [
    'two lists of systems',
    { rest: entry('QUEUE', 'A8', '', 'OS/390') },
    /warning QUEUE is on OS\/390 here but on OS\/390 and BS2000/,
  ],
  ['a field twice', { fields: ['QUEUE|A8||D|', 'QUEUE|A8||D|'] }, /:12:7 warning QUEUE is listed a second time/],
  [
    'an unknown field',
    { rest: entry('QUEU', 'A8', '') },
    /:14:1 warning QUEU is described but .* Did you mean QUEUE\?/,
  ],
  [
    'values announced in vain',
    { rest: entry('QUEUE', 'A8', 'Possible values:') },
    /:16:1 warning .*but none were found/,
  ],
  [
    "another field's values",
    { rest: entry('QUEUE', 'A8', 'Value|Explanation\nMUCH-TOO-LONG|x') },
    /warning QUEUE is A8, which cannot hold/,
  ],
  [
    'two defaults',
    { rest: entry('QUEUE', 'A8', 'Value|Explanation\nAA|Default.\nBB|Default.') },
    /warning QUEUE has the defaults AA and BB/,
  ],
  [
    'a default that is no value',
    { rest: entry('QUEUE', 'A8', 'Default is CC.\n\nValue|Explanation\nAA|x') },
    /warning The default of QUEUE/,
  ],
  [
    'a system that the header lacks',
    { systems: 'BS2000', rest: secondFieldTable('FORM|A4||D|') },
    /:13:1 warning This heading names OS\/390/,
  ],
  [
    'an unknown function',
    {
      fields: ['FUNCTION|A8||D|', 'QUEUE|A8||D|Relevant for function STAT.'],
      rest: entry('FUNCTION', 'A8', 'Possible values: START.'),
    },
    /warning QUEUE names FUNCTION STAT, .* Did you mean START\?/,
  ],
])('a page with %s gets one diagnostic that names the problem', async (_, parts, message) => {
  const { messages, ok } = await readPage(page(parts));
  expect(messages).toEqual([expect.stringMatching(message)]);
  expect(ok).toBe(!messages[0].includes(' error '));
});

test('all diagnostics come in one run, in the order of the page', async () => {
  const { messages } = await readPage(
    page({ fields: ['A-A|X1||D|', 'B-B|A1||D|', 'C-C|A0||D|'], rest: entry('B-B', 'A2', '') }),
  );
  expect(messages.map((it) => it.split(' ', 2).join(' '))).toEqual([
    'page.md:11:5 error',
    'page.md:13:5 error',
    'page.md:16:5 warning',
  ]);
});

test('page text in a message cannot drive the terminal', async () => {
  const { messages } = await readPage(page({ fields: ['QUEUE|\u001b[2J\u202e||D|'] }));
  expect(messages.join()).toMatch(/^[ -~]+$/);
});
