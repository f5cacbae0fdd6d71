// A user's own service, and the module that its caller has.
import { logon, serve } from 'esy-views';
import { defineView } from 'esy-views/core';
import { expect, onTestFinished, test } from 'vitest';

const order = { name: 'ORDER', format: 'A80', descriptor: true };
const line = { name: 'LINE', format: 'A80' };

const viewWith = (fields, systems = ['OS/390']) =>
  defineView({ name: 'RUN-TOOL', file: 90, systems, statements: ['FIND'], fields, errors: [] });

const Plain = viewWith({ order, line });
const WithInput = viewWith({ order: { ...order, role: 'input' }, line });

async function clientOf(view, find, settings = {}) {
  const log = [];
  const client = await logon({ services: [serve(view, { find })], log: (it) => log.push(it), ...settings });
  onTestFinished(() => client.logoff());
  return { log, find: (...args) => client.find(...args).toArray() };
}

const echo = (request) => [{ line: `ran ${request.order}` }];

test('the log says once why every row was dropped, and gives the erratum', async () => {
  const { find, log } = await clientOf(Plain, echo);
  expect(await find(Plain, { order: 'DATE' })).toEqual([]);
  await find(Plain, { order: 'TIME' });
  expect(log).toEqual([expect.stringMatching(/^RUN-TOOL: every row was dropped, since the search tests ORDER/)]);
  expect(JSON.parse(/\{.*\}/.exec(log[0])[0])).toMatchObject({ view: 'RUN-TOOL', field: 'ORDER', role: 'input' });
});

test('the log is quiet if rows merely fail to match, or there are none', async () => {
  const { find, log } = await clientOf(Plain, ({ order }) => (order === 'NONE' ? [] : [{}, { order: 'OTHER' }]));
  expect(await find(Plain, { order: 'DATE' })).toEqual([]);
  expect(await find(Plain, { order: 'NONE' })).toEqual([]);
  expect(log).toEqual([]);
});

test('a criterion that is an input to the service is one value, and filters nothing', async () => {
  const { find } = await clientOf(WithInput, echo);
  expect(await find(Plain, { order: 'LS *' })).toEqual([{ order: '', line: 'ran LS *' }]);
  await expect(find(Plain, { order: ['A', 'B'] })).rejects.toThrow(/750.*ORDER takes one value/);
});

test('an input that is a criterion to the service drops only rows with another value', async () => {
  const { find } = await clientOf(Plain, () => [{ line: '1' }, { order: 'A', line: '2' }, { order: 'B', line: '3' }]);
  expect(await find(WithInput, { order: 'A' }, { select: ['line'] })).toEqual([{ line: '1' }, { line: '2' }]);
});

test('the service is not asked for a field that it lacks', async () => {
  const { find } = await clientOf(Plain, (_, search) => [{ line: search.needed().join() }]);
  const Later = viewWith({ order, line, colour: { name: 'COLOUR', format: 'A8' } });
  expect(await find(Later)).toEqual([{ order: '', line: 'order,line', colour: '' }]);
});

test('a criterion on a field of another form, or of another system, is refused', async () => {
  const systems = ['OS/390', 'VSE/ESA'];
  const { find } = await clientOf(viewWith({ order, line: { ...line, systems: ['VSE/ESA'] } }, systems), echo);
  const Numeric = viewWith({ order: { ...order, format: 'N3' }, line });
  await expect(find(Numeric, { order: 1 })).rejects.toThrow(/750.*a criterion on ORDER, as it has .*A80/);
  await expect(find(Plain, {}, { where: { line: 'x' } })).rejects.toThrow(/750.*a criterion on LINE on OS\/390/);
});

test('a module with more systems than its service goes on working on them', async () => {
  const { find } = await clientOf(WithInput, echo, { os: 'BS2000' });
  const rows = await find(viewWith(WithInput.fields, ['OS/390', 'BS2000/OSD']), { order: 'X' });
  expect(rows).toMatchObject([{ line: 'ran X' }]);
});

test('the option node chooses the node of a view that has no NODE', async () => {
  const nodes = [{ id: 1 }, { id: 2, name: 'MUNICH' }];
  const { find } = await clientOf(Plain, (_, { session }) => [{ line: session.node.name }], { nodes });
  for (const node of [2, 'MUNICH']) expect(await find(Plain, {}, { node })).toMatchObject([{ line: 'MUNICH' }]);
  expect(await find(Plain, {}, { node: undefined })).toMatchObject([{ line: 'NODE1' }]);
  for (const node of [3, 'PARIS', {}, null]) await expect(find(Plain, {}, { node })).rejects.toThrow(/750.*no node/);

  const WithNode = viewWith({ ...Plain.fields, node: { name: 'NODE', format: 'N5' } });
  expect(await find(WithNode, { node: 2 }, { node: 'MUNICH' })).toMatchObject([{ node: 2 }]);
  await expect(find(WithNode, { node: 1 }, { node: 2 })).rejects.toThrow(/750.*The option node is 2, and the request/);
});

test('an omitted input is refused if the two pages give it different defaults', async () => {
  const withDefault = (value) => viewWith({ order: { ...order, role: 'input', default: value }, line });
  const { find } = await clientOf(withDefault('NO'), echo);
  await expect(find(withDefault('YES'))).rejects.toThrow(/750.*default "YES" for ORDER. Give ORDER/);
  expect(await find(withDefault('YES'), { order: 'YES' })).toMatchObject([{ line: 'ran YES' }]);
  for (const view of [withDefault('NO'), withDefault('N'), WithInput]) expect(await find(view)).toHaveLength(1);
});

test('an input of another form is refused with the form that the service has', async () => {
  const { find } = await clientOf(WithInput, echo);
  const Numeric = viewWith({ order: { ...order, format: 'N3', role: 'input' }, line });
  await expect(find(Numeric, { order: 1 })).rejects.toThrow(/750.*"format":"A80".*errata.json/);
});

test('a text too long for the module fails only a search that would give it', async () => {
  const { find } = await clientOf(Plain, () => [
    { order: 'LONGER', line: '1' },
    { order: 'LS ', line: '2' },
  ]);
  const Short = viewWith({ order: { ...order, format: 'A2' }, line });
  expect(await find(Short, { order: 'LS' })).toEqual([{ order: 'LS', line: '2' }]);
  await expect(find(Short, { order: 'L*' })).rejects.toThrow(/799.*leave the field out with select/);
  expect(await find(Short, { order: 'L*' }, { select: ['line'] })).toHaveLength(2);
});
