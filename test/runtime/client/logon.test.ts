import { existsSync } from 'node:fs';
import { logon, serve, SettingsError } from 'esy-views';
import { ActiveJobs } from 'esy-views/views';
import { expect, test } from 'vitest';
import { importPages, page } from '../../support/pages.js';
import { scratch } from '../../support/scratch.js';

const whoami = serve(ActiveJobs, { find: (_, { session }) => [{ jobName: session.jobName, jobId: session.user }] });

test('node and nodeName pick a node, and every row carries both', async () => {
  const client = await logon({ services: [whoami], nodes: [{ name: 'MAIN' }, { id: 7, os: 'BS2000' }] });
  expect(await client.find(ActiveJobs).first()).toMatchObject({ node: 148, nodeName: 'MAIN', asid: 0 });
  expect(await client.find(ActiveJobs, { node: 7 }).first()).toMatchObject({ node: 7, nodeName: 'NODE7', hold: '' });
  expect(await client.find(ActiveJobs, { nodeName: 'NODE7 ' }).first()).toMatchObject({ node: 7 });
  await expect(client.find(ActiveJobs, { node: 9 }).first()).rejects.toThrow(
    'There is no node 9. The client has 148 (MAIN) and 7 (NODE7)',
  );
  await expect(client.find(ActiveJobs, { node: 7, nodeName: 'MAIN' }).first()).rejects.toThrow(
    'no node 7 named "MAIN"',
  );
});

test("config.json gives what logon's settings leave open, in any encoding", async () => {
  const config = Buffer.from('\ufeff{ "os": "z/VSE", "user": "anna", "jobName": "OLD" }', 'utf16le');
  const client = await logon({
    home: scratch({ 'config.json': config }),
    jobName: 'NEW',
    user: undefined,
    services: [whoami],
  });
  expect(await client.find(ActiveJobs).first()).toMatchObject({ jobId: 'ANNA', jobName: 'NEW', partition: '' });
});

test.each([
  [{ os: 'Linux' }, /^logon: os must be OS\/390/],
  [{ jobname: 'A' }, /Did you mean jobName\?/],
  [{ user: 'MUCHTOOLONG' }, /user must have a length <=8/],
  [{ nodes: [] }, /nodes must not be empty/],
  [{ nodes: [{ id: 1 }, { id: 1 }] }, /Two nodes have the id 1/],
  [{ services: [() => {}] }, /made with serve/],
])('logon refuses the settings %j', async (settings, message) => {
  await expect(logon(settings)).rejects.toSatisfy(
    (error) => error instanceof SettingsError && message.test(error.message),
  );
});

test('a damaged config.json is named, and its text is not repeated', async () => {
  const home = scratch({ 'config.json': '{ "a": secret }' });
  await expect(logon({ home })).rejects.toThrow(
    new SettingsError(`${home}/config.json is not valid JSON. Mend or remove it.`),
  );
});

test('a call of a view with no service says how to make one', async () => {
  const client = await logon();
  const { Printer } = (await importPages([page()])).exports;
  await expect(client.process(Printer, {})).rejects.toThrow(/^PRINTER 799 .*no service.*serve\(\)/);
});

test('find refuses a name in place of a view', async () => {
  const client = await logon();
  expect(() => client.find('ACTIVE-JOBS')).toThrow(/Give a view from a generated module/);
});

test('logoff waits for calls under way, and ends the client', async () => {
  const { Printer } = (await importPages([page()])).exports;
  const events = [];
  const open = () => ({ close: () => void events.push('closed') });
  const process = async (_, { session }) => {
    await new Promise((resolve) => setTimeout(resolve, 20));
    events.push('done');
    return { queue: session.keep(open) === kept ? 'SAME' : 'NEW' };
  };
  let kept;
  const find = (_, { session }) => {
    kept = session.keep(open);
    return [];
  };
  const client = await logon({ services: [serve(Printer, { process, find })] });
  await client.find(Printer).toArray();
  const call = client.process(Printer, {});
  await Promise.all([client[Symbol.asyncDispose](), client.logoff()]);
  expect(await call).toEqual({ queue: 'SAME' });
  expect(events).toEqual(['done', 'closed']);
  await expect(client.process(Printer, {})).rejects.toThrow('logged off');
});

test('no home is made until a service needs one', async () => {
  await (await logon()).find(ActiveJobs).first();
  expect(existsSync(process.env.ESY_HOME)).toBe(false);
});

test('a misspelt field in a served row is logged, once', async () => {
  const log = [];
  const service = serve(ActiveJobs, { find: () => [{ jobNmae: 'X', internalKey: 1 }] });
  const client = await logon({ services: [service], log: (line) => log.push(line) });
  for (let round = 0; round < 2; round++) await client.find(ActiveJobs).first();
  expect(log).toEqual([expect.stringMatching(/"jobNmae".*Did you mean jobName\?/)]);
});
