// A program that holds a lock while a second process asks for it. Its arguments are the command that runs a script.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { logon, withLock } from 'esy-views';

const LOCK = { qname: 'BOOKS', rname: 'LEDGER' };
const [command, ...args] = process.argv.slice(2);
const client = await logon({ user: 'ANNA' });
await (command === undefined ? contend() : hold());
await client.logoff();

async function hold() {
  const { lines, exit } = await withLock(client, LOCK, async () => {
    const rival = spawn(command, [...args, fileURLToPath(import.meta.url)], { stdio: ['ignore', 'pipe', 'inherit'] });
    const exit = once(rival, 'exit');
    const lines = createInterface({ input: rival.stdout })[Symbol.asyncIterator]();
    assert.match((await lines.next()).value, /^refused with 61[45]$/);
    return { lines, exit };
  });
  assert.equal((await lines.next()).value, 'granted');
  assert.deepEqual(await exit, [0, null]);
  console.log('Two processes take turns.');
}

async function contend() {
  const first = withLock(client, { ...LOCK, timeout: 200 }, () => 'granted too early');
  console.log(await first.catch((error) => `refused with ${error.code}`));
  console.log(await withLock(client, { ...LOCK, timeout: 30_000 }, () => 'granted'));
}
