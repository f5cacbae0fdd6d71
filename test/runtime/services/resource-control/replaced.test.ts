// `withLock` on a node whose RESOURCE-CONTROL is a user's service.
import { join } from 'node:path';
import { logon, serve, withLock } from 'esy-views';
import { ResourceControl } from 'esy-views/views';
import { expect, onTestFinished, test } from 'vitest';
import { ESYCTL } from '../../../support/commands.js';
import { project } from '../../../support/scratch.js';

/** It fails the function that RNAME names, and a search gives the calls since the last one. */
const FAKE = `import { serve } from 'esy-views';
  import { ResourceControl } from 'esy-views/views';
  const calls = [];
  export const service = serve(ResourceControl, {
    find: () => calls.splice(0).map((rname) => ({ rname })),
    async process(request, { fail }) {
      calls.push(request.function);
      if (request.rname === 'SLOW') await new Promise((resolve) => setTimeout(resolve, 100));
      if (request.rname === 'BUG') throw new Error('Broken.');
      return request.rname === request.function ? fail(615) : {};
    },
  });`;

async function clientOf(settings) {
  const client = await logon(settings);
  onTestFinished(() => client.logoff());
  return client;
}

test.each(['this process', 'a far side'])('a service in %s has its say', async (place) => {
  const module = join(project({ 'fake.js': FAKE }), 'fake.js');
  const client = await clientOf(
    place === 'a far side'
      ? { nodes: [{ command: [process.execPath, ESYCTL, 'node', '--module', module] }] }
      : { services: [(await import(module)).service] },
  );
  const calls = async () => (await client.find(ResourceControl, { function: 'LIST' }).toArray()).map((it) => it.rname);
  const lock = (rname, work, more) => withLock(client, { qname: 'Q', rname, timeout: 5000, ...more }, work);
  const mustNotRun = () => expect.unreachable();

  expect(await lock('FINE', calls)).toEqual(['ENQ-USE']);
  expect(await calls()).toEqual(['DEQ']);

  await expect(lock('ENQ-USE', mustNotRun)).rejects.toMatchObject({ name: 'ViewError', code: 615 });
  await expect(lock('BUG', mustNotRun)).rejects.toMatchObject({ name: 'ViewError', code: 799 });
  expect(await calls()).toEqual(['ENQ-USE', 'ENQ-USE']);

  await expect(lock('DEQ', () => 1)).rejects.toMatchObject({ name: 'ViewError', code: 615 });
  await expect(lock('DEQ', () => Promise.reject(new Error('Mine.')))).rejects.toThrow('Mine.');
  expect(await calls()).toEqual(['ENQ-USE', 'DEQ', 'ENQ-USE', 'DEQ']);

  // The real lock still excludes, and one who does not get it never reaches the service.
  await lock('FINE', () => expect(lock('FINE', mustNotRun, { timeout: 0 })).rejects.toMatchObject({ code: 615 }));
  expect(await calls()).toEqual(['ENQ-USE', 'DEQ']);

  // An abort during ENQ-USE leaves the lock free.
  await expect(lock('SLOW', mustNotRun, { signal: AbortSignal.timeout(50) })).rejects.toThrow(/timeout/);
  expect(await lock('SLOW', () => 1)).toBe(1);
});

test('a service without process leaves withLock alone', async () => {
  const client = await clientOf({ services: [serve(ResourceControl, { find: () => [] })] });
  expect(await withLock(client, { qname: 'Q', rname: 'R' }, () => 1)).toBe(1);
});
