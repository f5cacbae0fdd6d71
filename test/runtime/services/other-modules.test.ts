// The built-in services, called through modules that they were not written for.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as ours from 'esy-views/views';
import { describe, expect, test } from 'vitest';
import { codeOf, newNode } from '../../support/nodes.js';
import { importPages } from '../../support/pages.js';
import { contents, put, ROOT } from '../../support/scratch.js';
import { library } from './file-maintenance/volume.js';

const PAGES = readdirSync(join(ROOT, 'spec'))
  .filter((name) => name.endsWith('.md'))
  .map((name) => readFileSync(join(ROOT, 'spec', name), 'utf8'));

const VIEWS = Object.keys(ours).filter((name) => ours[name].fields);

/** Every view takes both statements, and gains a function, two inputs and an output. */
const ADDITIONS = VIEWS.flatMap((name) =>
  [
    { statements: ['FIND', 'PROCESS'] },
    { field: 'EXPIRES', add: true, format: 'N5', descriptor: true },
    { field: 'TRACE', add: true, format: 'A3', descriptor: true, default: 'OFF' },
    { field: 'COLOUR', add: true, format: 'A8' },
    ...(ours[name].selector === 'function' ? [{ field: 'FUNCTION', addValues: [{ value: 'RESET' }] }] : []),
  ].map((erratum) => ({ view: ours[name].name, reason: 'Invented.', ...erratum })),
);

const EDITIONS = { 'our pages with no errata': [], 'a later edition': ADDITIONS };

const generated = new Map();
let tarFile;

/** The modules of all views, or of the one that the errata are about. */
function modulesOf(errata) {
  const key = JSON.stringify(errata);
  const pages = PAGES.filter((page) => errata.length === 0 || errata.some(({ view }) => page.includes(`# ${view}\n`)));
  if (!generated.has(key))
    generated.set(
      key,
      importPages(pages, errata).then(({ exports }) => exports),
    );
  return generated.get(key);
}

const changed = (view, changes) => changes.map((change) => ({ view, reason: 'Invented.', ...change }));

const area = { dataId: 'BOX' };
const create = { function: 'CREATE', ...area, numberOfEntries: 3, entryLength: 9 };
const lock = { qname: 'Q', rname: 'R', rnameLength: 1 };
const dataset = { dsname: 'MY.LIB', volumes: 'VOL001', device: '3390' };
const tape = { volserArray: ['T1'], directory: 'DIR' };

/**
 * For each view: calls that build on each other, and the properties to compare. The page itself refuses the functions in
 * `misprinted`, until our errata mend it.
 */
const SCRIPTS = {
  Accounting: {
    select: ['dsname', 'recordType', 'jobName'],
    find: [
      { fileId: 'LIST', recordType: 30 },
      { fileId: 'SEQ', dsname: 'SYS1.MANX', recordType: 30, segmentNumber: 1, direction: 'B' },
      { fileId: 'MANX', dsname: 'SYS1.MANX', recordType: 30, segmentNumber: 1 },
    ],
  },
  ActiveJobs: { select: ['jobId'], find: [{ jobId: String(process.pid) }] },
  CommonData: {
    select: ['dataId', 'data', 'currentEntries'],
    process: [create, { function: 'MODIFY', ...area, data: 'hi' }, { function: 'CLOSE', ...area }],
    find: [{ function: 'GET', ...area }, { function: 'LIST' }],
    last: [{ function: 'DELETE', ...area }],
  },
  ResourceControl: {
    select: ['qname', 'status'],
    process: [
      { function: 'ENQ-TEST', ...lock },
      { function: 'ENQ-USE', ...lock },
    ],
    find: [{ function: 'LIST' }],
    last: [{ function: 'DEQ', ...lock }],
  },
  CatalogUpdate: {
    select: ['dsname', 'volumes'],
    misprinted: ['CONNECT'],
    process: [
      { function: 'CATLG', ...dataset },
      { function: 'RECATLG', ...dataset, volumes: 'VOL002' },
      { function: 'BLDA', index: 'MY', alias: 'MINE', dsname: 'MY' },
      { function: 'DLTA', alias: 'MINE', dsname: 'MY' },
      { function: 'UNCATLG', dsname: 'MY.LIB' },
      { function: 'BLDX', index: 'TOP', dsname: 'TOP' },
      { function: 'DLTX', index: 'TOP', dsname: 'TOP' },
      { function: 'BLDG', index: 'DAILY', dsname: 'DAILY', numberOfGenerations: 2 },
      { function: 'CONNECT', index: 'FAR', dsname: 'FAR', cvol: 'VOL009' },
      { function: 'DISCONN', index: 'FAR', dsname: 'FAR' },
    ],
  },
  FileMaintenance: {
    select: ['completionCode'],
    takesBoth: true,
    process: [
      { function: 'COMPRESS', dsname: 'MY.LIB', volser: 'VOL001' },
      { function: 'RECALL', dsname: 'MY.LIB' },
    ],
  },
  Archive: {
    os: 'BS2000',
    select: ['function'],
    misprinted: ['LIST'],
    process: [
      { function: 'POOL', poolOperation: 'ADD', ...tape, newDirectory: 'YES' },
      { function: 'FILES', fileArray: ['A'] },
      { function: 'FILESC', fileArray: ['B'] },
      { function: 'SAVE', ...tape, erase: 'ALL' },
      { function: 'FILES', fileArray: ['A'] },
      { function: 'RESTORE', directory: 'DIR' },
      { function: 'CLOSE' },
      { function: 'JOBVAR', jobVariableArray: ['X'] },
      { function: 'JOBVARC', jobVariableArray: ['Y'] },
      { function: 'EXPORT', volserArray: ['T2'] },
      { function: 'IMPORT', volserArray: ['T2'] },
      { function: 'LIST', volserArray: ['T1'] },
      { function: 'INQUIRE', directory: 'DIR' },
      { function: 'STATUS' },
      { function: 'PROCESS', saveId: 'L.260101.120000' },
      { function: 'DELETE', saveId: 'L.260101.120000' },
      { function: 'PURGE', directory: 'DIR' },
    ],
  },
};

function stepsOf({ process = [], find = [], last = [] }) {
  const as = (method) => (request) => ({ method, request });
  return [...process.map(as('process')), ...find.map(as('find')), ...last.map(as('process'))];
}

async function newSite({ os } = {}) {
  const smf = { smf: ['SYS1.MANX'], datasets: { 'SYS1.MANX': join(ROOT, 'docs/examples/synthetic.smf') } };
  const node = await newNode('SQLite', { os, user: 'ANNA', ...smf });
  tarFile ??= library();
  put(node.home, { 'volumes/VOL001/MY.LIB': tarFile, 'pubsets/A/ANNA/A': 'a', 'pubsets/A/ANNA/B': 'b' });
  const client = await node.logon();
  const call = (method, ...args) => (method === 'find' ? client.find(...args).toArray() : client.process(...args));
  const sizes = (folder) =>
    Object.entries(contents(join(node.home, folder))).map(([name, text]) => [name, text.length]);
  const files = () => [...sizes('volumes'), ...sizes('pubsets').filter(([name]) => !name.endsWith('DIR'))];
  return { ...node, client, call, files };
}

test('the scripts have every function of every view', () => {
  for (const name of VIEWS) {
    const { selector, fields } = ours[name];
    const called = stepsOf(SCRIPTS[name]).map(({ request }) => request[selector]);
    const functions = fields[selector]?.values.map((value) => value.value ?? value) ?? [];
    expect(called).toEqual(expect.arrayContaining(functions));
  }
});

describe.each(Object.keys(EDITIONS))('through modules from %s', (edition) => {
  test.each(VIEWS)('each call of %s does what it does through our module, or is refused', async (name) => {
    const script = SCRIPTS[name];
    const view = (await modulesOf(EDITIONS[edition]))[name];
    const [reference, site] = [await newSite(script), await newSite(script)];
    const options = { select: script.select };
    const outcome = (call) => call.catch((error) => error.code);
    for (const { method, request } of stepsOf(script)) {
      const other = method === 'find' ? 'process' : 'find';
      const canCall = (it) => view.statements.includes(it.toUpperCase());
      // With the other statement it is refused, unless the service takes both.
      const worksWithOther = script.takesBoth && canCall(other);
      const expectedOfOther = worksWithOther ? await outcome(reference.call(other, ours[name], request, options)) : 750;
      expect(await outcome(site.call(other, view, request, options)), request.function).toEqual(expectedOfOther);

      const expected = await outcome(reference.call(method, ours[name], request, options));
      if (request.function !== 'RECALL') expect(expected, request.function).not.toBeTypeOf('number');
      const result = await outcome(site.call(method, view, request, options));
      const isRefused = !canCall(method) || script.misprinted?.includes(request.function);
      expect(result, request.function).toEqual(isRefused ? 750 : expected);
      if (result === 750) await site.call(method, ours[name], request, options);
    }
    expect(site.files()).toEqual(reference.files());
  });
});

/** What a page requires whatever the function. */
const NEEDED = { CatalogUpdate: { dsname: 'MY.LIB' }, FileMaintenance: { dsname: 'MY.LIB' }, CommonData: area };

test.each(VIEWS)('what a later edition adds to %s is refused, and changes nothing', async (name) => {
  const view = (await modulesOf(ADDITIONS))[name];
  const { call, files } = await newSite(SCRIPTS[name]);
  const before = files();
  const [{ method, request }] = stepsOf(SCRIPTS[name]);
  await expect(call(method, view, { ...request, expires: 7 })).rejects.toThrow(/750.*does not implement EXPIRES/);
  await expect(call(method, view, { ...request, trace: 'ON' })).rejects.toThrow(/750.*does not implement TRACE/);
  if (method === 'find') {
    const search = call(method, view, request, { where: { colour: 'RED' } });
    await expect(search).rejects.toThrow(/750.*does not implement a criterion on COLOUR/);
  }
  for (const statement of view.selector === 'function' ? ['find', 'process'] : []) {
    const reset = call(statement, view, { ...NEEDED[name], function: 'RESET' });
    await expect(reset).rejects.toThrow(/600.*does not implement FUNCTION "RESET"/);
  }
  expect(files()).toEqual(before);

  const result = await call(method, view, { ...request, trace: 'OFF' }, { select: ['colour'] });
  expect([result].flat()[0]).toEqual({ colour: '' });
});

describe('COMMON-DATA through another module', () => {
  async function siteWith(...changes) {
    const { CommonData } = await modulesOf(changed('COMMON-DATA', changes));
    const site = await newSite();
    const act = (request) => site.client.process(CommonData, request);
    const find = (request) => site.client.find(CommonData, request).toArray();
    return { ...site, act, find };
  }

  test('a value outside the list of the service is refused, and N counts as NO', async () => {
    const { act, find } = await siteWith({ field: 'PROTECT', addValues: [{ value: 'ALL' }] });
    await expect(act({ ...create, protect: 'ALL' })).rejects.toThrow(/750.*does not implement PROTECT "ALL"/);
    expect(await find({ function: 'LIST' })).toEqual([]);
    await act({ ...create, protect: 'READ' });
    await act({ function: 'MODIFY', ...area, data: 'hi', deleteEntry: 'N' });
    expect(await codeOf(act({ function: 'MODIFY', ...area, entryNumber: 1, deleteEntry: 'Y' }))).toBe(750);
    expect(await find({ function: 'GET', ...area })).toMatchObject([{ data: 'hi' }]);
    expect(await codeOf(find({ function: 'LIST', protect: 'ALL' }))).toBe(750);
    expect(await find({ function: 'LIST', protect: ['ALL', 'READ'] })).toHaveLength(1);
  });

  test('a longer name is taken, and a number of another form is refused', async () => {
    const { act, find } = await siteWith(
      { field: 'DATA-ID', format: 'A32' },
      { field: 'ENTRY-LENGTH', format: 'N3.1' },
    );
    const dataId = 'A-NAME-OF-TWENTY-TWO-X';
    await expect(act({ ...create, entryLength: 1.5 })).rejects.toThrow(/750.*ENTRY-LENGTH must be a whole number/);
    await act({ ...create, dataId });
    await act({ function: 'MODIFY', dataId, data: 'hi' });
    expect(await find({ function: 'GET', dataId })).toMatchObject([{ dataId, data: 'hi' }]);
  });

  test('an input that the service ignores is logged once', async () => {
    const { act, log } = await siteWith();
    await act(create);
    for (const data of ['a', 'b']) await act({ function: 'MODIFY', ...area, data, protect: 'READ' });
    expect(log).toEqual(['COMMON-DATA: its service ignores PROTECT in MODIFY. Leave it out.']);
  });

  test('the default function is that of the caller', async () => {
    const { act, find } = await siteWith({ field: 'FUNCTION', default: 'LIST', required: false });
    await act(create);
    expect(await find({})).toMatchObject([{ ...area, function: 'LIST' }]);
  });

  test('calls through two modules may alternate', async () => {
    const { act, client } = await siteWith({ field: 'DATA-ID', format: 'A32' });
    const request = { ...create, dataId: 'LONGER-THAN-TWELVE' };
    const calls = [client.process(ours.CommonData, request), act(request), client.process(ours.CommonData, request)];
    const messages = await Promise.all(
      calls.map((call) =>
        call.then(
          () => 'done',
          (error) => error.message,
        ),
      ),
    );
    expect(messages).toEqual([expect.stringContaining('at most 12'), 'done', expect.stringContaining('at most 12')]);
  });
});

test('what the service requires is asked for, with its own code', async () => {
  const { ResourceControl } = await modulesOf([]);
  const { client } = await newSite();
  expect(await codeOf(client.process(ResourceControl, { function: 'ENQ-USE', ...lock, qname: '' }))).toBe(610);
  const list = client.process(ResourceControl, { function: 'LIST' });
  await expect(list).rejects.toThrow(/750.*FUNCTION LIST with PROCESS. Use find.*--built-in-errata/);
});

test('a module that lets SAVE have names does not save everything for it', async () => {
  const { Archive } = await modulesOf(changed('ARCHIVE', [{ field: 'FILE-ARRAY', functions: [] }]));
  const { client } = await newSite({ os: 'BS2000' });
  const save = client.process(Archive, { function: 'SAVE', volserArray: ['T1'], fileArray: ['A'], erase: 'ALL' });
  await expect(save).rejects.toThrow(/750.*SAVE takes no FILE-ARRAY/);
});

test('a node id need not fit the NODE of an early page', async () => {
  const { CommonData } = await modulesOf([]);
  const client = await (await newNode()).logon({ nodes: [{ id: 1000 }] });
  expect(await client.process(CommonData, create)).toMatchObject({ node: 1000 });
});
