import type { System } from '../core/system.js';
import { endpointOf } from './client.js';
import { once } from './once.js';
import type { Client, NodeChoice } from './types.js';

/** What `withLock` waits for, and how long. */
export interface LockOptions extends NodeChoice {
  /** The first part of the resource's name: up to 8 characters, not starting with SYS. */
  qname: string;
  /** The second part: up to 250 characters. */
  rname: string;
  /** As in ENQ-USE, where it is part of the name. Default: the length of `rname`. */
  rnameLength?: number | undefined;
  /** Who competes: this process, this node on this host (the default), or everyone on the store. */
  scope?: 'STEP' | 'SYSTEM' | 'SYSTEMS' | 'RESERVE' | undefined;
  reserveUnit?: string | undefined;
  /** Exclusive (the default) or shared. */
  control?: 'E' | 'S' | undefined;
  /** How many milliseconds to wait before failing with 614 or 615. Default: no limit. */
  timeout?: number | undefined;
  /** Ends the wait, with the signal's reason. */
  signal?: AbortSignal | undefined;
}

const loadLock = once(() => import('../services/resource-control/with-lock.js'));

/**
 * Waits its turn for a resource of RESOURCE-CONTROL, runs `work`, and always releases. Each call is a holder of its own,
 * so two on one client exclude each other. The signal that `work` gets aborts if the lock is lost.
 */
export async function withLock<S extends System, T>(
  client: Client<S>,
  options: LockOptions,
  work: (signal: AbortSignal) => T | Promise<T>,
): Promise<T> {
  return withLockOn(client, options, work);
}

/** `withLock` without its types. */
export async function withLockOn<T>(
  client: unknown,
  options: unknown,
  work: (signal: AbortSignal) => T | Promise<T>,
): Promise<T> {
  const { lock } = await loadLock();
  return lock(() => endpointOf(client, options), options, work);
}
