import { withLock } from 'esy-views';
import { CommonData, ResourceControl } from 'esy-views/views';
import { expect, onTestFinished, test, vi } from 'vitest';
import { newNode } from '../../support/nodes.js';
import { proxyFor } from '../../support/proxy.js';

const LOCK = { qname: 'Q', rname: 'R' };
const ENQ = { ...LOCK, function: 'ENQ-USE', rnameLength: 1 };
const CREATE = { function: 'CREATE', dataId: 'BOX', numberOfEntries: 9, entryLength: 9 };

async function behindProxy() {
  const node = await newNode('PostgreSQL');
  const proxy = await proxyFor(node.store, onTestFinished);
  const client = await node.logon({ store: proxy.url });
  await withLock(client, LOCK, () => {});

  /** The server gets the next message that matches, and the connection breaks in place of its answer. */
  function loseAnswerTo(pattern) {
    proxy.onSend = (text) => {
      if (!pattern.test(text)) return;
      proxy.onSend = () => {};
      proxy.received = '';
      proxy.cut();
      void vi.waitUntil(() => proxy.received !== '', { interval: 5, timeout: 5000 }).then(proxy.hangUp);
    };
  }
  return { node, client, loseAnswerTo };
}

test.each([
  ['withLock', (client) => withLock(client, LOCK, () => {})],
  ['ENQ-USE', (client) => client.process(ResourceControl, ENQ)],
])('%s is not repeated when the answer to its commit is lost', async (_, call) => {
  const { node, client, loseAnswerTo } = await behindProxy();
  loseAnswerTo(/COMMIT\0/);
  await expect(call(client)).rejects.toThrow(/799 .*The outcome is not known/);
  expect(await node.sql('SELECT 1 FROM esy_requests')).toHaveLength(1);
  await withLock(client, LOCK, () => {});
});

test('the news of lost locks does not hide that an outcome is not known', async () => {
  const { node, client, loseAnswerTo } = await behindProxy();
  await client.process(ResourceControl, ENQ);
  loseAnswerTo(/COMMIT\0/);
  await expect(client.process(CommonData, CREATE)).rejects.toThrow(/outcome is not known.*has lost its locks on/);
  expect(await node.sql('SELECT 1 FROM esy_areas')).toHaveLength(1);
});

test('a fatal error in a commit leaves the outcome open, whatever its code', async () => {
  const { node, client } = await behindProxy();
  await node.sql(`CREATE FUNCTION fail() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE disk_full; END $$;
    CREATE CONSTRAINT TRIGGER fail AFTER INSERT ON esy_areas INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION fail()`);
  await expect(client.process(CommonData, CREATE)).rejects.toThrow(/disk is full.*Nothing was changed/);

  // This setting makes every error fatal.
  const fragile = await node.logon({ store: `${node.store}?options=-c%20exit_on_error%3Don` });
  await expect(fragile.process(CommonData, CREATE)).rejects.toThrow(/outcome is not known/);
});

test('a break before the commit changes nothing, and says so', async () => {
  const { node, client, loseAnswerTo } = await behindProxy();
  loseAnswerTo(/INSERT INTO esy_areas/);
  await expect(client.process(CommonData, CREATE)).rejects.toThrow(/799 .*Nothing was changed/);
  expect(await node.sql('SELECT 1 FROM esy_areas')).toHaveLength(0);
});
