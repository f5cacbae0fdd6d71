// What a client may send. No method takes a setting, a path or a program.
import * as v from 'valibot';
import { closedObject } from '../core/schema.js';
import { MAX_REFUSED } from './protocol.js';
import { descriptorSchema } from './descriptor.js';

export type Id = number | string;

/** Sends the client a notification. */
export type Notify = (method: 'log' | 'lockLost', params: object) => void;

/** A message that is refused before it reaches a service. */
export class Refusal extends Error {
  readonly code: number;

  constructor(code: number, message: string) {
    super(message);
    this.code = code;
  }
}

const id = v.union([v.number(), v.string()]);
const anything = v.optional(v.unknown());
const call = { view: v.string(), request: anything, select: v.optional(v.array(v.string())) };
const named = closedObject({ name: v.string() });

export const PARAMS = {
  // A client of another version may send other keys, and must still hear that the versions differ.
  logon: v.looseObject({ protocol: v.number(), system: anything, user: anything, jobName: anything }),
  useModule: closedObject({ descriptor: descriptorSchema }),
  process: closedObject({
    ...call,
    refused: v.optional(v.pipe(v.custom<unknown[]>(Array.isArray, 'must be a list'), v.maxLength(MAX_REFUSED))),
  }),
  find: closedObject({ ...call, where: anything, limit: anything }),
  next: closedObject({ search: id }),
  end: closedObject({ search: id }),
  lock: closedObject({ options: anything }),
  unlock: closedObject({ lock: id }),
  lookupCatalog: named,
  listCatalog: named,
  migrate: named,
  logoff: closedObject({}),
};

export type Method = keyof typeof PARAMS;

export type Params<Name extends Method> = v.InferOutput<(typeof PARAMS)[Name]>;
