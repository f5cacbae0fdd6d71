import { expect, test } from 'vitest';
import { entry, readPage } from '../../../support/pages.js';

/** A page as a browser copies it: tabs between its cells, and no Markdown. */
const copy = ({ task = 'Task|Prints.', remarks = '', rest = '' }) =>
  `PRINTER

File|7
Statement|FIND
${task}

Dictionary Field Name|F/L|Mu|DE|Remarks
QUEUE|A8||D|${remarks}

${rest}`.replaceAll('|', '\t');

const describing = (text) => `Field Descriptions\n\n${entry('QUEUE', 'A8', text)}`;
const valuesOf = ({ values }) => values.map(({ value }) => value);

test.each([
  ['remarks', { remarks: 'Possible values are *ALL* or *OWN*.' }],
  ['a table', { rest: describing('Value|Explanation\n*ALL*|Any.\n*OWN*|Yours.') }],
  ['a list', { rest: describing('Possible values:\n\n* *ALL*\n* *OWN*') }],
])('a page with no other Markdown keeps the stars of values in %s', async (_, parts) => {
  const { field, messages } = await readPage(copy(parts));
  expect(valuesOf(field('QUEUE'))).toEqual(['*ALL*', '*OWN*']);
  expect(messages).toEqual([]);
});

test('a star in a table of values is a value', async () => {
  const { field } = await readPage(copy({ rest: describing('Value|Explanation\nOWN|Yours.\n*|Any.') }));
  expect(valuesOf(field('QUEUE'))).toEqual(['OWN', '*']);
});

test.each(['## Notes', 'See **this**.', 'See `this`.', '*Note:* None.'])(
  'stars are emphasis on a page that has %j',
  async (rest) => {
    const { field } = await readPage(copy({ remarks: 'Possible values are *ALL* or *OWN*.', rest }));
    expect(valuesOf(field('QUEUE'))).toEqual(['ALL', 'OWN']);
  },
);

test.each(['\nDefault Order of Data Returned\n\n', 'Default order of data returned\n', '\n### Order of Records\n\n'])(
  'the section %j belongs to the view',
  async (heading) => {
    const { view, field, messages } = await readPage(copy({ rest: describing(`Its name.\n${heading}Oldest first.`) }));
    expect(field('QUEUE').description).toBe('Its name.');
    expect(view.order).toBe('Oldest first.');
    expect(messages).toEqual([]);
  },
);

test('any heading that has lost its mark ends the last description', async () => {
  const { field } = await readPage(copy({ rest: describing('Its name.\n\nAccess to Remote Printers\n\nAsk first.') }));
  expect(field('QUEUE').description).toBe('Its name.');
});

test('a line like a heading does not cut a field off from its rules', async () => {
  const { field } = await readPage(copy({ rest: describing('Its name.\n\nFurther Hints\n\nDefault is MAIN.') }));
  expect(field('QUEUE').default).toBe('MAIN');
});

test.each([
  'Task|z/OS:|Prints.\n\nIt waits.\n\nBS2000:|Lists.\n\nIt sorts.',
  'Task|z/OS:|Prints.\nIt waits.\n\n|BS2000:|Lists.\nIt sorts.',
  'Task|z/OS: Prints.\n\nIt waits.\n\nBS2000: Lists.\n\nIt sorts.',
  'Task\n\nz/OS:\n\nPrints.\n\nIt waits.\n\nBS2000:\n\nLists.\n\nIt sorts.',
  'Task|z/OS: Prints.\n\nIt waits.\nTask|BS2000: Lists.\n\nIt sorts.',
  'Task|z/OS: Prints.\n\nIt waits.\n\nBS2000: Lists.\n\nIt sorts.\n\nNote: Not a task.',
])('every paragraph of both tasks is kept in %j', async (task) => {
  for (const mark of ['', '# ']) {
    const { view, messages } = await readPage(mark + copy({ task }));
    expect(view.task).toBe('z/OS: Prints. It waits. BS2000: Lists. It sorts.');
    expect(messages).toEqual([]);
  }
});

test('values for all fields are no part of the task above them', async () => {
  const { view, field } = await readPage(copy({ task: 'Task|Prints.\n\nPossible values for all fields: ON or OFF.' }));
  expect(view.task).toBe('Prints.');
  expect(valuesOf(field('QUEUE'))).toEqual(['ON', 'OFF']);
});

test.each([
  ['do not fit the format', { remarks: 'Possible values are *PRIORITY* or *OWN*. Default is *PRIORITY*.' }],
  ['hide a rule', { remarks: 'This field is *required*.' }],
  ['hide a system', { remarks: '*z/OS only*' }],
  ['hide a placeholder', { rest: describing('Value|Explanation\nALL|Any.\n*nnn*|A number.') }],
])('stars that %s are emphasis', async (_, parts) => {
  const starred = await readPage(copy(parts));
  const bare = await readPage(copy(parts).replaceAll('*', ''));
  expect(starred.view).toEqual(bare.view);
  expect(starred.messages).toEqual([]);
});

test('a fault that has another cause leaves the stars', async () => {
  const { field, messages } = await readPage(copy({ remarks: 'Possible values are *ALL* or *OWN*. Requird for ADD.' }));
  expect(valuesOf(field('QUEUE'))).toEqual(['*ALL*', '*OWN*']);
  expect(messages).toHaveLength(1);
});

test.each(['Only for function ADD.', 'Must be specified.', 'Not for z/VSE.', 'They can be combined.'])(
  'a line like a heading does not cut a field off from %j',
  async (text) => {
    const { field } = await readPage(copy({ rest: describing(`Its name.\n\nSpecial Cases\n\n${text}`) }));
    expect(field('QUEUE').description).toContain(text);
  },
);
