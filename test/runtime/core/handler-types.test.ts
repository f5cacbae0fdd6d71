import { join } from 'node:path';
import { expect, test } from 'vitest';
import { compile } from '../../support/compiler.js';
import { project } from '../../support/scratch.js';

const PRELUDE = `import { serve, type Handlers, type ServedRow, type View } from 'esy-views';
  import type { ViewTypes } from 'esy-views/core';
  import { CommonData, type CommonDataTypes } from 'esy-views/views';
`;

const NUMBER = 'In a returned row, entryNumber must be a number.';

/** Handlers with a wrong row, and what the compiler says of it. */
const WRONG = [
  [`find() { return [{ entryNumber: 'x' }]; }`, NUMBER],
  [`find(request) { return [{ dataId: request.function, entryNumber: 'x' }]; }`, NUMBER],
  [`async find(request) { return [{ entryNumber: 'x' }]; }`, NUMBER],
  [`find: async () => [{ entryNumber: 'x' }]`, NUMBER],
  [`*find(request) { yield { entryNumber: 'x' }; }`, NUMBER],
  [`async *find(request) { yield { entryNumber: 'x' }; }`, NUMBER],
  [`async *find() { yield { data: 'x' }; yield [{ entryNumber: 'x' }]; }`, NUMBER],
  [`process(request) { return { entryNumber: 'x' }; }`, NUMBER],
  [`async process(request, call) { return request.dataId ? { entryNumber: 'x' } : call.fail(621); }`, NUMBER],
  [`async process() { return { data: 1 }; }`, 'data must be a string.'],
  [`async process() { return { protect: 'ALL' }; }`, 'protect must be one of its listed values.'],
  [`async *find() { yield { dataID: 'A' }; }`, 'find must return or yield rows with fields of COMMON-DATA.'],
  [`find() { return { dataId: 'A' }; }`, 'find must return or yield rows with fields of COMMON-DATA.'],
  [`async process() {}`, 'process must return one row with fields of COMMON-DATA.'],
  [`*process() { yield { dataId: 'A' }; }`, 'process must return one row with fields of COMMON-DATA.'],
  [`find: () => [{ entryNumber: 'x' }]`, NUMBER],
  [`process: () => ({ entryNumber: 'x' })`, NUMBER],
];

const RIGHT = [
  `serve(CommonData, { find: () => [{ protect: 'READ' }], process: () => ({ protect: 'READ' }) })`,
  `serve(CommonData, { async *find(request) { yield { protect: 'READ' }; yield [{ function: request.function }]; } })`,
  `serve(CommonData, { async process(request) { return request.dataId ? { protect: 'READ' } : {}; } })`,
  `serve(CommonData, { find: () => [], process: (_, call) => call.fail(621) })`,
  `serve(CommonData, { find: () => JSON.parse(''), process: async () => JSON.parse('') })`,
  `serve(CommonData, { find: () => new Set([{ data: 'x', other: 1 }]) })`,
  `serve(CommonData, { find: () => Promise.resolve([{ protect: 'READ' }]) })`,
  `serve(CommonData, { find: (request) => ['A'].map((dataId) => ({ dataId, protect: 'READ' })) })`,
  `serve(CommonData, { process: (request) => new Promise((resolve) => resolve({ protect: 'READ' })) })`,
  `serve(CommonData, { find: Math.random() ? () => [{ data: 'x' }] : async function* () { yield { entryNumber: 1 }; } })`,
  `serve(CommonData, new (class { rows = [{ data: 'x' }]; find() { return this.rows; } })())`,
  `serve<CommonDataTypes>(CommonData, { find: (request) => [{ function: request.function }] })`,
  `const handlers: Parameters<typeof serve<CommonDataTypes>>[1] = { find: () => [{ protect: 'READ' }] }`,
  `const wrap = <T extends ViewTypes>(view: View<T>, handlers: Handlers<T>) => serve(view, handlers)`,
  `const wrap = <T extends ViewTypes>(view: View<T>, rows: ServedRow<T>[]) => serve(view, { find: () => rows })`,
  `const wrap = <T extends ViewTypes>(view: View<T>, row: ServedRow<T>) => serve(view, { process: async (_) => row })`,
  `const wrap = <Row extends ServedRow<CommonDataTypes>>(rows: Row[]) => serve(CommonData, { find: () => rows })`,
];

const serving = (handler) => `serve(CommonData, { ${handler} })`;

let messages;

/** The compiler's messages on one case. All cases are compiled together, as that takes seconds. */
function messageOn(code) {
  if (!messages) {
    const cases = [...RIGHT, ...WRONG.map(([handler]) => serving(handler))];
    const folder = project(Object.fromEntries(cases.map((text, index) => [`${index}.ts`, PRELUDE + text])));
    const paths = cases.map((_, index) => join(folder, `${index}.ts`));
    const byPath = compile(paths);
    messages = new Map(cases.map((text, index) => [text, byPath[paths[index]] ?? []]));
  }
  return messages.get(code).join('\n');
}

test.for(RIGHT)('the compiler accepts %s', (code) => {
  expect(messageOn(code)).toBe('');
});

test.for(WRONG)('the compiler names the mistake in the handler %s', ([handler, sentence]) => {
  expect(messageOn(serving(handler))).toContain(sentence);
});

test.for(WRONG)('the compiler needs at most two lines for the handler %s', ([handler]) => {
  expect(messageOn(serving(handler))).toMatch(/^.+(\n.+)?$/);
});
