// The table of requests. Every change to a resource's queue is made under that resource's own key, so that a process
// which is stopped in the middle of one delays no other resource.
import { Fault, INTERNAL_ERROR } from '../../core/error.js';
import type { Engine, Parameter, Query, Reader, Transaction } from '../../store/engine.js';
import type { Request } from './queue.js';
import { nameOf } from './resource.js';

/** A request that has no place in the queue yet. */
export type NewRequest = Omit<Request, 'position'>;

const SELECT_REQUESTS = `SELECT resource, position, client, holder, control, asid, tcb,
  TEXT(reserve_unit) AS "reserveUnit", TEXT(job_name) AS "jobName" FROM esy_requests JOIN esy_clients ON token = client`;

/** It inserts nothing if the client is no longer registered. */
const INSERTION = `INSERT INTO esy_requests
  SELECT ?, COALESCE((SELECT MAX(position) FROM esy_requests WHERE resource = ?), 0) + 1, token, ?, ?, ?
  FROM esy_clients WHERE token = ? RETURNING position`;

const DELETION = 'DELETE FROM esy_requests WHERE resource = ? AND position = ? AND client = ? AND holder = ?';

export function keyOf(resource: string): string {
  return `enq ${resource}`;
}

export function readQueue(sql: Reader, resource: string): Promise<Request[]> {
  return sql.rows(`${SELECT_REQUESTS} WHERE resource = ? ORDER BY position`, resource);
}

export function readAllRequests(sql: Reader): Promise<Request[]> {
  return sql.manyRows(`${SELECT_REQUESTS} ORDER BY position`);
}

/** The first request that keeps a queued one from owning its resource, or else that one itself, if it is still there. */
export async function firstInLine(sql: Reader, { resource, position, control }: Request): Promise<Request | undefined> {
  const query = `${SELECT_REQUESTS} WHERE resource = ? AND position <= ? AND (control IN ('E', ?) OR position = ?) ORDER BY position LIMIT 1`;
  const alsoBlocking = control === 'E' ? 'S' : 'E';
  const [first] = await sql.rows<Request>(query, resource, position, alsoBlocking, position);
  return first;
}

/** A request that has just been queued. */
export interface Placement {
  request: Request;
  /** How far it is from the front of the queue: 0 if it is the first. Requests that have left count too. */
  distance: number;
}

/** Puts a request at the end of its queue, in a transaction that has the resource's key. */
export async function append(sql: Transaction, request: NewRequest): Promise<Request> {
  const [row] = await sql.rows<{ position: number }>(INSERTION, ...insertedValues(request));
  if (!row) throw takenForDead(request);
  return { ...request, position: row.position };
}

/** Like `append`, as a transaction of its own. Gives `undefined` if the client is no longer registered. */
export async function appendAtOnce(engine: Engine, request: NewRequest): Promise<Placement | undefined> {
  const text = `${INSERTION}, (SELECT MIN(position) FROM esy_requests WHERE resource = ?) AS front`;
  const query: Query = [text, ...insertedValues(request), request.resource];
  const [row] = await engine.writeAtOnce<{ position: number; front: number | null }>(keyOf(request.resource), query);
  if (!row) return undefined;
  const { position, front } = row;
  return { request: { ...request, position }, distance: position - (front ?? position) };
}

function insertedValues({ resource, client, holder, control, reserveUnit }: NewRequest): Parameter[] {
  return [resource, resource, holder, control, reserveUnit, client];
}

export async function makeExclusive(sql: Transaction, request: Request): Promise<Request> {
  const { resource, position } = request;
  await sql.run(`UPDATE esy_requests SET control = 'E' WHERE resource = ? AND position = ?`, resource, position);
  return { ...request, control: 'E' };
}

/** Takes a request out of its queue, in a transaction that has the resource's key. */
export async function remove(sql: Transaction, request: Request): Promise<void> {
  await sql.run(DELETION, ...deletedValues(request));
}

/** Like `remove`, as a transaction of its own that also wakes the next in line. Tells whether the request was still there. */
export async function removeAtOnce(engine: Engine, request: Request): Promise<boolean> {
  const query: Query = [`${DELETION} RETURNING position`, ...deletedValues(request)];
  const deleted = await engine.writeAtOnce(keyOf(request.resource), query, { thenWake: successorsOf(request) });
  return deleted.length > 0;
}

function deletedValues({ resource, position, client, holder }: Request): Parameter[] {
  return [resource, position, client, holder];
}

/**
 * The clients whose turn may have come because a request has left. These lie behind it, up to the first exclusive
 * request. So a release costs the same however long the queue is, and a waiter is never woken by those behind it.
 */
export function successorsOf({
  resource,
  position,
  control,
}: Pick<Request, 'resource' | 'position' | 'control'>): Query {
  const text = `SELECT client FROM esy_requests WHERE resource = ? AND position > ? AND control IN ('E', ?)
    AND position <= COALESCE(
      (SELECT position FROM esy_requests WHERE resource = ? AND control = 'E' ORDER BY position LIMIT 1), ?)`;
  const alsoBlocked = control === 'E' ? 'S' : 'E';
  return [text, resource, position, alsoBlocked, resource, Number.MAX_SAFE_INTEGER];
}

export function takenForDead({ resource }: Pick<Request, 'resource'>): Fault {
  const remedy = 'Keep its process from opening or deleting the files in clients/.';
  return new Fault(
    INTERNAL_ERROR,
    `This client was taken for dead, and has lost its locks, ${nameOf(resource)} among them. ${remedy}`,
  );
}
