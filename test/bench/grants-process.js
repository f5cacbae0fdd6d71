// One of the processes that compete for a lock. It is sent a window of time, and answers with its grants in that window.
// Under the lock it increments the number in the file that its argument names, or does nothing if there is none.
import { once } from 'node:events';
import { readFile, writeFile } from 'node:fs/promises';
import { logon, withLock } from 'esy-views';

const [counter] = process.argv.slice(2);
const client = await logon();
const takeTurn = (work) => withLock(client, { qname: 'BENCH', rname: 'CONTENDED' }, work);

await takeTurn(() => {});
process.send('ready');
const [{ from, until }] = await once(process, 'message');

const grants = { all: 0, inWindow: 0 };
while (Date.now() < until) {
  await takeTurn(async () => {
    if (counter) await writeFile(counter, String(Number(await readFile(counter, 'utf8')) + 1));
    const now = Date.now();
    grants.all++;
    if (now >= from && now < until) grants.inWindow++;
  });
}
await client.logoff();
process.send(grants, () => process.disconnect());
