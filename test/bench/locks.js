import { fork } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { newDatabase, startPostgres } from '../support/postgres.js';
import { figure, inScratch, report, sideBySide } from './measure.js';

const WARM_UP_MS = 1000;
const WINDOW_MS = 4000;

const nextMessages = (children) => Promise.all(children.map(async (child) => (await once(child, 'message'))[0]));

/** How often a second one lock is granted while so many processes ask for it again and again. */
async function grantRate(processes, home, store, counter) {
  if (counter) writeFileSync(counter, '0');
  const env = { ...process.env, ESY_HOME: home, ESY_STORE: store };
  const children = Array.from({ length: processes }, () =>
    fork(join(import.meta.dirname, 'grants-process.js'), counter ? [counter] : [], { env }),
  );
  const exits = children.map((child) => once(child, 'exit'));
  await nextMessages(children);
  const from = Date.now() + WARM_UP_MS;
  for (const child of children) child.send({ from, until: from + WINDOW_MS });
  const grants = await nextMessages(children);
  await Promise.all(exits);
  const total = (key) => grants.reduce((sum, counts) => sum + counts[key], 0);
  if (counter && Number(readFileSync(counter, 'utf8')) !== total('all')) throw new Error('An increment was lost.');
  return (total('inWindow') * 1000) / WINDOW_MS;
}

async function contention(engine, home, store) {
  const workloads = [
    { name: 'a counter file', counter: join(home, 'counter'), atLeast: 0.5, rounds: 5 },
    { name: 'no work', rounds: 1 },
  ];
  for (const { name, counter, atLeast, rounds } of workloads) {
    const { few, many } = await sideBySide(rounds, {
      few: () => grantRate(2, home, store, counter),
      many: () => grantRate(30, home, store, counter),
    });
    report(`${engine}: grants to 30 processes, to 2, with ${name}`, many / few, 'x', {
      atLeast,
      detail: `${figure(many)} and ${figure(few)} /s`,
    });
  }
}

export default async function locks() {
  await inScratch(async (home) => {
    await contention('SQLite', home, 'sqlite');
    const server = await startPostgres();
    try {
      await contention('PostgreSQL', home, await newDatabase(server.url));
    } finally {
      await server.stop();
    }
  });
}
