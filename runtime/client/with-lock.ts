import type { System } from '../core/system.js';
import type { lock } from '../services/resource-control/with-lock.js';
import { sessionOf } from './client.js';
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

/** The loading of the lock's module. All calls share it, so that they reach the queue in the order they were made. */
let loading: Promise<{ lock: typeof lock }> | undefined;

/**
 * Waits its turn for a resource of RESOURCE-CONTROL, runs `work`, and always releases. Each call is a holder of its own,
 * so two on one client exclude each other. The signal that `work` gets aborts if the lock is lost.
 */
export async function withLock<S extends System, T>(
  client: Client<S>,
  options: LockOptions,
  work: (signal: AbortSignal) => T | Promise<T>,
): Promise<T> {
  loading ??= import('../services/resource-control/with-lock.js');
  const module = await loading;
  return module.lock(() => sessionOf(client, options), options, work);
}
