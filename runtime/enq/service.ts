import { ResourceControl, type ResourceControlRow } from '../../generated/resource-control.js';
import { Fault } from '../core/error.js';
import { serve } from '../core/service.js';
import { enqClientOf, type EnqClient } from './enq-client.js';
import { ownerCount, refusal, type Request } from './queue.js';
import { append, liveQueue, liveRequests, LOCK, makeExclusive, remove } from './requests.js';
import { claimOf, identityOf, nameOf, RULES, type Claim } from './resource.js';

type Row = Partial<ResourceControlRow>;

export const service = serve(ResourceControl, {
  rules: RULES,

  process(request, { session }) {
    const claim = claimOf(request, session.node);
    return { 'ENQ-USE': use, 'ENQ-TEST': test, DEQ: release }[request.function](enqClientOf(session), claim);
  },

  async find(_request, { session }) {
    const queues = new Map<string, Request[]>();
    for (const request of await enqClientOf(session).store.write(LOCK, liveRequests)) {
      if (!queues.get(request.resource)?.push(request)) queues.set(request.resource, [request]);
    }
    return [...queues]
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .flatMap(([, queue]) => {
        const owners = ownerCount(queue);
        return queue.map((request, index) => requestRow(request, index < owners));
      });
  },
});

async function use(client: EnqClient, claim: Claim): Promise<Row> {
  // A refusal is returned, not thrown, so that the clearing of the dead is committed.
  const result = await client.asRegistered(async (sql, requestFor) => {
    const queue = await liveQueue(sql, claim.resource);
    const own = ownRequest(client, queue);
    const fault = refusal(queue, claim, own);
    if (fault) return fault;
    const request = own ?? requestFor(claim, (queue.at(-1)?.position ?? 0) + 1);
    if (!own) await append(sql, request);
    else if (own.control === 'S' && claim.control === 'E')
      await makeExclusive(sql, Object.assign(own, { control: 'E' }));
    return request;
  });
  if (result instanceof Fault) throw result;
  client.held.add(claim.resource);
  return requestRow(result, true);
}

async function test(client: EnqClient, claim: Claim): Promise<Row> {
  const queue = await client.store.write(LOCK, (sql) => liveQueue(sql, claim.resource));
  const fault = refusal(queue, claim, ownRequest(client, queue));
  if (fault) throw fault;
  return claimRow(claim, true);
}

async function release(client: EnqClient, claim: Claim): Promise<Row> {
  const other = await client.store.write(LOCK, async (sql) => {
    const queue = await liveQueue(sql, claim.resource);
    const own = ownRequest(client, queue);
    if (!own) return queue[0];
    await remove(sql, own);
    if (ownerCount(queue) < queue.length) await sql.announce();
    return undefined;
  });
  client.held.delete(claim.resource);
  if (other)
    throw new Fault(
      615,
      `${nameOf(claim.resource)} is held by job ${other.jobName} (ASID ${other.asid}). DEQ releases only what this client took with ENQ-USE.`,
    );
  return claimRow(claim, true);
}

function ownRequest({ token }: EnqClient, queue: readonly Request[]): Request | undefined {
  return queue.find(({ client, holder }) => client === token && holder === 0);
}

function claimRow({ resource, control, reserveUnit }: Claim, owns: boolean): Row {
  const [qname, rname, rnameLength, scope] = identityOf(resource);
  return {
    qname,
    rname,
    rnameLength,
    control,
    scope: reserveUnit === null ? scope : owns ? 'RESERVE' : 'RESPEND',
    reserveUnit: reserveUnit ?? '',
  };
}

function requestRow(request: Request, owns: boolean): Row {
  const { asid, tcb, jobName } = request;
  return Object.assign(claimRow(request, owns), {
    asid,
    tcbAddress: tcb,
    jobName,
    status: owns ? 'OWNS' : 'WAIT',
  } as const);
}
