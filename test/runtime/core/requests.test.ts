import { logon, serve, ViewError } from 'esy-views';
import { Accounting, ActiveJobs, Archive, CatalogUpdate, CommonData, FileMaintenance } from 'esy-views/views';
import { expect, test } from 'vitest';
import { importPages, page } from '../../support/pages.js';

const services = [Accounting, ActiveJobs, Archive, CatalogUpdate, CommonData, FileMaintenance].map((view) =>
  serve(view, { find: () => [], process: () => ({}) }),
);

test.each([
  ['OS/390', 'process', Archive, { function: 'CLOSE' }, 750, /exists on BS2000\/OSD only, and this node runs OS\/390/],
  ['OS/390', 'process', ActiveJobs, {}, 750, /does not take PROCESS\. Use find/],
  ['BS2000', 'find', ActiveJobs, { asid: 1 }, 750, /ASID exists on OS\/390 only/],
  ['OS/390', 'find', ActiveJobs, { type: 'DIALOG' }, 750, /TYPE must be JOB, INI, STC or TSU, not "DIALOG"/],
  ['OS/390', 'find', ActiveJobs, { quiesce: 'NO' }, 750, /QUIESCE is not a descriptor .* where/],
  ['OS/390', 'find', ActiveJobs, { jobname: 'A' }, 750, /Did you mean jobName\?/],
  ['OS/390', 'find', ActiveJobs, JSON.parse('{"__proto__": 1}'), 750, /no field "__proto__"/],
  ['OS/390', 'find', ActiveJobs, { cpuUsed: { less: 1 } }, 750, /"less" .* is no comparison/],
  ['OS/390', 'find', ActiveJobs, { jobName: /A/ }, 750, /JOB-NAME must be text/],
  ['OS/390', 'find', ActiveJobs, { jobName: null }, 750, /JOB-NAME must be text/],
  ['OS/390', 'find', ActiveJobs, 'A', 750, /must be an object/],
  ['OS/390', 'find', Accounting, { fileId: 'SEQ' }, 750, /DSNAME is required/],
  ['OS/390', 'process', CommonData, { dataId: 'A' }, 600, /FUNCTION is required: CLOSE, CREATE, DELETE or MODIFY/],
  ['OS/390', 'process', CommonData, { function: 'CRATE' }, 600, /Did you mean CREATE\?/],
  ['BS2000', 'process', FileMaintenance, { function: 'RECALL', dsname: 'A' }, 600, /must be COMPRESS/],
  ['OS/390', 'process', CommonData, { function: 'GET', dataId: 'A' }, 750, /GET takes FIND, not PROCESS/],
  ['OS/390', 'process', CommonData, { function: 'DELETE', dataId: '  ' }, 750, /DATA-ID is required/],
  ['OS/390', 'process', CommonData, { function: 'DELETE', dataId: ['A'] }, 750, /not a list/],
  [
    'OS/390',
    'process',
    CommonData,
    { function: 'DELETE', dataId: 'A', data: 'x' },
    750,
    /DATA goes with FUNCTION MODIFY or GET only/,
  ],
  ['OS/390', 'process', CommonData, { function: 'MODIFY', dataId: 'A', currentEntries: 1 }, 750, /not an input/],
  [
    'BS2000',
    'process',
    CatalogUpdate,
    { dsname: 'A', password: 'much-too-secret' },
    750,
    /PASSWORD must be text of at most 8 characters\.$/,
  ],
])('on %s, %s refuses bad request %# with its code and message', async (os, method, view, request, code, message) => {
  const client = await logon({ os, services });
  const call = method === 'find' ? client.find(view, request).toArray() : client.process(view, request);
  await expect(call).rejects.toMatchObject({
    name: 'ViewError',
    view: view.name,
    code,
    message: expect.stringMatching(message),
  });
});

test.each([
  [{ limt: 1 }, /Did you mean limit/],
  [{ limit: -1 }, /whole number/],
  [{ select: ['user'] }, /USER exists on BS2000/],
  [{ select: 'jobName' }, /array/],
  [{ where: { nope: 1 } }, /no field/],
  [{ errors: 'rows' }, /"throw" or "fields"/],
])('the options %j are refused', async (options, message) => {
  await expect((await logon({ services })).find(ActiveJobs, {}, options).toArray()).rejects.toThrow(message);
});

test('a service gets inputs as they stand, with no blanks and no defaults', async () => {
  const seen = [];
  const process = (request) => {
    seen.push(request);
    return {};
  };
  const client = await logon({ services: [serve(FileMaintenance, { process })] });
  await client.process(FileMaintenance, { dsname: 'A*  ', volser: ' ', line: '', disp: undefined });
  expect(seen).toStrictEqual([{ dsname: 'A*' }]);
});

test("a service's rules give the codes and the order of the checks", async () => {
  const rules = {
    entryLength: { missing: 623, invalid: 625, check: (length) => (length > 250 ? [627, 'Too long.'] : undefined) },
    dataId: { invalid: 621 },
  };
  const client = await logon({ services: [serve(CommonData, { rules, process: () => ({}) })] });
  const code = async (request) =>
    (await client.process(CommonData, { function: 'CREATE', ...request }, { errors: 'fields' })).errorCode;
  expect(await code({})).toBe(623);
  expect(await code({ entryLength: 'x' })).toBe(625);
  expect(await code({ entryLength: 251 })).toBe(627);
  expect(await code({ entryLength: 1 })).toBe(621);
});

test("a failure has the page's text, with its insert and the system's code", async () => {
  const cause = Object.assign(new Error('gone'), { code: 'ENOENT' });
  const client = await logon({
    services: [serve(Accounting, { find: (_, search) => search.fail(641, 'Look elsewhere.', { cause }) })],
  });
  const error = await client
    .find(Accounting, { fileId: 'LIST' })
    .first()
    .catch((it) => it);
  expect(error).toBeInstanceOf(ViewError);
  expect(error).toMatchObject({
    cause,
    systemMessageCode: 'ENOENT',
    message: 'ACCOUNTING 641 Error ENOENT while opening SMF or VSAM file. Look elsewhere.',
  });
});

test('what a service throws, or wrongly returns, is an internal error', async () => {
  const call = async (process) =>
    (await logon({ services: [serve(CommonData, { process })] })).process(CommonData, {
      function: 'DELETE',
      dataId: 'A',
    });
  await expect(call(() => JSON.parse('{'))).rejects.toMatchObject({ code: 799, cause: expect.any(SyntaxError) });
  await expect(call(() => ({ entryLength: 1000 }))).rejects.toThrow(/799 .*ENTRY-LENGTH must be/);
  await expect(call(() => 'done')).rejects.toThrow(/in place of a row/);
  await expect(call(undefined)).rejects.toThrow(/no process handler/);
});

test("a user's own module plugs into the built-in service, unless it cannot hold the rows", async () => {
  const own = async (format) =>
    (await importPages([page({ name: 'ACTIVE-JOBS', fields: ['JOB-NUMBER|N7||D|', `JOB-NAME|${format}||D|`] })]))
      .exports.ActiveJobs;
  const client = await logon();
  expect(await client.find(await own('A8'), { jobNumber: process.pid }).first()).toEqual({
    jobNumber: process.pid,
    jobName: expect.any(String),
  });
  await expect(client.find(await own('A1'), { jobNumber: process.pid }).first()).rejects.toThrow(
    /JOB-NAME must be .*--built-in-errata/,
  );
});
