import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { logon, lookupCatalog } from 'esy-views';
import { CatalogUpdate } from 'esy-views/views';
import { newDatabase, startPostgres } from '../support/postgres.js';
import { figure, inScratch, report, seconds, sideBySide } from './measure.js';

async function save(home) {
  const folder = join(home, 'pubsets/A/ANNA');
  mkdirSync(folder, { recursive: true });
  for (let i = 0; i < 1000; i++) writeFileSync(join(folder, `FILE.${i}`), randomBytes(1e6));
  let megabytes = 0;
  const timed = (work) => () => {
    for (const name of ['tapes', 'peer.tar']) rmSync(join(home, name), { recursive: true, force: true });
    execFileSync('sync');
    return seconds(work);
  };
  const { ours, peer } = await sideBySide(5, {
    ours: timed(
      () =>
        (megabytes = Math.max(
          megabytes,
          execFileSync(process.execPath, [join(import.meta.dirname, 'save-process.js'), home]).toString(),
        )),
    ),
    peer: timed(() => execFileSync('sh', ['-c', 'tar -cf peer.tar pubsets && sync peer.tar'], { cwd: home })),
  });
  report('save of 1 GB in 1,000 files, to GNU tar and sync', ours / peer, 'x', {
    atMost: 2,
    detail: `${figure(ours)} and ${figure(peer)} s`,
  });
  report('that save: peak memory', megabytes, 'MB', { atMost: 200 });
}

const nameOf = (index) => `BENCH.G${index % 100}.D${index}`;

async function lookups(engine, folder, newStore) {
  const clients = [];
  const among = async (count) => {
    const client = await logon({ home: join(folder, `${engine}${count}`), store: await newStore() });
    clients.push(client);
    for (let i = 0; i < count; i++)
      await client.process(CatalogUpdate, { function: 'CATLG', dsname: nameOf(i), volumes: 'VOL001', device: '3390' });
    return async () =>
      seconds(async () => {
        for (let i = 0; i < 3000; i++)
          if (!(await lookupCatalog(client, nameOf((i * 7919) % count)))) throw new Error('An entry is missing.');
      });
  };
  const { small, large } = await sideBySide(5, { small: await among(1000), large: await among(100_000) });
  const each = (time) => figure((time / 3000) * 1e6);
  report(`${engine}: lookup among 100,000 entries, to 1,000`, large / small, 'x', {
    atMost: 2,
    detail: `${each(large)} and ${each(small)} µs`,
  });
  for (const client of clients) await client.logoff();
}

export default async function files() {
  await inScratch(save);
  await inScratch(async (folder) => {
    await lookups('SQLite', folder, () => 'sqlite');
    const server = await startPostgres();
    await lookups('PostgreSQL', folder, () => newDatabase(server.url)).finally(server.stop);
  });
}
