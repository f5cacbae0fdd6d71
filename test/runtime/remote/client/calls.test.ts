// What only a connection can get wrong. The services' own tests also run through a remote node.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { build } from 'esbuild';
import { logon, withLock } from 'esy-views';
import { defineView } from 'esy-views/core';
import { ActiveJobs, Archive, ResourceControl } from 'esy-views/views';
import { expect, onTestFinished, test } from 'vitest';
import { esyctl, esyctlProcess, node } from '../../../support/commands.js';
import { codeOf } from '../../../support/nodes.js';
import { put, ROOT, scratch } from '../../../support/scratch.js';
import { clientOf, farSide, localClientOf, Probe } from '../far-side.js';

const LOCK = { qname: 'Q', rname: 'ABC' };

/** A client whose far side is killed when the test ends. A logoff would wait for the searches that hang there. */
async function clientOfHangingSide() {
  const remote = await clientOf(farSide().command);
  const pid = await remote.ask('PID');
  onTestFinished(() => void process.kill(pid, 'SIGKILL'));
  return remote;
}

test('the command is started on first use, and only for its own node', async () => {
  const marker = join(scratch(), 'started');
  await using client = await logon({ nodes: [{ id: 148 }, { id: 149, command: ['touch', marker] }] });
  await client.find(ActiveJobs).first();
  expect(await codeOf(client.process(Archive, { node: 7 }))).toBe(750);
  await client.logoff();
  expect(existsSync(marker)).toBe(false);
});

test("rows carry the client's label, and the far side knows the client's user and job", async () => {
  const { client } = await clientOf(farSide().command);
  const data = Uint8Array.of(0, 255, 10);
  const row = await client.process(Probe, { nodeName: 'MUNICH', data });
  expect(row).toStrictEqual({ node: 149, nodeName: 'MUNICH', act: '', text: 'ANNA PAY', data, count: 0 });
  const countWhere = async (where) => (await client.find(Probe, { node: 149 }, { where }).toArray()).length;
  expect(await countWhere({ nodeName: 'MUN*', count: { gt: 1, lt: Infinity } })).toBe(2);
  expect(await countWhere({ node: 148 })).toBe(0);
});

test('a value that JSON would change or drop is refused', async () => {
  const { client } = await clientOf(farSide().command);
  for (const text of [new Date(), /x/, () => 'x', 1n, NaN, [undefined], { $number: '1' }]) {
    expect(await codeOf(client.find(Probe, { text }).first()), String(text)).toBe(750);
  }
});

test("the caller's own module decides which fields a row has, and what they can hold", async () => {
  const { client } = await clientOf(farSide().command);
  const withFields = (fields) => defineView({ ...Probe, fields });
  const extra = withFields({ extra: { name: 'EXTRA', format: 'A1' }, text: Probe.fields.text });
  expect(await client.process(extra, {})).toStrictEqual({ extra: '', text: 'ANNA PAY' });
  await expect(client.process(extra, { node: 149 })).rejects.toThrow('There is no field "node"');
  await expect(client.find(extra, { nodeName: 'MUNICH' }).first()).rejects.toMatchObject({ code: 750 });
  const narrow = withFields({ text: { name: 'TEXT', format: 'A2' } });
  await expect(client.process(narrow, {})).rejects.toThrow('cannot hold what the service returned');
});

test('rows come only as fast as they are read, and leaving the loop ends the search', async () => {
  const { client, ask } = await clientOf(farSide().command);
  for await (const { count } of client.find(Probe, { act: 'ENDLESS' })) {
    await sleep(100);
    expect(count).toBe(1);
    expect(await ask('PRODUCED')).toBeLessThan(2100);
    expect(await ask('OPEN')).toBe(1);
    break;
  }
  expect(await ask('OPEN')).toBe(0);
});

test.each(['FAIL', 'HANG'])('rows arrive even if the service then does %s', async (act) => {
  const { client } = await (act === 'HANG' ? clientOfHangingSide() : clientOf(farSide().command));
  const rows = client.find(Probe, { act })[Symbol.asyncIterator]();
  for (const count of [1, 2, 3]) expect((await rows.next()).value.count).toBe(count);
  if (act === 'FAIL') await expect(rows.next()).rejects.toThrow('The fourth row is bad.');
});

test('many calls at once wait their turn, and too many open searches are refused', async () => {
  const { client } = await clientOf(farSide().command);
  const calls = Array.from({ length: 5000 }, () => client.process(Probe, {}));
  const searches = Array.from({ length: 60 }, () => client.find(Probe, { act: 'ENDLESS' }, { limit: 1100 }).toArray());
  expect(await Promise.all([...calls, ...searches])).toHaveLength(5060);
  const open = Array.from({ length: 49 }, () =>
    client.find(Probe, { act: 'ENDLESS' }).batches()[Symbol.asyncIterator](),
  );
  await expect(Promise.all(open.map((search) => search.next()))).rejects.toThrow('Too many calls');
});

test('searches that wait for their first row hold up no action', async () => {
  const { client, ask } = await clientOfHangingSide();
  for (let count = 0; count < 20; count++)
    client
      .find(Probe, { act: 'HANG', count: 0 })
      .first()
      .catch(() => {});
  await sleep(10);
  expect(await ask('PID')).toBeGreaterThan(0);
});

test('a call past the limit of size is refused, and the connection goes on', async () => {
  const { client, ask } = await clientOf(farSide().command);
  const pid = await ask('PID');
  await expect(client.process(Probe, { text: 'x'.repeat(2 ** 20) })).rejects.toThrow('passes 1 MiB');
  expect(await ask('PID')).toBe(pid);
});

test("the far side's own clients compete for the same locks, and a waiting withLock holds up no call", async () => {
  const far = farSide();
  const local = await localClientOf(far);
  const { client } = await clientOf(far.command);
  const use = { function: 'ENQ-USE', ...LOCK, rnameLength: 3 };
  await local.process(ResourceControl, use);
  const waiting = withLock(client, LOCK, () => 'mine');
  expect(await codeOf(client.process(ResourceControl, use))).toBe(615);
  await local.logoff();
  expect(await waiting).toBe('mine');
});

test('text from the far side stays text, and what a module prints does no harm', async () => {
  const far = farSide();
  const config = { nodes: [{ id: 148 }, { id: 149, command: far.command }] };
  const home = scratch({ 'config.json': JSON.stringify(config) });
  const module = join(far.folder, 'probe.js');
  const args = ['--home', home, '--module', module, 'process', 'PROBE', 'NODE=149', 'ACT=FAIL', 'TEXT=\u001b[2J'];
  expect(await esyctlProcess(args)).toEqual({
    code: 1,
    stdout: '',
    stderr: '\\u001b[2J\nPROBE 750 Invalid operand within operand list. \\u001b[2J\n',
  });
});

test('a script for ARCHIVE is refused, since the far side would run the statements', async () => {
  const { client } = await clientOf(['false'], { os: 'BS2000' }, { archive: { script: 'dry-run' } });
  await expect(client.process(Archive, { function: 'FILES' })).rejects.toThrow('this node would run them');
});

test.each([
  [{ command: [] }, /must begin with a program/],
  [{ command: 'ssh munich' }, /must be a list/],
  [{ command: ['ssh'], store: 'sqlite' }, /cannot have store. Set it on the other machine/],
  [{ connectTimeout: 1 }, /for a node with a command/],
])('the node %j is refused', async (entry, message) => {
  await expect(logon({ nodes: [entry] })).rejects.toThrow(message);
});

test.each(['esm', 'cjs'])('a one-file bundle in %s makes a remote call, and exits with no logoff', async (format) => {
  const contents = `import { logon } from 'esy-views';
    import { ActiveJobs } from 'esy-views/views';
    logon({ nodes: [{ id: 149, command: ${JSON.stringify(farSide().command)} }] })
      .then((client) => client.find(ActiveJobs).first())
      .then((job) => console.log(job.node));`;
  const cwd = scratch();
  const options = { bundle: true, platform: 'node', format, write: false, logLevel: 'silent' };
  const { outputFiles } = await build({ stdin: { contents, resolveDir: ROOT }, ...options });
  const name = format === 'esm' ? 'app.mjs' : 'app.cjs';
  put(cwd, { [name]: outputFiles[0].text });
  expect(await node([name], { cwd })).toEqual({ code: 0, stdout: '149\n', stderr: '' });
});

test('the option node and --node reach a view that has no NODE, or one that requires it', async () => {
  const { command, folder } = farSide();
  const nodes = [{ id: 148 }, { id: 149, name: 'MUNICH', command }];
  await using client = await logon({ user: 'ANNA', jobName: 'PAY', nodes });
  const { node, text } = Probe.fields;
  const bare = { ...Probe, fields: { text } };
  expect(await client.process(bare, {}, { node: 'MUNICH' })).toEqual({ text: 'ANNA PAY' });
  const demanding = { ...Probe, fields: { text, node: { ...node, required: true } } };
  expect(await client.process(demanding, { node: 149 })).toEqual({ node: 149, text: 'ANNA PAY' });

  put(folder, { 'near/config.json': JSON.stringify({ nodes }) });
  const search = ['find', 'ACTIVE-JOBS', '--select', 'NODE-NAME', '--limit', '1', '--format', 'jsonl'];
  const { stdout } = await esyctl(['--home', join(folder, 'near'), ...search, '--node', '149']);
  expect(JSON.parse(stdout)).toEqual({ nodeName: 'MUNICH' });
});
