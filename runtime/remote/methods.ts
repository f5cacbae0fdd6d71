// The methods of the protocol, for both of its ends. None takes a setting, a path or a program.
import * as v from 'valibot';
import { MAX_REFUSED } from '../core/continuity.js';
import { closedObject } from '../core/schema.js';
import { descriptorSchema } from './descriptor.js';

const id = v.union([v.number(), v.string()]);
const anything = v.optional(v.unknown());
const call = { view: v.string(), request: anything, select: v.optional(v.array(v.string())) };
const refused = v.optional(v.pipe(v.custom<unknown[]>(Array.isArray, 'must be a list'), v.maxLength(MAX_REFUSED)));
const named = closedObject({ name: v.string() });

// A client of another version may send other keys, and must still hear that the versions differ.
const logon = v.looseObject({ protocol: v.number(), system: anything, user: anything, jobName: anything });

/**
 * An `action` waits for a free slot, behind those before it. A `lock` or `search` stays open after its answer, and like
 * a `batch` it may wait for any length of time. A `control` needs no free slot, and waits behind nothing.
 */
export const METHODS = {
  logon: { kind: 'control', params: logon },
  useModule: { kind: 'action', params: closedObject({ descriptor: descriptorSchema }) },
  process: { kind: 'action', params: closedObject({ ...call, refused }) },
  find: { kind: 'search', params: closedObject({ ...call, where: anything, limit: anything }) },
  next: { kind: 'batch', params: closedObject({ search: id }) },
  end: { kind: 'control', params: closedObject({ search: id }) },
  lock: { kind: 'lock', params: closedObject({ options: anything }) },
  unlock: { kind: 'control', params: closedObject({ lock: id }) },
  lookupCatalog: { kind: 'action', params: named },
  listCatalog: { kind: 'search', params: named },
  migrate: { kind: 'action', params: named },
  ping: { kind: 'control', params: closedObject({}) },
  logoff: { kind: 'control', params: closedObject({}) },
} as const;

export type Method = keyof typeof METHODS;

export type Params<Name extends Method> = v.InferOutput<(typeof METHODS)[Name]['params']>;

/** What is open on a connection takes slots, which bound the far side's memory. */
export const MAX_SLOTS = 4096;
const BYTES_A_SLOT = 1024;
const SLOTS_A_SEARCH = 64;

export function slotsFor(method: Method, bytes: number): number {
  return Math.max(Math.ceil(bytes / BYTES_A_SLOT), METHODS[method].kind === 'search' ? SLOTS_A_SEARCH : 1);
}
