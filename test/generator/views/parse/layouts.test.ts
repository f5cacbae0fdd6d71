import { readdirSync } from 'node:fs';
import { formatDiagnostic, readModel } from 'esy-views/generator';
import { expect, test } from 'vitest';
import { corpus, corpusTest } from '../../../support/corpus.js';
import { entry, page, readPage } from '../../../support/pages.js';

const tabs = (text) => text.replaceAll('|', '\t');
const FIELDS = 'Dictionary Field Name|F/L|Mu|DE|Remarks\nQUEUE|A8||D|\n';

const MARKDOWN = `# PRINTER

| File | 77 |
| --- | --- |
| Statement | PROCESS |

| Dictionary Field Name | F/L | Mu | DE | Remarks |
| --- | --- | --- | --- | --- |
| FUNCTION | A8 | | D | Required. |
| QUEUE | A8 | | D | |
`;

test.each([
  ['after an empty line', '\nNote\nz/VSE is on its way out.\n\n'],
  ['right under the row', 'Note\nz/VSE is on its way out.\n'],
  ['as a row of its own', 'Note|z/VSE is on its way out.\n'],
])('a note %s does not end the header', async (_, note) => {
  const { view, messages } = await readPage(
    tabs(`PRINTER\n\nFile|7\nOp-Sys|z/OS\n${note}Statement|FIND\nTask|Lists.\n\n${FIELDS}`),
  );
  expect(messages).toEqual([]);
  expect(view).toMatchObject({ systems: ['OS/390'], statements: ['FIND'], task: 'Lists.' });
});

test('a task for each system keeps them all', async () => {
  const { view } = await readPage(
    tabs(`PRINTER\n\nFile|7\nStatement|FIND\nTask|z/OS:|Prints.\nBS2000:|Lists.\n\n${FIELDS}`),
  );
  expect(view.task).toBe('z/OS: Prints. BS2000: Lists.');
});

const WITHOUT_STATEMENT = tabs(`PRINTER\n\nFile|7\nTask|Lists.\n\n${FIELDS}`);

test('a page with no statement is refused with the erratum that supplies one', async () => {
  const { ok, messages } = await readPage(WITHOUT_STATEMENT);
  expect(ok).toBe(false);
  expect(messages).toEqual([expect.stringContaining('{ "view": "PRINTER", "statements": ["FIND", "PROCESS"]')]);
});

test('an erratum supplies the statements that a page lacks', async () => {
  const { view, messages } = await readPage(WITHOUT_STATEMENT, [
    { view: 'PRINTER', statements: ['FIND'], reason: 'Lost.' },
  ]);
  expect(messages).toEqual([]);
  expect(view.statements).toEqual(['FIND']);
});

test.each([
  ['Errors', 'Code|Message'],
  ['Return Codes', 'Number|Meaning'],
  ['', 'Error Code|Error Message'],
])('errors under the heading %j and the head %j are read', async (heading, head) => {
  const { view, messages } = await readPage(page({ rest: `${heading}\n\n${head}\n901|Jammed.` }));
  expect(messages).toEqual([]);
  expect(view.errors).toMatchObject([{ code: 901, text: 'Jammed.' }]);
});

const ONE_TABLE = tabs(`PRINTER

File|7
Statement|PROCESS

Field Descriptions

Dictionary Field Name|Format/
Length/ Desc/Mu|Description
FUNCTION|(A8)|Required. Possible values:
|D|START Begins to print
||STOP Ends it, and frees
||the paper
LINES|(A80)|Relevant with FUNCTION=START.
|D|What to print.
|M/7|
PAGES|(N5.2) D|How many.
STATE|(A4)|How it is.
`);

test('one table of fields and descriptions gives their formats and marks', async () => {
  const { view, messages } = await readPage(ONE_TABLE);
  expect(messages).toEqual([]);
  expect(view.fields).toMatchObject([
    { name: 'FUNCTION', descriptor: true, required: [{}], values: [{ value: 'START' }, { value: 'STOP' }] },
    { name: 'LINES', descriptor: true, occurrences: 7, relevant: [{ values: ['START'] }] },
    { name: 'PAGES', descriptor: true, format: { length: 5, decimals: 2 }, description: 'How many.' },
    { name: 'STATE', descriptor: false, occurrences: 1 },
  ]);
});

test('a row of that table with no format is an error', async () => {
  const { messages } = await readPage(ONE_TABLE.replace('(A4)', ''));
  expect(messages).toEqual([expect.stringMatching(/:18:1 error "STATE How it is." is no row/)]);
});

test.each(['### FUNCTION', '### `FUNCTION` (A8)', '### Function', '**FUNCTION**'])(
  'the heading %j opens the description of its field',
  async (heading) => {
    const descriptions = `${heading}\n\nPossible values:\n\n- START\n- STOP\n\n### QUEUE\n\nRequired for function STOP.`;
    const { field, messages } = await readPage(`${MARKDOWN}\n## Field Descriptions\n\n${descriptions}`);
    expect(messages).toEqual([]);
    expect(field('QUEUE').required).toEqual([{ when: { field: 'FUNCTION', values: ['STOP'] } }]);
    expect(field('FUNCTION').values).toHaveLength(2);
  },
);

test('a heading that misspells its field draws a warning', async () => {
  const { messages } = await readPage(`${MARKDOWN}\n## Field Descriptions\n\n### QUEU\n\nRequired.`);
  expect(messages).toEqual([expect.stringContaining('Did you mean QUEUE?')]);
});

test('a footnote in place of the D makes a descriptor', async () => {
  const { field } = await readPage(page({ fields: ['QUEUE|A8||*|*'], rest: '\\* Depends on the function.' }));
  expect(field('QUEUE').descriptor).toBe(true);
});

test('a bare number in Mu is the count', async () => {
  const { field } = await readPage(page({ fields: ['QUEUE|A8|59|D|'] }));
  expect(field('QUEUE').occurrences).toBe(59);
});

test.each([
  ['a multiple field of unknown count', 'QUEUE|A8|M|D|', /assuming up to 191 values.*"occurrences": 191/],
  ['a dynamic length', 'QUEUE|(A) DYNAMIC||D|', /dynamic length; assuming .*"format": "A1073741824"/],
])('%s draws a warning with what is assumed and the erratum', async (_, row, message) => {
  expect((await readPage(page({ fields: [row] }))).messages).toEqual([expect.stringMatching(message)]);
});

test("a description's count serves for a row that has none", async () => {
  const rest = 'Field Name|Type/Length\nQUEUE|(A8) M20\n';
  const { field, messages } = await readPage(page({ fields: ['QUEUE|A8|M|D|'], rest }));
  expect(messages).toEqual([]);
  expect(field('QUEUE').occurrences).toBe(20);
});

const LIMITS = 'Limit|Size\nQueues|20\nForms|5';

test.each([
  ['under a heading', `## Limits\n\n${LIMITS}`],
  ['right after the field table', LIMITS],
  ['after the error table', `Code|Text\n901|Jammed.\n\n${LIMITS}`],
  ['in a description', entry('QUEUE', 'A8', 'Setting|Effect\nFAST|Soon.\nSLOW|Later.')],
])('a table %s that is used for nothing draws a warning', async (_, rest) => {
  const { messages } = await readPage(page({ rest }));
  expect(messages).toEqual([expect.stringMatching(/warning The table .* is used for nothing/)]);
});

test('an erratum ignores a table by its first words', async () => {
  const errata = [{ view: 'PRINTER', ignore: ['Limit Size'], reason: 'It only informs.' }];
  expect((await readPage(page({ rest: LIMITS }), errata)).messages).toEqual([]);
});

test('a table in an example draws no warning', async () => {
  expect((await readPage(page({ rest: `Example\n\n${LIMITS}` }))).messages).toEqual([]);
});

test.each([
  [
    'a title of two words',
    MARKDOWN.replace('PRINTER', 'Print Queue'),
    /:1:1 error .*one word .* such as PRINT-QUEUE\./,
  ],
  [
    'a lost empty cell',
    MARKDOWN.replace('| QUEUE | A8 | |', '| QUEUE | A8 |'),
    /Mu of QUEUE .* with a \| around each cell/,
  ],
  ['a row on two lines', MARKDOWN.replace('| QUEUE | A8', '| QUEUE |\n| A8'), /Write the row on one line/],
  ['no header', MARKDOWN.replace(/\| File[^]*?PROCESS \|/, ''), /Write "\| File \| 90 \|"/],
])('Markdown with %s is told what is wrong in it', async (_, content, message) => {
  const messages = (await readPage(content)).messages.join('\n');
  expect(messages).toMatch(message);
  expect(messages).not.toContain('HTML');
});

corpusTest('of the small pages that once failed, only those that are at fault draw a diagnostic', async () => {
  const faulty = [];
  for (const name of readdirSync(corpus('cases/pages'))) {
    const { diagnostics } = await readModel({ pages: corpus('cases/pages', name) });
    faulty.push(
      ...diagnostics.map((it) =>
        formatDiagnostic({ ...it, file: name })
          .split(' ', 2)
          .join(' ')
          .replace(/:.* /, ' '),
      ),
    );
  }
  expect(faulty).toEqual([
    'default-too-long.txt warning',
    'misspelt-rule.txt warning',
    'no-statement.txt error',
    'required-against-proviso.txt warning',
  ]);
});

test('a Markdown row needs no pipe at its start', async () => {
  const { view } = await readPage(MARKDOWN.replace('| QUEUE', 'DAYS | N3 | | D | How long.\n| QUEUE'));
  expect(view.fields.map(({ name }) => name)).toEqual(['FUNCTION', 'DAYS', 'QUEUE']);
});

test('a Markdown title needs no blank after its mark', async () => {
  expect((await readPage(MARKDOWN.replace('# ', '#'))).view.name).toBe('PRINTER');
});

test('a mistyped second statement draws a warning', async () => {
  const { messages } = await readPage(page({ statement: 'FIND / PROCES' }));
  expect(messages).toEqual([expect.stringContaining('Did you mean PROCESS too?')]);
});

test('a bare number before the D of a row with spaces is the count', async () => {
  const { field } = await readPage(page({ fields: ['QUEUE   A8   59   D'] }));
  expect(field('QUEUE')).toMatchObject({ occurrences: 59, descriptor: true });
});

test('the text of an error in a table with spaces is no rule', async () => {
  const { messages } = await readPage(page({ rest: 'Code Text\n895 QUEUE must be specified.' }));
  expect(messages).toEqual([]);
});

test.each([
  ['a word broken at its hyphen', 'Value  Explanation\nFAST  Takes the NUMBER-OF-\nPAGES Count.\nSLOW  Later.'],
  ['the label of a system', 'Option  Kind  Explanation\nz/OS:  FAST  a long\ntext\nBS2000:  SLOW  later'],
  ["the field's name for a head", 'Queue Explanation\nFAST Soon.\nSLOW Later.'],
])('a table of values with spaces and %s is read whole', async (_, text) => {
  const { field } = await readPage(page({ rest: entry('QUEUE', 'A8', text) }));
  expect(field('QUEUE').values.map(({ value }) => value)).toEqual(['FAST', 'SLOW']);
});
