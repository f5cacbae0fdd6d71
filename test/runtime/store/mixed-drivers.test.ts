// One process uses better-sqlite3 and the other node:sqlite. `.ci/other-nodes` supplies the second Node.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ResourceControl } from 'esy-views/views';
import { describe, expect, test, vi } from 'vitest';
import { ESYCTL, run, script, start } from '../../support/commands.js';
import { hasBuiltinSqlite, OTHER_NODE } from '../../support/node-versions.js';
import { newNode } from '../../support/nodes.js';
import { scratch } from '../../support/scratch.js';

const ADDON = { driver: 'better-sqlite3', binary: hasBuiltinSqlite ? OTHER_NODE : process.execPath };
const BUILTIN = { driver: 'node:sqlite', binary: hasBuiltinSqlite ? process.execPath : OTHER_NODE };

const PRELUDE = `import { logon, withLock } from 'esy-views';
  import { CommonData } from 'esy-views/views';
  const client = await logon();
  const lock = { qname: 'Q', rname: 'R' };`;

describe.skipIf(!OTHER_NODE).each([
  { first: ADDON, second: BUILTIN },
  { first: BUILTIN, second: ADDON },
])('with $first.driver first and $second.driver second', ({ first, second }) => {
  /** Starts a process of the first kind that holds the lock until it is killed. */
  async function startHolder({ env }) {
    const source = `${PRELUDE}
      await withLock(client, lock, () => new Promise(() => { console.log('holding'); process.stdin.resume(); }));`;
    const holder = start(first.binary, script(source), { env });
    await once(holder.stdout, 'data');
    return holder;
  }

  test('a lock of the first is refused to the second', async () => {
    const node = await newNode();
    await startHolder(node);
    const args = ['process', 'RESOURCE-CONTROL', 'FUNCTION=ENQ-USE', 'QNAME=Q', 'RNAME=R', 'RNAME-LENGTH=1'];
    expect((await run(second.binary, [ESYCTL, ...args], { env: node.env })).stderr).toContain('615');
  });

  test('the second waits for a lock, and gets it when the first is killed', async () => {
    const node = await newNode();
    const holder = await startHolder(node);
    const source = `${PRELUDE} await withLock(client, lock, () => console.log('granted'));`;
    const waiter = run(second.binary, script(source), { env: node.env });
    const client = await node.logon();
    const queue = () => client.find(ResourceControl, { function: 'LIST' }).toArray();
    await vi.waitFor(async () => expect(await queue()).toHaveLength(2), { timeout: 30_000 });
    holder.kill('SIGKILL');
    expect(await waiter).toEqual({ code: 0, stdout: 'granted\n', stderr: '' });
  });

  test('both increment a file under a lock, and no increment is lost', async () => {
    const { env } = await newNode();
    const file = join(scratch({ counter: '0' }), 'counter');
    const source = `${PRELUDE}
      import { readFile, writeFile } from 'node:fs/promises';
      const increment = async () => writeFile(process.argv[1], String(Number(await readFile(process.argv[1])) + 1));
      for (let i = 0; i < 100; i++) await withLock(client, lock, increment);`;
    await Promise.all([first, second, first].map(({ binary }) => run(binary, [...script(source), file], { env })));
    expect(readFileSync(file, 'utf8')).toBe('300');
  });

  test('the second reads a text with NUL that the first has written', async () => {
    const { env } = await newNode();
    const write = `${PRELUDE}
      await client.process(CommonData, { function: 'CREATE', dataId: 'BOX', numberOfEntries: 1, entryLength: 9 });
      await client.process(CommonData, { function: 'MODIFY', dataId: 'BOX', data: 'a\\0😀' });`;
    const read = `${PRELUDE}
      for await (const { data } of client.find(CommonData, { function: 'GET', dataId: 'BOX' })) console.log(data);`;
    await run(first.binary, script(write), { env });
    expect((await run(second.binary, script(read), { env })).stdout).toBe('a\0😀\n');
  });
});
