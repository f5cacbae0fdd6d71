// Real OpenSSH on loopback. The key has a forced command, as in the docs.
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { withLock } from 'esy-views';
import { CommonData } from 'esy-views/views';
import { describe, expect, onTestFinished, test } from 'vitest';
import { codeOf } from '../../../support/nodes.js';
import { freePort, hasSshd, startSshd } from '../../../support/sshd.js';
import { clientOf, farSide, localClientOf, Probe } from '../far-side.js';

const LOCK = { qname: 'Q', rname: 'ABC' };

const serve = (far, settings) => startSshd(far.command.join(' '), settings);

/** A way to a port that can go silent, as a network does. With no port, it is silent from the start. */
async function network(port) {
  const sockets = [];
  const server = createServer((near) => {
    const far = port ? connect(port, '127.0.0.1') : undefined;
    for (const socket of far ? [near, far] : [near]) sockets.push(socket.on('error', () => {}));
    far?.pipe(near).pipe(far);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  return { port: server.address().port, cut: () => sockets.forEach((socket) => socket.unpipe()) };
}

describe.skipIf(!hasSshd)('over OpenSSH', () => {
  test('calls, searches and locks work, and the key is one user', async () => {
    const far = farSide(['--user', 'BERT']);
    const owner = await localClientOf(far, { user: 'ANNA' });
    await owner.process(CommonData, {
      function: 'CREATE',
      dataId: 'HERS',
      numberOfEntries: 1,
      entryLength: 9,
      protect: 'READ',
    });
    const { client } = await clientOf((await serve(far)).command());
    expect((await client.process(Probe, {})).text).toBe('BERT PAY');
    expect(await client.find(Probe, { act: 'ENDLESS' }, { limit: 5000 }).toArray()).toHaveLength(5000);
    expect(await withLock(client, LOCK, () => codeOf(withLock(owner, { ...LOCK, timeout: 0 }, () => {})))).toBe(615);
    expect(await codeOf(client.process(CommonData, { function: 'DELETE', dataId: 'HERS' }))).not.toBe(0);
  });

  test("a refused login, a closed port and a silent host are told in ssh's words", async () => {
    const { command } = await serve(farSide());
    const messageOf = async (options) =>
      (await (await clientOf(command(options))).ask('PID').catch((it) => it)).message;
    expect(await messageOf({ key: 'bad' })).toMatch(/exit code 255. It said: .*Permission denied \(publickey\)/);
    expect(await messageOf({ to: await freePort() })).toMatch(/It said: ssh: connect to host .* Connection refused/);
    expect(await messageOf({ to: (await network()).port, options: ['ConnectTimeout=1'] })).toMatch(
      /It said: .*timed out/,
    );
  });

  test('a login script that prints is named as the cause', async () => {
    const { command } = await startSshd(`echo Good morning; ${farSide().command.join(' ')}`);
    await expect((await clientOf(command())).ask('PID')).rejects.toThrow(/has "Good morning".*login script/);
  });

  test("with ssh's default settings, a holder that is cut off is told before its lock is freed", async () => {
    const far = farSide();
    const sshd = await serve(far, ['ClientAliveInterval 1', 'ClientAliveCountMax 3']);
    const way = await network(sshd.port);
    const { client } = await clientOf(sshd.command({ to: way.port }), { silenceTimeout: 2500 });
    const rival = await localClientOf(far);
    const events = [];
    let rivalsTurn;
    const work = async (signal) => {
      rivalsTurn = withLock(rival, LOCK, () => events.push('freed'));
      way.cut();
      await once(signal, 'abort');
      events.push('told');
    };
    await expect(withLock(client, LOCK, work)).rejects.toThrow(/no sign of life.*lost its locks/);
    await rivalsTurn;
    expect(events).toEqual(['told', 'freed']);
  });
});
