// The table of clients. A client registers with its first request, and gets the numbers under which LIST shows it.
import { randomBytes } from 'node:crypto';
import type { Engine, Reader } from '../../store/engine.js';
import { clearDeadClients } from './dead-clients.js';
import type { Request } from './queue.js';
import { THIS_PROCESS } from './resource.js';

export type Registration = Pick<Request, 'client' | 'asid' | 'tcb' | 'jobName'>;

/** The clients of one process share its ASID. */
const INSERT_CLIENT = `INSERT INTO esy_clients
  SELECT ?, ?, COALESCE((SELECT MIN(asid) FROM esy_clients WHERE process = ?), ${smallestFree('asid')}), ${smallestFree('tcb')}, ?
  RETURNING token AS client, asid, tcb, TEXT(job_name) AS "jobName"`;

function smallestFree(column: 'asid' | 'tcb'): string {
  return `(SELECT MIN(number) FROM (SELECT 1 AS number UNION SELECT ${column} + 1 FROM esy_clients) AS candidates
    WHERE number NOT IN (SELECT ${column} FROM esy_clients))`;
}

/** Makes a client known. Each newcomer also clears the dead, so that they cannot pile up. */
export async function register(engine: Engine, jobName: string): Promise<Registration> {
  await clearDeadClients(engine);
  const token = randomBytes(16).toString('hex');
  await engine.stayAlive(token);
  const [registration] = await engine.writeAtOnce<Registration>('enq clients', [
    INSERT_CLIENT,
    token,
    THIS_PROCESS,
    THIS_PROCESS,
    jobName,
  ]);
  if (!registration) throw new Error('The store did not return the new client.');
  return registration;
}

export async function isRegistered(sql: Reader, token: string): Promise<boolean> {
  const rows = await sql.rows('SELECT 1 FROM esy_clients WHERE token = ?', token);
  return rows.length > 0;
}
