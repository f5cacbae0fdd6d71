import { ResourceControl, type ResourceControlRow } from '../../../generated/resource-control.js';
import { Fault } from '../../core/error.js';
import { groupBy } from '../../core/maps.js';
import { serve } from '../../core/service.js';
import { liveRequests, withLiveQueue } from './dead-clients.js';
import { enqClientOf, type EnqClient } from './enq-client.js';
import { ownerCount, refusal, type Request } from './queue.js';
import { append, makeExclusive, remove, successorsOf } from './requests.js';
import { claimOf, identityOf, nameOf, RULES, type Claim } from './resource.js';

type Row = Partial<ResourceControlRow>;

const FUNCTIONS = { 'ENQ-USE': use, 'ENQ-TEST': test, DEQ: release };

export const service = serve(ResourceControl, {
  rules: RULES,

  process(request, { session }) {
    const claim = claimOf(request, session.node);
    return FUNCTIONS[request.function](enqClientOf(session), claim);
  },

  async find(_request, { session }) {
    const requests = await enqClientOf(session).store.use(liveRequests);
    const queues = groupBy(requests, ({ resource }) => resource);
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
  const result = await client.asRegistered(claim.resource, (engine, registration) =>
    withLiveQueue(engine, claim.resource, async (queue) => {
      const own = ownRequest(client, queue);
      const fault = refusal(queue, claim, own);
      if (fault) return fault;
      if (!own) return append(engine, { ...claim, ...registration, holder: 0 });
      return own.control === 'S' && claim.control === 'E' ? makeExclusive(engine, own) : own;
    }),
  );
  if (result instanceof Fault) throw result;
  client.held.add(claim.resource);
  return requestRow(result, true);
}

async function test(client: EnqClient, claim: Claim): Promise<Row> {
  const fault = await client.store.use(
    (engine) => withLiveQueue(engine, claim.resource, (queue) => refusal(queue, claim, ownRequest(client, queue))),
    claim.resource,
  );
  if (fault) throw fault;
  return claimRow(claim, true);
}

async function release(client: EnqClient, claim: Claim): Promise<Row> {
  const other = await client.store.use(
    (engine) =>
      withLiveQueue(engine, claim.resource, async (queue) => {
        const own = ownRequest(client, queue);
        if (!own) return queue[0];
        await remove(engine, own);
        if (ownerCount(queue) < queue.length) await engine.wake(...successorsOf(own));
        return undefined;
      }),
    claim.resource,
  );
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
  const reserveScope = owns ? 'RESERVE' : 'RESPEND';
  return {
    qname,
    rname,
    rnameLength,
    control,
    scope: reserveUnit === null ? scope : reserveScope,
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
