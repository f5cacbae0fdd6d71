import { ResourceControl, type ResourceControlEnqUseRequest } from '../../../generated/resource-control.js';
import { bind } from '../../core/binding.js';
import { isRecord } from '../../core/criteria.js';
import { characterCount, trimBlanks } from '../../core/domain.js';
import type { Endpoint } from '../../core/endpoint.js';
import { Fault, INVALID_OPERAND } from '../../core/error.js';
import { checkOptions, checkSignal } from '../../core/options.js';
import { checkRequest } from '../../core/request.js';
import type { Session } from '../../core/session.js';
import { hold } from './hold.js';
import { asViewError, claimOf, RULES } from './resource.js';

const binding = bind(ResourceControl, 'OS/390');

/** The checked side of the public `withLock`. The view exists on OS/390 alone, but a lock is of use on any node. */
export async function lock<T>(
  endpointOf: () => Endpoint,
  options: unknown,
  work: (signal: AbortSignal) => T | Promise<T>,
): Promise<T> {
  try {
    const { timeout, signal: given, ...fields } = isRecord(options) ? options : {};
    const signal = checkSignal(given);
    if (timeout !== undefined && !isDuration(timeout))
      throw new Fault(INVALID_OPERAND, 'timeout must be a number of milliseconds, from 0 up.');
    if (typeof work !== 'function')
      throw new Fault(INVALID_OPERAND, 'The third argument of withLock must be the function to run.');
    const rnameLength =
      fields.rnameLength ?? (typeof fields.rname === 'string' ? characterCount(trimBlanks(fields.rname)) : undefined);
    const request = { ...fields, rnameLength, function: 'ENQ-USE' };
    const { values } = checkRequest(binding, 'PROCESS', request, new Map(Object.entries(RULES)));
    const endpoint = endpointOf();
    const holdIn = (session: Session, isServiceReplaced: boolean): Promise<T> => {
      const claim = claimOf(values as unknown as ResourceControlEnqUseRequest, session.node);
      return hold(session, claim, { timeout, signal }, (held) =>
        isServiceReplaced ? betweenEnqAndDeq(endpoint, values, held.signal, work) : work(held.signal),
      );
    };
    return await endpoint.withLock({
      view: binding.view.name,
      request: values,
      timeout,
      signal,
      work,
      asViewError,
      holdIn,
    });
  } catch (error) {
    // What the work throws, and the reason of the caller's signal, pass as they are.
    throw error instanceof Fault ? asViewError(error) : error;
  }
}

/** Gives a service that replaces the built-in one its say, within the real lock. */
async function betweenEnqAndDeq<T>(
  endpoint: Endpoint,
  request: Record<string, unknown>,
  signal: AbortSignal,
  work: (signal: AbortSignal) => T | Promise<T>,
): Promise<T> {
  const options = checkOptions(binding, 'PROCESS', { select: [] });
  const perform = (name: 'ENQ-USE' | 'DEQ'): Promise<unknown> =>
    endpoint.process({ binding, request: { ...request, function: name }, options }).catch((error: unknown) => {
      throw asViewError(error);
    });

  await perform('ENQ-USE');
  let result: T;
  try {
    // The caller may have stopped waiting while the service was at work.
    signal.throwIfAborted();
    result = await work(signal);
  } catch (error) {
    await perform('DEQ').catch(() => undefined);
    throw error;
  }
  await perform('DEQ');
  return result;
}

function isDuration(value: unknown): value is number {
  return typeof value === 'number' && value >= 0;
}
