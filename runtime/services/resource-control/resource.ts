import { readlinkSync } from 'node:fs';
import { hostname } from 'node:os';
import {
  ResourceControl,
  type ResourceControlControl,
  type ResourceControlEnqUseRequest,
} from '../../../generated/resource-control.js';
import { trimBlanks } from '../../core/domain.js';
import { Fault, INVALID_OPERAND, toViewError, type ViewError } from '../../core/error.js';
import { lengthOf } from '../../core/format.js';
import { between, type FieldRule } from '../../core/request.js';
import type { NodeSettings } from '../../core/session.js';
import { listed, quoted } from '../../core/wording.js';

/** What is asked for, and how. */
export interface Claim {
  /** The resource: its `Identity` as JSON. */
  resource: string;
  control: ResourceControlControl;
  /** `null` unless it is a RESERVE. */
  reserveUnit: string | null;
}

/** `realm` tells apart the processes, or the nodes, that have a scope to themselves. */
type Identity = [qname: string, rname: string, length: number, scope: 'STEP' | 'SYSTEM' | 'SYSTEMS', realm: string];

/** A name for this process. Containers can share a host name and process ids, but then not their namespace of ids. */
export const THIS_PROCESS = `${hostname()} ${pidNamespace()} ${process.pid}`;

const THIS_HOST = hostname();

/** The message about lost locks names this many. */
const MAX_NAMED = 5;

export const RULES = {
  qname: {
    missing: 610,
    check: (name) =>
      String(name).startsWith('SYS') ? [611, `${quoted(name)} is reserved. Choose another QNAME.`] : undefined,
  },
  rname: { missing: 612 },
  rnameLength: between(613, 'RNAME-LENGTH', 1, lengthOf(ResourceControl, 'rname')),
} satisfies Record<string, FieldRule<610 | 611 | 612 | 613>>;

export function claimOf(request: Omit<ResourceControlEnqUseRequest, 'function'>, node: NodeSettings): Claim {
  const { qname, rname, rnameLength, reserveUnit, scope = 'SYSTEM' } = request;
  if (scope === 'RESPEND')
    throw new Fault(INVALID_OPERAND, 'RESPEND is how LIST shows a RESERVE that waits. Ask for SCOPE=RESERVE.');
  if (reserveUnit !== undefined && (scope === 'STEP' || scope === 'SYSTEM')) {
    throw new Fault(INVALID_OPERAND, `RESERVE-UNIT needs SCOPE=RESERVE, not ${scope}.`);
  }
  const cut = trimBlanks(Array.from(rname).slice(0, rnameLength).join(''));
  const identity: Identity = [qname, cut, rnameLength, scope === 'RESERVE' ? 'SYSTEMS' : scope, realmOf(scope, node)];
  return {
    resource: JSON.stringify(identity),
    control: request.control ?? (ResourceControl.fields.control?.default as ResourceControlControl),
    reserveUnit: reserveUnit ?? (scope === 'RESERVE' ? '' : null),
  };
}

function realmOf(scope: string, node: NodeSettings): string {
  if (scope === 'STEP') return THIS_PROCESS;
  return scope === 'SYSTEM' ? `${THIS_HOST} ${node.id}` : '';
}

export function identityOf(resource: string): Identity {
  return JSON.parse(resource) as Identity;
}

export function nameOf(resource: string): string {
  const [qname, rname] = identityOf(resource);
  return `${qname} ${quoted(rname)}`;
}

/** Tells of lost locks, after an `opening` such as "So". With no names, it tells of all. */
export function lostLocks(opening: string, names: readonly string[]): string {
  const shown = names.length > MAX_NAMED ? [...names.slice(0, MAX_NAMED), 'others'] : names;
  const which = names.length > 0 ? ` on ${listed(shown)}` : '';
  return `${opening} this client has lost its locks${which}. Others may hold them now; take them again.`;
}

export function asViewError(error: unknown): ViewError {
  return toViewError(error, ResourceControl, 'OS/390');
}

function pidNamespace(): string {
  try {
    return readlinkSync('/proc/self/ns/pid');
  } catch {
    return '';
  }
}
