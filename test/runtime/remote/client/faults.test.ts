import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { withLock } from 'esy-views';
import { Archive, ResourceControl } from 'esy-views/views';
import { expect, onTestFinished, test, vi } from 'vitest';
import { node, script } from '../../../support/commands.js';
import { codeOf } from '../../../support/nodes.js';
import { put } from '../../../support/scratch.js';
import { clientOf, farSide, localClientOf, Probe } from '../far-side.js';

const LOCK = { qname: 'Q', rname: 'ABC' };
const USE = { function: 'ENQ-USE', ...LOCK, rnameLength: 3 };
const FILES = { function: 'FILES', fileArray: ['A'] };
const SAVE = { function: 'SAVE', volserArray: ['T1'], erase: 'YES' };
const CLOSE = { function: 'CLOSE' };

/** A command that runs a line of shell first. */
const after = (line, command) => ['sh', '-c', `${line}; exec "$@"`, 'sh', ...command];

/** Kills the far side, and waits until the client has noticed. */
async function breakConnection({ client, ask }) {
  const pid = await ask('PID');
  await withLock(client, { qname: 'Q', rname: 'WATCH' }, (signal) => {
    process.kill(pid, 'SIGKILL');
    return once(signal, 'abort');
  }).catch(() => {});
}

test.each([
  ['is missing', () => ['no-such-program'], /"no-such-program" cannot be started \(ENOENT\)/],
  ['lies below a file', () => [`${import.meta.filename}/x`], /cannot be started \(ENOTDIR\)/],
  ['fails', () => ['sh', '-c', 'printf "no \\033[2J entry" >&2; exit 7'], /exit code 7. It said: no \\u001b\[2J entry/],
  ['prints a greeting', () => after('echo Welcome', farSide().command), /standard output has "Welcome".*login script/],
  ['prints without end', () => ['cat', '/dev/zero'], /a line that passes 64 MiB/],
  [
    'has another system',
    () => farSide(['--os', 'BS2000']).command,
    /runs BS2000\/OSD, and the client takes it for "OS\/390"/,
  ],
  [
    'has another protocol',
    () => after(`echo '{"jsonrpc":"2.0","id":1,"result":{"protocol":2}}'`, ['cat']),
    /protocol 2|no message/,
  ],
])('a command that %s gives a clear error', async (_, command, message) => {
  const { ask } = await clientOf(command());
  const error = await ask('PID').catch((it) => it);
  expect(error).toMatchObject({ name: 'ViewError', code: 799, message: expect.stringMatching(message) });
  expect(error.message).toContain('This call was not sent.');
});

test('a command that does not answer is given up and ended', async () => {
  const { ask } = await clientOf(['sh', '-c', 'echo $$ >&2; exec sleep 60'], { connectTimeout: 300 });
  const { message } = await ask('PID').catch((it) => it);
  const [, pid] = /no answer within 300 ms.*It said: (\d+)/.exec(message);
  await vi.waitFor(() => expect(() => process.kill(Number(pid), 0)).toThrow('ESRCH'));
});

test('a call that is cut off is not repeated, and the next one connects again', async () => {
  const far = farSide();
  const { client, ask } = await clientOf(far.command);
  const marker = join(far.folder, 'marker');
  await expect(client.process(Probe, { act: 'DIE', text: marker })).rejects.toThrow(
    /SIGKILL.*outcome of this call is not known/,
  );
  expect(await ask('PID')).toBeGreaterThan(0);
  expect(readFileSync(marker, 'utf8')).toBe('ran\n');
});

test('a search that is cut off fails, and does not just end', async () => {
  const remote = await clientOf(farSide().command);
  const pid = await remote.ask('PID');
  const read = async () => {
    for await (const { count } of remote.client.find(Probe, { act: 'ENDLESS' }))
      if (count === 1) process.kill(pid, 'SIGKILL');
  };
  await expect(read()).rejects.toThrow('broke');
});

test('a withLock that loses its connection is told, and fails though its work finishes', async () => {
  const { client, ask } = await clientOf(farSide().command);
  const pid = await ask('PID');
  const work = async (signal) => {
    process.kill(pid, 'SIGTERM');
    await once(signal, 'abort');
    expect(signal.reason).toMatchObject({ name: 'ViewError', code: 799 });
  };
  await expect(withLock(client, LOCK, work)).rejects.toThrow('lost its locks');
  expect(await withLock(client, LOCK, () => 'again')).toBe('again');
});

test('the holder of an ENQ-USE is told in its log, and its next call fails once', async () => {
  const remote = await clientOf(farSide().command);
  const { client, log } = remote;
  await client.process(ResourceControl, USE);
  await client.process(ResourceControl, { ...USE, rname: 'OLD' });
  await client.process(ResourceControl, { ...USE, rname: 'OLD ', function: 'DEQ', scope: 'SYSTEM' });
  await breakConnection(remote);
  expect(log).toEqual([expect.stringContaining('lost its locks on Q "ABC". Others')]);
  await expect(remote.ask('PID')).rejects.toThrow(/799 .*lost its locks on Q "ABC"/);
  expect(await codeOf(client.process(ResourceControl, USE))).toBe(0);
});

test('a log that throws does not keep a holder from being told', async () => {
  const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  const log = () => {
    throw new Error('The log is full.');
  };
  const remote = await clientOf(farSide().command, {}, { log });
  await remote.client.process(ResourceControl, USE);
  await breakConnection(remote);
  await expect(remote.ask('PID')).rejects.toThrow('lost its locks');
  expect(warn).toHaveBeenCalledWith(expect.stringContaining('The log is full.'));
  warn.mockRestore();
});

test('a lock that is granted just before the connection fails is told as lost', async () => {
  const relay = ['sh', '-c', `"$@" | sed -u 's/.*"OWNS".*/&\\nnoise/'`, 'sh', ...farSide().command];
  const { client, log } = await clientOf(relay);
  await client.process(ResourceControl, USE);
  await vi.waitFor(() => expect(log).toEqual([expect.stringContaining('lost its locks on Q "ABC"')]));
});

test('the locks of a client that dies are freed, even while a call of it hangs', async () => {
  const far = farSide();
  const source = `import { logon } from 'esy-views';
    import { ResourceControl } from 'esy-views/views';
    const client = await logon({ nodes: [{ command: ${JSON.stringify(far.command)} }] });
    await client.process(ResourceControl, ${JSON.stringify(USE)});
    client.process(${JSON.stringify(Probe)}, { act: 'HANG' });
    setTimeout(() => process.kill(process.pid, 'SIGKILL'), 50);`;
  expect((await node(script(source))).code).toBe('SIGKILL');
  expect(await withLock(await localClientOf(far), { ...LOCK, timeout: 20_000 }, () => 'free')).toBe('free');
});

test('an abort does not wait for a host that does not answer', async () => {
  const { client } = await clientOf(['sleep', '60']);
  const signal = AbortSignal.timeout(20);
  await expect(withLock(client, { ...LOCK, signal }, () => {})).rejects.toMatchObject({ name: 'TimeoutError' });
});

test('logoff does not wait for ever for a far side that is stopped', async () => {
  const { client, ask, log } = await clientOf(farSide().command);
  const pid = await ask('PID');
  process.kill(pid, 'SIGSTOP');
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  onTestFinished(() => void vi.useRealTimers());
  const logoff = client.logoff();
  await vi.advanceTimersByTimeAsync(60_000);
  await logoff;
  expect(log).toEqual([expect.stringContaining('did not confirm the logoff')]);
  await vi.waitFor(() => expect(() => process.kill(pid, 0)).toThrow('ESRCH'));
});

function archiveSite() {
  const far = farSide(['--os', 'BS2000']);
  put(far.home, { 'pubsets/A/ANNA/A': 'a', 'pubsets/A/ANNA/B': 'b' });
  return far;
}

test('an ARCHIVE run that was half built is refused up to its CLOSE, and can then be made again', async () => {
  const far = archiveSite();
  const remote = await clientOf(far.command, { os: 'BS2000' });
  const call = (request) => remote.client.process(Archive, request);
  await call(FILES);
  await breakConnection(remote);
  for (const request of [SAVE, { ...CLOSE, erase: 'YES' }, FILES, SAVE, CLOSE])
    await expect(call(request)).rejects.toThrow('none of it is run');
  expect(existsSync(join(far.home, 'tapes'))).toBe(false);
  for (const request of [FILES, SAVE, CLOSE]) await call(request);
  expect([far.read('pubsets/A/ANNA/A'), far.read('pubsets/A/ANNA/B')]).toEqual([undefined, 'b']);
});

test.each([
  ['found no connection', (client) => client.process(Archive, FILES)],
  ['was refused before the first connection', (client) => client.process(Archive, FILES, { selct: [] })],
])('after a FILES that %s, SAVE does not take everything', async (_, sendFiles) => {
  const far = archiveSite();
  const gate = join(far.folder, 'up');
  const { client } = await clientOf(after(`test -e ${gate} || exit 255`, far.command), { os: 'BS2000' });
  await expect(sendFiles(client)).rejects.toThrow();
  put(far.folder, { up: '' });
  await expect(client.process(Archive, SAVE)).rejects.toThrow('A FILES of this run was refused');
});
