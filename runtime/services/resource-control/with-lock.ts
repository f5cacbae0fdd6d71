import { ResourceControl, type ResourceControlEnqUseRequest } from '../../../generated/resource-control.js';
import { isAbortSignal } from '../../core/built-ins.js';
import { bind } from '../../core/binding.js';
import { isRecord } from '../../core/criteria.js';
import { characterCount, trimBlanks } from '../../core/domain.js';
import type { Endpoint } from '../../core/endpoint.js';
import { Fault, INVALID_OPERAND } from '../../core/error.js';
import { checkRequest } from '../../core/request.js';
import type { Session } from '../../core/session.js';
import { hold } from './hold.js';
import { asViewError, claimOf, RULES } from './resource.js';

/** The checked side of the public `withLock`. The view exists on OS/390 alone, but a lock is of use on any node. */
export async function lock<T>(
  endpointOf: () => Endpoint,
  options: unknown,
  work: (signal: AbortSignal) => T | Promise<T>,
): Promise<T> {
  try {
    const { timeout, signal, ...fields } = isRecord(options) ? options : {};
    if (timeout !== undefined && !isDuration(timeout))
      throw new Fault(INVALID_OPERAND, 'timeout must be a number of milliseconds, from 0 up.');
    if (signal !== undefined && !isAbortSignal(signal))
      throw new Fault(INVALID_OPERAND, 'signal must be an AbortSignal.');
    if (typeof work !== 'function')
      throw new Fault(INVALID_OPERAND, 'The third argument of withLock must be the function to run.');
    const rnameLength =
      fields.rnameLength ?? (typeof fields.rname === 'string' ? characterCount(trimBlanks(fields.rname)) : undefined);
    const request = { ...fields, rnameLength, function: 'ENQ-USE' };
    const { values } = checkRequest(
      bind(ResourceControl, 'OS/390'),
      'PROCESS',
      request,
      new Map(Object.entries(RULES)),
    );
    const holdIn = (session: Session): Promise<T> => {
      const claim = claimOf(values as unknown as ResourceControlEnqUseRequest, session.node);
      return hold(session, claim, { timeout, signal }, (held) => work(held.signal));
    };
    return await endpointOf().withLock({ request: values, timeout, signal, work, asViewError, holdIn });
  } catch (error) {
    // What the work throws, and the reason of the caller's signal, pass as they are.
    throw error instanceof Fault ? asViewError(error) : error;
  }
}

function isDuration(value: unknown): value is number {
  return typeof value === 'number' && value >= 0;
}
