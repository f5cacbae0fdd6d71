// `errors: 'fields'` on views whose pages lack ERROR-CODE or ERROR-TEXT.
import { join } from 'node:path';
import { logon, serve } from 'esy-views';
import { expect, onTestFinished, test } from 'vitest';
import { compile } from '../../support/compiler.js';
import { importPages, page } from '../../support/pages.js';
import { put } from '../../support/scratch.js';

const PAGES = [
  page({ fields: ['QUEUE|A8||D|', 'COPIES|N2||D|'] }),
  page({ name: 'CODE-ONLY', fields: ['ERROR-CODE|N3|||', 'QUEUE|A8||D|'] }),
];

const PRELUDE = `import { logon, type ProcessOptions, type RowOf } from 'esy-views';
  import { CommonData, type CommonDataTypes } from 'esy-views/views';
  import { CodeOnly, Printer, type PrinterTypes } from './generated/index.js';
  type Outcome = { errorCode: number; errorText: string };
  type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
  const client = await logon();
`;

const ACCEPTED = [
  `const row: Outcome & { copies: number } = await client.process(Printer, {}, { errors: 'fields' })`,
  `const rows: (Outcome & { copies: number })[] = await client.find(Printer, {}, { errors: 'fields' }).toArray()`,
  `const row: Outcome & { queue: string } = await client.process(Printer, {}, { errors: 'fields', select: ['queue'] })`,
  `const rows: Outcome[] = await client.find(Printer, {}, { errors: 'fields', select: ['queue'] }).toArray()`,
  `const row: Outcome = await client.process(CodeOnly, {}, { errors: 'fields', select: ['queue'] })`,
  `const row: RowOf<PrinterTypes, 'OS/390'> = await client.process(Printer, {}, { errors: 'fields' })`,
  `const row = await client.process(CommonData, { function: 'DELETE', dataId: 'A' }, { errors: 'fields' });
   const isUnchanged: Same<typeof row, RowOf<CommonDataTypes, 'OS/390'>> = true`,
];

const REJECTED = [
  [`(await client.process(Printer, {})).errorCode`, /'errorCode' does not exist/],
  [`(await client.process(Printer, {}, { errors: 'throw' })).errorText`, /'errorText' does not exist/],
  [`(await client.process(Printer, {}, {} as ProcessOptions<'queue'>)).errorCode`, /'errorCode' does not exist/],
  [`(await client.process(Printer, {}, { errors: 'fields', select: ['queue'] })).copies`, /'copies' does not exist/],
];

test("the compiler gives a row errorCode and errorText under errors: 'fields', and only then", async () => {
  const { cwd } = await importPages(PAGES);
  const cases = [...ACCEPTED.map((code) => [code]), ...REJECTED];
  put(cwd, Object.fromEntries(cases.map(([code], index) => [`${index}.ts`, `${PRELUDE}${code};`])));
  const messages = compile(cases.map((_, index) => join(cwd, `${index}.ts`)));
  for (const [index, [code, wanted]] of cases.entries()) {
    expect.soft(messages[join(cwd, `${index}.ts`)]?.join('\n') ?? '', code).toMatch(wanted ?? /^$/);
  }
});

const ROW = { queue: 'A', copies: 2 };
const SUCCESS = { errorCode: 0, errorText: '' };
const FAILURE = { errorCode: 750, errorText: 'Invalid operand within operand list.' };
const FIELDS = { errors: 'fields' };

async function served(handlers = {}, name = 'Printer') {
  const view = (await importPages(PAGES)).exports[name];
  const client = await logon({ services: [serve(view, { find: () => [ROW], process: () => ROW, ...handlers })] });
  onTestFinished(() => client.logoff());
  return {
    process: (options) => client.process(view, {}, options),
    find: (options) => client.find(view, {}, options).toArray(),
  };
}

test.each([
  ['all fields', FIELDS, { ...ROW, ...SUCCESS }],
  ['a selection', { ...FIELDS, select: ['queue'] }, { queue: 'A', ...SUCCESS }],
])("a successful action's row with %s gains the error fields that the page lacks", async (_, options, row) => {
  expect(await (await served()).process(options)).toEqual(row);
});

test.each([
  ['all fields', FIELDS, { ...ROW, ...SUCCESS }],
  ['a selection', { ...FIELDS, select: ['queue'] }, { queue: 'A', ...SUCCESS }],
])('a found row with %s gains the error fields that the page lacks', async (_, options, row) => {
  expect(await (await served()).find(options)).toEqual([row]);
});

test("a row gains no error fields without errors: 'fields'", async () => {
  expect(await (await served()).find({})).toEqual([ROW]);
});

test('a row that the service vouched for gains the error fields as a copy', async () => {
  function find(_, search) {
    search.vouch();
    return [Object.freeze({ ...ROW })];
  }
  expect(await (await served({ find })).find(FIELDS)).toEqual([{ ...ROW, ...SUCCESS }]);
});

test('the rows before a failure have the same properties as the row that reports it', async () => {
  function* find(_, search) {
    yield ROW;
    search.fail(750);
  }
  expect(await (await served({ find })).find({ ...FIELDS, select: ['queue'] })).toEqual([
    { queue: 'A', ...SUCCESS },
    { queue: '', ...FAILURE },
  ]);
});

test("a page's own ERROR-CODE keeps the service's value when errorText is added", async () => {
  const view = await served({ process: () => ({ errorCode: 4 }) }, 'CodeOnly');
  expect(await view.process(FIELDS)).toEqual({ queue: '', errorCode: 4, errorText: '' });
});
