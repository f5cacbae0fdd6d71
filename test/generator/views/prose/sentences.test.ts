import { describe, expect, test } from 'vitest';
import { entry, importPages, page, readPage } from '../../../support/pages.js';
import { FUNCTIONS, is, isNot, pageWithDescription, pageWithRemark, rulesOf } from '../../../support/sentences.js';

const proviso = { proviso: true };

describe.each([
  ['a remark', pageWithRemark],
  ['a description', pageWithDescription],
])('in %s', (_, pageWith) => {
  test.each([
    ['Relevant with FUNCTION=START , STOP .', { relevant: [is('START', 'STOP')] }],
    ['Relevant for functions START,STOP.', { relevant: [is('START', 'STOP')] }],
    ['Relevant for functions START; STOP.', { relevant: [is('START', 'STOP')] }],
    ['Relevant for functions START and/or STOP only.', { relevant: [is('START', 'STOP')] }],
    ['Relevant for FUNCTION=STOP ..', { relevant: [is('STOP')] }],
    ['required for function stop.', { required: [{ when: is('STOP') }] }],
    ['REQUIRED FOR FUNCTION STOP ON Z/OS.', { required: [{ when: is('STOP'), systems: ['OS/390'] }] }],
    ['Only for function STOP.', { relevant: [is('STOP')] }],
    ['For function STOP only.', { relevant: [is('STOP')] }],
    ['When FUNCTION=STOP.', { relevant: [is('STOP')] }],
    ['Valid only if FUNCTION=STOP.', { relevant: [is('STOP')] }],
    ["This field is only relevant if MODE='ALL'.", { relevant: [{ field: 'MODE', values: ['ALL'] }] }],
    ['Not for function LIST. Not for function STOP.', { relevant: [isNot('LIST', 'STOP')] }],
    ['For function START:<br>Required.', { required: [{ when: is('START') }] }],
    ['Required for functions other than LIST.', { required: [{ when: isNot('LIST') }] }],
    ['Required for START, ignored otherwise.', { required: [{ when: is('START') }] }],
    ['Must not be given for function LIST.', { relevant: [isNot('LIST')] }],
    ['Relevant for all functions.', {}],
    ['YES or NO. NO is the default.', { values: ['YES', 'NO'], default: 'NO' }],
    ["Possible values are 'YES,ALL' or NO.", { values: ['YES,ALL', 'NO'] }],
    ['Input/Output.', {}],
    ['Input and output field.', {}],
    ['Output field. For START, specify the mode here.', {}],
    ['Irrelevant for LIST.', { relevant: [isNot('LIST')] }],
    ['Unsupported on BS2000.', { systems: ['OS/390'] }],
    ['Applies to: START, STOP', { relevant: [is('START', 'STOP')] }],
    ['Functions: START, STOP', { relevant: [is('START', 'STOP')] }],
    ['Relevant for START. Same for STOP.', { relevant: [is('START'), is('STOP')] }],
    ['Relevant for START. A<br>maximum of 10.', { relevant: [is('START')] }],
    ['Required for START. Also for STOP.', { required: [{ when: is('START') }, { when: is('STOP') }] }],
    ['z/OS only. Also BS2000.', {}],
    ['Cannot be omitted.', { required: [{}] }],
    ['If omitted, NO is assumed.', { default: 'NO' }],
    ['One of FAST, SLOW. Use * for all.', { values: ['FAST', 'SLOW'], open: true }],
    ['Required, Single.', { required: [{}] }],
    ['Required for START, optional for STOP.', { required: [{ when: is('START') }] }],
    ['Required.Default is FAST.', { required: [{}], default: 'FAST' }],
    ['Required if FUNCTION is not LIST.', { required: [{ when: isNot('LIST') }] }],
    ['Required. Not required for function LIST.', { required: [{ when: isNot('LIST') }] }],
    ['Required. Except for LIST.', { required: [{ when: isNot('LIST') }] }],
    ['Required. Optional on z/OS.', { required: [{ systems: ['BS2000/OSD'] }] }],
    ['Optional. Required for function STOP.', { required: [{ when: is('STOP') }] }],
    ['z/OS: Required BS2000: Optional', { required: [{ systems: ['OS/390'] }] }],
    ['z/OS only.', { systems: ['OS/390'] }],
    ['Not for z/OS.', { systems: ['BS2000/OSD'] }],
    ['One of FAST, SLOW.', { values: ['FAST', 'SLOW'] }],
    ['Must be FAST or SLOW (default).', { values: ['FAST', 'SLOW'], default: 'SLOW' }],
    ['Valid values: FAST/SLOW/blank', { values: ['FAST', 'SLOW', ''] }],
    ['Possible values are FAST or SLOW. NEVER is also allowed.', { values: ['FAST', 'SLOW'], open: true }],
    ['Default is 0 (no limit).', { default: '0' }],
    ['Output field.', { role: 'output' }],
    ['Output field. Input field for function START.', {}],
    ['Relevant for START. With function STOP, it is a pattern.', { relevant: [is('START'), is('STOP')] }],
    [
      'Relevant with MODE=ALL. Required.',
      { relevant: [{ field: 'MODE', values: ['ALL'] }], required: [{ when: { field: 'MODE', values: ['ALL'] } }] },
    ],
  ])('%j is a rule', async (text, rules) => {
    expect(await rulesOf(pageWith(text))).toEqual({ rules, messages: [] });
  });

  test.each([
    ['Required on the last request.', { required: [proviso] }],
    ['Required to stop a printer.', { required: [proviso] }],
    ['Required only if the printer is remote.', { required: [proviso] }],
    ['If FORM is empty, this field is required.', { required: [proviso] }],
    ['Either QUEUE or FORM must be specified.', { required: [proviso] }],
    ['Used when a printer comes back. Must be specified.', { required: [proviso] }],
    ['Required. Only if the printer is remote.', { required: [proviso] }],
    ['Required; unless the printer is remote.', { required: [proviso] }],
    ['Required. Can be omitted if FORM is given.', { required: [proviso] }],
    ['Relevant for function STOP if the printer is busy.', {}],
    ['Relevant for function STOP. Also relevant when the printer is busy.', {}],
    ['Valid for JES2 only.', {}],
    ['Required. Not relevant if the printer is remote.', { required: [proviso] }],
    ['Default is FAST if the printer is local.', {}],
  ])('%j has a condition for the service, so it enforces nothing and draws no warning', async (text, rules) => {
    expect(await rulesOf(pageWith(text))).toEqual({ rules, messages: [] });
  });

  test.each([
    'Requird for function STOP.',
    'Requird if the printer is remote.',
    'Required fro function STOP.',
    'Required for fucntion STOP if the printer is busy.',
    'Required for function halt.',
    'Required for all functions exept LIST.',
    'Required for START and for z/OS.',
    'Required for STRAT.',
    'Required; LIST does not need it.',
    'Required? No.',
    'Possible values are FAST or SLOW; otherwise a name.',
    'Possible values are YES, YES,ALL or NO.',
    'Required, but see below.',
    'Relevant wirh FUNCTION=STOP.',
    'Relevant for function STOP, at most 80 characters.',
    'Relevant for function START. Relevnt for function STOP.',
    'Name of the queue, required.',
    'This field names the queue and is required.',
    'z/OS onyl.',
    'z/0S only.',
    'Defualt is FAST.',
    'Default is 4 KB.',
    'Posible values are FAST or SLOW.',
    'Possible values are FAST, SLOW or as the site defines.',
    'Ouput field.',
  ])('%j looks like a rule, so it enforces nothing and draws a warning with an erratum', async (text) => {
    expect(await rulesOf(pageWith(text))).toEqual({
      rules: {},
      messages: [expect.stringMatching(/ warning .*QUEUE.* errata.json: \{ "view": "PRINTER", "field": "QUEUE"/)],
    });
  });

  test.each([
    'Used to select the queue.',
    'Only the first queue is shown.',
    'When the queue was made.',
    'Default is taken from the job.',
    'Requires a free printer.',
    'DSNAME or PATH.',
    'Default is FORM.',
    'Possible values depend on the installation.',
    'Names the queue for which a report is required.',
  ])('%j is prose', async (text) => {
    expect(await rulesOf(pageWith(text))).toEqual({ rules: {}, messages: [] });
  });

  test('an instruction to the caller is no rule, but suggests an input', async () => {
    const messages = [expect.stringMatching(/ note .*"role": "input"/)];
    expect(await rulesOf(pageWith('Specify Y to hold it.'))).toEqual({ rules: {}, messages });
  });
});

test.each([
  'Requird for function STOP.',
  'Required, but see below.',
  'Relevnt for all functions except LIST.',
  'z/OS onyl.',
  'Defualt is FAST.',
  'One of FAST, SLOW and so on.',
  'Ouput field.',
  'Required. Optional.',
])('the erratum that the warning about %j shows does settle it', async (text) => {
  const { messages } = await rulesOf(pageWithRemark(text));
  const erratum = JSON.parse(messages[0].slice(messages[0].indexOf('{ "view"')));
  expect((await rulesOf(pageWithRemark(text), [erratum])).messages).toEqual([]);
});

test('the erratum for a mistyped rule says what the rule would have said', async () => {
  const { messages } = await rulesOf(pageWithRemark('Requird for function STOP.'));
  expect(messages[0]).toContain('"required": [{ "functions": ["STOP"] }]');
});

test('a rule goes on in the items of its list', async () => {
  const { rules } = await rulesOf(pageWithDescription('Relevant for functions:\n\n- START\n- STOP\n\nA name.'));
  expect(rules).toEqual({ relevant: [is('START', 'STOP')] });
});

test('a requirement under the heading of one function is not enforced on all', async () => {
  const { rules } = await rulesOf(pageWithDescription('#### For function START\n\nThe new name. Required.'));
  expect(rules).toEqual({ required: [proviso] });
});

test('a line of a cell that begins with a rule word needs no full stop before it', async () => {
  const { rules } = await rulesOf(pageWithRemark('Name of the queue<br>Required'));
  expect(rules).toEqual({ required: [{}] });
});

test('a default in lower case is the listed value of that name', async () => {
  const { rules } = await rulesOf(pageWithDescription('Default is fast.\n\nValue|Explanation\nFAST|Soon.'));
  expect(rules.default).toBe('FAST');
});

test('where FUNCTION lists no values, names in capitals count as written', async () => {
  const { rules } = await rulesOf(pageWithRemark('Relevant for functions ADD, DROP.', ''));
  expect(rules).toEqual({ relevant: [is('ADD', 'DROP')] });
});

test('where FUNCTION lists no values, a field that is required for its functions is not required for all', async () => {
  const { exports } = await importPages([pageWithRemark('Relevant for function ADD. Required.', '')]);
  expect(exports.Printer.fields.queue.required).toBeUndefined();
});

test.each(['Relevant for functions START, STOPP.', 'Required for all functions except LSIT.'])(
  '%j names an unknown function, so the module restricts nothing',
  async (text) => {
    const { exports, diagnostics } = await importPages([pageWithRemark(text)]);
    expect(diagnostics.map(({ message }) => message)).toEqual([expect.stringContaining('restricts nothing')]);
    expect(exports.Printer.fields.queue).toEqual({ name: 'QUEUE', format: 'A8', descriptor: true });
  },
);

test('a default that the format cannot hold draws a warning, and is left out of the module', async () => {
  const { exports, diagnostics } = await importPages([page({ fields: ['DAYS|N2||D|Default is 1000.'] })]);
  expect(diagnostics.map(({ message }) => message)).toEqual([expect.stringContaining('cannot hold its default')]);
  expect(exports.Printer.fields.days.default).toBeUndefined();
});

test.each([
  'Required if no FORM / QUEUE is given.',
  'Required if QUEUE is not supplied.',
  'Required if FORM and QUEUE are blank.',
  'Required unless QUEUE is specified.',
])("another field's remark %j shows that a required field may be left out", async (text) => {
  const content = page({ fields: [`TRAY|A4||D|${text}`, 'FORM|A4||D|', 'QUEUE|A8||D|Required'] });
  expect(await rulesOf(content)).toEqual({
    rules: { required: [proviso] },
    messages: [expect.stringContaining('"Required" is not enforced for QUEUE')],
  });
});

test('a requirement on one system stands beside an alternative on another', async () => {
  const fields = ['TRAY|A4||D|Required for BS2000 if QUEUE is not supplied.', 'QUEUE|A8||D|Required for z/OS.'];
  expect(await rulesOf(page({ fields }))).toEqual({ rules: { required: [{ systems: ['OS/390'] }] }, messages: [] });
});

test('a rule that stands outside the remarks and descriptions is reported, and not enforced', async () => {
  const content = pageWithRemark('', `Note: QUEUE is required for function STOP.\n\n${FUNCTIONS}`);
  expect(await rulesOf(content)).toEqual({
    rules: {},
    messages: [expect.stringContaining('is not enforced for QUEUE')],
  });
});

test('a footnote that is wrapped is read whole', async () => {
  const content = pageWithRemark('*', `(*) is no footnote.\n\n** Relevant for functions START,\nSTOP.\n\n${FUNCTIONS}`);
  expect((await rulesOf(content)).rules).toEqual({ relevant: [is('START', 'STOP')] });
});

test.each([
  ['the word default', 'Value|Explanation\nFAST|Defualt.\nSLOW|Later.'],
  ['a rule about systems', 'Value|Explanation\nFAST|z/OS onyl.\nSLOW|Later.'],
])('an explanation that misspells %s draws a warning', async (_, text) => {
  const { messages } = await readPage(page({ rest: entry('QUEUE', 'A8', text) }));
  expect(messages).toEqual([expect.stringContaining('The explanation of "FAST" in QUEUE')]);
});

test('a sentence of 100,000 rule words draws one warning', async () => {
  const { messages } = await rulesOf(pageWithDescription(`Required${', required'.repeat(100_000)}.`));
  expect(messages).toHaveLength(1);
});

test.each([
  ['a bold label', '**z/OS**\n\nA name.\n\nRequired.\n\n**BS2000**\n\nFree text.', [{ systems: ['OS/390'] }]],
  ['a heading', '#### z/OS\n\nRequired.', [{ systems: ['OS/390'] }]],
  ['a label above bullets', 'z/OS:\n\n- Required.\n- A name.', [{ systems: ['OS/390'] }]],
  ['a bullet that names a function', '- START\n  - Required.\n- LIST\n  - A filter.', [proviso]],
  ['a lead-in', 'For remote printers:\n\n- Required.', [proviso]],
  ['the answer under it', '**Required**\n\nNo', [proviso]],
])('%s limits a requirement', async (_, text, required) => {
  expect(await rulesOf(pageWithDescription(text))).toEqual({ rules: { required }, messages: [] });
});

test('a required field whose description says what happens if it is omitted is not enforced', async () => {
  expect(await rulesOf(pageWithDescription('Required. If omitted, the system picks one.'))).toEqual({
    rules: { required: [proviso] },
    messages: [expect.stringContaining('"required": false')],
  });
});

test.each([
  'A name, or one of the following:',
  'You can also specify:',
  'Special values:',
  'The following values are rejected:',
  'Possible values for function LIST:',
  'The values may be abbreviated.',
])('%j leaves the table of values under it open', async (text) => {
  expect((await rulesOf(pageWithDescription(`${text}\n\nValue|Explanation\nFAST|Soon.`))).rules.open).toBe(true);
});

test('a first bullet that is no plain value leaves the list open, with a warning', async () => {
  expect(await rulesOf(pageWithDescription('Possible values:\n\n- READ, R - first\n- WRITE - second'))).toEqual({
    rules: { values: ['WRITE'], open: true },
    messages: [expect.stringContaining('not all of them could be read')],
  });
});

test('a bullet may hold a value of two words, a range or an asterisk', async () => {
  const { rules } = await rulesOf(pageWithDescription('Possible values:\n\n- `NO WAIT` - first\n- 1 - 5\n- *'));
  expect(rules.values).toEqual(['NO WAIT', '1 - 5', '*']);
});

test('a rule word that only describes a noun is prose', async () => {
  expect(await rulesOf(pageWithDescription('Relevant messages are logged.'))).toEqual({ rules: {}, messages: [] });
});

test('a field with more than 200 rules is refused', async () => {
  const { messages } = await rulesOf(pageWithDescription('Required for START. '.repeat(201)));
  expect(messages).toEqual([expect.stringContaining('error QUEUE has more than 200 rules')]);
});
