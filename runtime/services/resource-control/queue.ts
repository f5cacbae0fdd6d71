// The rules of a resource's queue. Who owns a resource follows from the order alone, so nothing is ever "granted".
import { Fault } from '../../core/error.js';
import { nameOf, type Claim } from './resource.js';

/** A row of `esy_requests`, with its client's. */
export interface Request extends Claim {
  position: number;
  client: string;
  /** 0 for the client itself, through ENQ-USE; each `withLock` has a number of its own. */
  holder: number;
  asid: number;
  tcb: number;
  jobName: string;
}

/** The owners are the first request if it is exclusive, otherwise the unbroken run of shared ones at the front. */
export function ownerCount(queue: readonly Claim[]): number {
  const exclusive = queue.findIndex(({ control }) => control === 'E');
  return exclusive < 0 ? queue.length : Math.max(exclusive, 1);
}

/** Why a claim cannot be had at once, if it cannot. `own` is the request that its holder already has in the queue. */
export function refusal(queue: readonly Request[], { control, resource }: Claim, own?: Request): Fault | undefined {
  const owners = queue.slice(0, ownerCount(queue));
  const other = owners.find((request) => request !== own);
  if (!other) return undefined;
  const held = `${nameOf(resource)} is held by job ${other.jobName} (ASID ${other.asid})`;
  const remedy = 'Try again later, or wait for it with withLock.';
  if (other.control === 'E') return new Fault(615, `${held}. ${remedy}`);
  if (control === 'E') return new Fault(614, `${held}, which shares it. ${remedy}`);
  const isAnyoneWaiting = owners.length < queue.length;
  if (own || !isAnyoneWaiting) return undefined;
  return new Fault(614, `${held}, and another waits ahead of you. ${remedy}`);
}
