// A client's rows count only while the engine says that it is alive. Whoever meets a dead client's rows clears them.
import { inTransaction, type Engine, type Query, type Reader } from '../../store/engine.js';
import type { Request } from './queue.js';
import { keyOf, readAllRequests, readQueue, remove, successorsOf } from './requests.js';

/** Runs a transaction on the queue of a resource, once the dead in it are cleared. */
export async function withLiveQueue<T>(
  engine: Engine,
  resource: string,
  work: (queue: Request[]) => T | Promise<T>,
): Promise<T> {
  let dead = new Set<string>();
  const result = await inTransaction(engine, keyOf(resource), async () => {
    const queue = await readQueue(engine, resource);
    dead = await deadAmong(engine, queue);
    for (const request of queue.filter(({ client }) => dead.has(client))) {
      await remove(engine, request);
      await engine.wake(...successorsOf(request));
    }
    return work(queue.filter(({ client }) => !dead.has(client)));
  });
  // The work is committed, so a busy store must not fail it now. The next client clears what is left.
  if (dead.size > 0) await clearDeadClients(engine).catch(() => undefined);
  return result;
}

export async function liveRequests(engine: Engine): Promise<Request[]> {
  const dead = await clearDeadClients(engine);
  const requests = await readAllRequests(engine);
  return requests.filter(({ client }) => !dead.has(client));
}

/** Gives the tokens of the dead. Their requests for a resource that is busy are left for a later time. */
export async function clearDeadClients(engine: Engine): Promise<Set<string>> {
  const clients = await engine.rows<{ client: string }>('SELECT token AS client FROM esy_clients');
  const dead = await deadAmong(engine, clients);
  for (const token of dead) await removeClient(engine, token);
  await engine.clearDead();
  return dead;
}

/** Removes a client and its requests. It waits for no resource, and leaves the client listed if it had to skip one. */
export async function removeClient(engine: Engine, token: string): Promise<void> {
  const query = 'SELECT resource, MIN(position) AS position FROM esy_requests WHERE client = ? GROUP BY resource';
  for (const { resource, position } of await engine.manyRows<{ resource: string; position: number }>(query, token)) {
    const deletion: Query = [
      'DELETE FROM esy_requests WHERE resource = ? AND client = ? RETURNING position',
      resource,
      token,
    ];
    const thenWake = successorsOf({ resource, position, control: 'E' });
    await engine.writeAtOnce(keyOf(resource), deletion, { skipIfBusy: true, thenWake });
  }
  await engine.run(
    'DELETE FROM esy_clients WHERE token = ? AND NOT EXISTS (SELECT 1 FROM esy_requests WHERE client = token)',
    token,
  );
}

async function deadAmong(sql: Reader, rows: readonly { client: string }[]): Promise<Set<string>> {
  const dead = new Set<string>();
  for (const token of new Set(rows.map(({ client }) => client))) {
    if (!(await sql.isAlive(token))) dead.add(token);
  }
  return dead;
}
