import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { logon } from 'esy-views';
import { CommonData } from 'esy-views/views';
import stringWidth from 'string-width';
import { describe, expect, test } from 'vitest';
import { esyctl } from '../../support/commands.js';
import { ROOT } from '../../support/scratch.js';
import { esyctlOnTerminal, hasTerminal } from '../../support/terminal.js';

const ESCAPE = '\u001b';
const COLOUR = { NO_COLOR: '' };
const GET = ['find', 'COMMON-DATA', 'FUNCTION=GET', 'DATA-ID=BOX'];
const GET_DATA = [...GET, '--select', 'ENTRY-NUMBER,DATA'];
const SMF = ['smf', join(ROOT, 'docs/examples/synthetic.smf')];

const widthOf = (text) => Math.max(...text.split('\n').map((line) => stringWidth(line)));
const withoutBlanks = (text) => text.replace(/\s/g, '');

async function store(...entries) {
  const client = await logon();
  await client.process(CommonData, { function: 'CREATE', dataId: 'BOX', numberOfEntries: 9, entryLength: 250 });
  for (const data of entries) await client.process(CommonData, { function: 'MODIFY', dataId: 'BOX', data });
  await client.logoff();
}

describe('fitting a table to a width', () => {
  const dataAt = async (columns) =>
    (await esyctl(GET_DATA, { columns, env: { ...process.env, NO_COLOR: '1' } })).stdout;

  test('long text wraps at blanks within its cell', async () => {
    await store('the quick brown fox jumps over the dog');
    expect((await dataAt(34)).split('\n')).toEqual([
      'ENTRY-NUMBER  DATA',
      '------------  --------------------',
      '           1  the quick brown fox',
      '              jumps over the dog',
      '',
    ]);
  });

  test('each row becomes a block if the columns cannot fit', async () => {
    await store('the quick brown fox', 'dog');
    expect((await dataAt(26)).split('\n')).toEqual([
      'ENTRY-NUMBER  1',
      'DATA          the quick',
      '              brown fox',
      '',
      'ENTRY-NUMBER  2',
      'DATA          dog',
      '',
    ]);
  });

  test.for([61, 27])('at %i columns, wide characters count double', async (columns) => {
    await store('漢字'.repeat(50));
    expect(widthOf(await dataAt(columns))).toBeLessThanOrEqual(columns);
  });

  test.for([61, 27])('at %i columns, wrapping loses no character', async (columns) => {
    const data = '漢e\u0301😀x'.repeat(40);
    await store(data);
    expect(withoutBlanks(await dataAt(columns))).toContain(data.normalize());
  });
});

describe.skipIf(!hasTerminal)('on a pseudo-terminal, which needs the command script', () => {
  test.for([
    [80, ['describe', 'ARCHIVE']],
    [30, ['describe', 'COMMON-DATA']],
    [40, ['describe']],
    [80, ['find', 'ACTIVE-JOBS', '--limit', '3']],
    [60, SMF],
  ])('at %i columns, no line of %j is too long', async ([columns, args]) => {
    const output = await esyctlOnTerminal(args, { columns });
    const tables = args === SMF ? output.slice(output.indexOf('\n\n')) : output;
    expect(widthOf(tables)).toSatisfy((width) => width > 20 && width <= columns);
  });

  test('a table that fits looks as it does in a pipe', async () => {
    const { stdout } = await esyctl(['describe']);
    expect(await esyctlOnTerminal(['describe'], { columns: 200 })).toBe(stdout);
  });

  test('a terminal that does not know its size gets the table as a pipe does', async () => {
    const { stdout } = await esyctl(['describe']);
    expect(await esyctlOnTerminal(['describe'], { columns: 0 })).toBe(stdout);
  });

  test('output that is piped from a narrow terminal is neither fitted nor coloured', async () => {
    const { stdout } = await esyctl(['describe']);
    expect(await esyctlOnTerminal(['describe'], { columns: 20, env: COLOUR, after: '| cat' })).toBe(stdout);
  });

  test.for([80, 26])('at %i columns, an escape sequence in data is spelt out', async (columns) => {
    await store(`${ESCAPE}[2J and some more words`);
    const output = await esyctlOnTerminal(GET_DATA, { columns, env: COLOUR });
    expect(stripVTControlCharacters(output)).toContain('\\u001b[2J');
  });

  test('an escape sequence in a wrong argument is spelt out', async () => {
    expect(await esyctlOnTerminal([`--${ESCAPE}[2J`])).not.toContain(ESCAPE);
  });

  test.for([80, 20])('at %i columns, heads are coloured', async (columns) => {
    expect(await esyctlOnTerminal(['describe'], { columns, env: COLOUR })).toContain(`${ESCAPE}[1;36mVIEW`);
  });

  test.for([[['describe', 'NOTHING']], [['--nothing']]])('the error of %j is red', async ([args]) => {
    expect(await esyctlOnTerminal(args, { env: COLOUR })).toContain(`${ESCAPE}[31m`);
  });

  test('a search without rows is not shown as an error', async () => {
    await store();
    expect(await esyctlOnTerminal(['find', 'COMMON-DATA', 'FUNCTION=LIST', 'DATA-ID=X*'], { env: COLOUR })).toBe(
      'No rows.\n',
    );
  });

  test.for([{ NO_COLOR: '1' }, { NO_COLOR: '', TERM: 'dumb' }])('%j turns colour off', async (env) => {
    expect(await esyctlOnTerminal(['describe'], { env })).not.toContain(ESCAPE);
  });
});
