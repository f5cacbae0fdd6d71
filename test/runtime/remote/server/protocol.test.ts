// The far side as any program sees it. These lines are protocol 1, and must keep working.
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { start } from '../../../support/commands.js';
import { put } from '../../../support/scratch.js';
import { farSide } from '../far-side.js';

const LOGON = { protocol: 1, system: 'OS/390', user: 'anna', jobName: 'PAY' };

function open({ command: [program, ...args] } = farSide()) {
  const child = start(program, args);
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  const read = async () => JSON.parse((await lines.next()).value);
  let lastId = 0;
  const send = (method, params) =>
    child.stdin.write(`${JSON.stringify({ jsonrpc: '2.0', id: ++lastId, method, params })}\n`);
  return { child, read, send, call: (method, params) => (send(method, params), read()) };
}

async function loggedOn(far, logon = LOGON) {
  const connection = open(far);
  expect(await connection.call('logon', logon)).toEqual({ jsonrpc: '2.0', id: 1, result: { protocol: 1 } });
  return connection;
}

test('each method gives its documented answer', async () => {
  const { call, child } = await loggedOn();
  const resultOf = async (method, params) => (await call(method, params)).result;
  const request = { data: { $bytes: 'AP8=' } };
  expect(await resultOf('process', { view: 'PROBE', request, select: ['data', 'text'] })).toEqual({
    fields: ['data', 'text'],
    row: [request.data, 'ANNA PAY'],
  });
  const where = { count: { gt: 2, lt: { $number: 'Infinity' } } };
  expect(await resultOf('find', { view: 'PROBE', where, select: ['count'] })).toMatchObject({
    fields: ['count'],
    rows: [[3]],
  });
  expect(await resultOf('find', { view: 'PROBE', request: { act: 'ENDLESS' } })).toMatchObject({ done: false });
  expect(await resultOf('next', { search: 4 })).toMatchObject({ done: false });
  expect(await resultOf('end', { search: 4 })).toEqual({});
  expect(await resultOf('lock', { options: { qname: 'Q', rname: 'R' } })).toEqual({});
  expect(await resultOf('unlock', { lock: 7 })).toEqual({});
  expect(await resultOf('lookupCatalog', { name: 'NONE' })).toEqual({});
  expect(await resultOf('listCatalog', { name: '' })).toEqual({ rows: [], done: true });
  expect((await call('migrate', { name: 'NONE' })).error).toEqual({
    code: expect.any(Number),
    message: expect.stringContaining('NONE'),
    data: { view: 'FILE-MAINTENANCE', text: expect.any(String), systemMessageCode: '' },
  });
  expect(await resultOf('logoff', {})).toEqual({ hasDroppedWork: false });
  child.stdin.end();
  expect(await once(child, 'exit')).toEqual([0, null]);
});

test('malformed input gets the codes of JSON-RPC, and the far side goes on', async () => {
  const { child, read, call } = open();
  expect((await call('process', { view: 'PROBE' })).error.code).toBe(-32000);
  expect((await call('logon', { protocol: 2 })).error.message).toMatch(/speaks protocol 1, and the client 2/);
  await call('logon', LOGON);
  const lines = [
    ['{', -32700],
    [Buffer.from([0x22, 0xff, 0x22]), -32700],
    ['[]', -32600],
    [`${'['.repeat(100_000)}${']'.repeat(100_000)}`, -32600],
    ['{"jsonrpc":"1.0","id":1,"method":"logoff"}', -32600],
    ['{"jsonrpc":"2.0","id":1,"method":"constructor"}', -32601],
    ['{"jsonrpc":"2.0","id":1,"method":"process","params":{"view":"PROBE","home":"/"}}', -32602],
    ['{"jsonrpc":"2.0","id":1,"method":"process","params":{"view":{"name":"PROBE"}}}', -32602],
    ['{"jsonrpc":"2.0","id":1,"method":"next","params":{"search":9}}', -32602],
    ['{"jsonrpc":"2.0","id":1,"method":"logon","params":{"protocol":1,"system":"OS/390","user":"TSOS"}}', -32000],
  ];
  for (const [line, code] of lines) {
    child.stdin.write(Buffer.concat([Buffer.from(line), Buffer.from('\n')]));
    expect((await read()).error.code, String(line).slice(0, 80)).toBe(code);
  }
  expect((await call('process', { view: 'PROBE', request: {} })).result.row).toContain('ANNA PAY');
});

test('calls are answered after the input has ended, even one with no line end', async () => {
  const { child, read } = await loggedOn();
  child.stdin.end('{"jsonrpc":"2.0","id":"last","method":"lookupCatalog","params":{"name":"NONE"}}');
  expect(await read()).toEqual({ jsonrpc: '2.0', id: 'last', result: {} });
});

test('a line past the limit is refused before it ends', async () => {
  const { child, read } = await loggedOn();
  child.stdin.write('x'.repeat(2 ** 20 + 1));
  expect((await read()).error).toEqual({ code: -32600, message: expect.stringContaining('1 MiB') });
});

test('calls beyond the limit are refused while the others hang', async () => {
  const { send, read } = await loggedOn();
  for (let count = 0; count <= 4096; count++) send('process', { view: 'PROBE', request: { act: 'HANG' } });
  expect(await read()).toMatchObject({ id: 4098, error: { code: -32001 } });
});

test('a client that reads no answers is not read either', async () => {
  const [program, ...args] = farSide().command;
  const child = start(program, args);
  child.stdin.write('{\n'.repeat(2_000_000));
  await once(child.stdout, 'readable');
  await sleep(1000);
  expect(child.stdin.writableLength).toBeGreaterThan(0);
});

test('a FILES that the protocol refuses keeps SAVE from taking everything', async () => {
  const { call } = await loggedOn(farSide(['--os', 'BS2000']), { ...LOGON, system: 'BS2000' });
  await call('process', { view: 'ARCHIVE', request: { function: 'FILES', fileArray: ['A'] }, extra: 1 });
  const { error } = await call('process', { view: 'ARCHIVE', request: { function: 'SAVE', volserArray: ['T1'] } });
  expect(error.message).toContain('A FILES of this run was refused');
});

test('--user fixes the user, and no setting or other node can be had', async () => {
  const far = farSide(['--user', 'BERT']);
  const marker = join(far.folder, 'marker');
  put(far.home, { 'config.json': JSON.stringify({ nodes: [{ id: 1 }, { id: 2, command: ['touch', marker] }] }) });
  const settings = { datasets: { X: import.meta.filename }, nodes: [{ command: ['touch', marker] }] };
  const { call } = await loggedOn(far, { ...LOGON, ...settings, user: 'TSOS' });
  expect((await call('process', { view: 'PROBE', request: {} })).result.row).toContain('BERT PAY');
  expect((await call('process', { view: 'PROBE', request: { node: 2 } })).error.message).toContain(
    'There is no node 2',
  );
  for (const dsname of ['X', '../../probe.js']) {
    const { error } = await call('find', { view: 'ACCOUNTING', request: { fileId: 'SEQ', dsname } });
    expect(error.message).toMatch(/641 .*DSNAME .*is not (known|in the setting)/);
  }
  expect(existsSync(marker)).toBe(false);
});
