// The tables of requests and clients. A client's rows count only while the engine says that it is alive.
import { randomBytes } from 'node:crypto';
import type { Reader, Transaction } from '../store/engine.js';
import type { Request } from './queue.js';
import { THIS_PROCESS } from './resource.js';

/** All changes take this one lock, so clearing a dead client's rows cannot cross another change. */
export const LOCK = 'enq';

export interface Registration {
  token: string;
  asid: number;
  tcb: number;
}

const REQUESTS = `SELECT resource, position, client, holder, control, reserve_unit AS "reserveUnit", asid, tcb, job_name AS "jobName"
  FROM esy_requests JOIN esy_clients ON token = client`;

function readQueue(sql: Reader, resource: string): Promise<Request[]> {
  return sql.rows(`${REQUESTS} WHERE resource = ? ORDER BY position`, resource);
}

/** The queue of a resource, once the dead in it are cleared. */
export async function liveQueue(sql: Transaction, resource: string): Promise<Request[]> {
  const queue = await readQueue(sql, resource);
  for (const client of new Set(queue.map((request) => request.client))) {
    if (await sql.isAlive(client)) continue;
    await clearDead(sql);
    return readQueue(sql, resource);
  }
  return queue;
}

export async function liveRequests(sql: Transaction): Promise<Request[]> {
  await clearDead(sql);
  return sql.rows(`${REQUESTS} ORDER BY position`);
}

/** Makes a client known. Each newcomer also clears the dead, so that they cannot pile up. */
export async function register(sql: Transaction, jobName: string): Promise<Registration> {
  const others = await clearDead(sql);
  const smallestFree = (key: 'asid' | 'tcb'): number => {
    const taken = new Set(others.map((other) => other[key]));
    let number = 1;
    while (taken.has(number)) number++;
    return number;
  };
  const token = randomBytes(16).toString('hex');
  const asid = others.find((other) => other.process === THIS_PROCESS)?.asid ?? smallestFree('asid');
  const tcb = smallestFree('tcb');
  await sql.stayAlive(token);
  await sql.run('INSERT INTO esy_clients VALUES (?, ?, ?, ?, ?)', token, THIS_PROCESS, asid, tcb, jobName);
  return { token, asid, tcb };
}

export async function removeClient(sql: Transaction, token: string): Promise<void> {
  await sql.run('DELETE FROM esy_requests WHERE client = ?', token);
  await sql.run('DELETE FROM esy_clients WHERE token = ?', token);
  await sql.announce();
}

/** Gives the clients that remain. */
async function clearDead(sql: Transaction): Promise<(Registration & { process: string })[]> {
  const alive = [];
  for (const client of await sql.rows<Registration & { process: string }>(
    'SELECT token, process, asid, tcb FROM esy_clients',
  )) {
    if (await sql.isAlive(client.token)) alive.push(client);
    else await removeClient(sql, client.token);
  }
  await sql.clearDead();
  return alive;
}

export async function append(sql: Transaction, request: Request): Promise<void> {
  const { resource, position, client, holder, control, reserveUnit } = request;
  await sql.run(
    'INSERT INTO esy_requests VALUES (?, ?, ?, ?, ?, ?)',
    resource,
    position,
    client,
    holder,
    control,
    reserveUnit,
  );
}

export async function makeExclusive(sql: Transaction, { resource, position }: Request): Promise<void> {
  await sql.run(`UPDATE esy_requests SET control = 'E' WHERE resource = ? AND position = ?`, resource, position);
}

/** Whether it was still there. */
export async function remove(sql: Transaction, { resource, position, client, holder }: Request): Promise<boolean> {
  const statement =
    'DELETE FROM esy_requests WHERE resource = ? AND position = ? AND client = ? AND holder = ? RETURNING position';
  return (await sql.rows(statement, resource, position, client, holder)).length > 0;
}

/** The first request that keeps a queued one from owning its resource, or else that one itself, if it is still there. */
export async function firstInLine(sql: Reader, { resource, position, control }: Request): Promise<Request | undefined> {
  const query = `${REQUESTS} WHERE resource = ? AND position <= ? AND (control IN ('E', ?) OR position = ?) ORDER BY position LIMIT 1`;
  return (await sql.rows<Request>(query, resource, position, control === 'E' ? 'S' : 'E', position))[0];
}

export async function lastPosition(sql: Reader, resource: string): Promise<number> {
  const [last] = await sql.rows<{ position: number }>(
    'SELECT position FROM esy_requests WHERE resource = ? ORDER BY position DESC LIMIT 1',
    resource,
  );
  return last?.position ?? 0;
}
