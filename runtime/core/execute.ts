import type { Statement } from './descriptor.js';
import type { NodeCall } from './endpoint.js';
import { Fault, INTERNAL_ERROR } from './error.js';
import { checkRequest, offerInputRole, type CheckedRequest } from './request.js';
import { warnOfMisspeltFields, RowShaper, type Row } from './row.js';
import { fitToService } from './seam.js';
import { fail, OpenSearch } from './search.js';
import type { Service } from './service.js';
import { logOnce, type Session } from './session.js';

/** A call whose node is known. */
interface PreparedCall extends NodeCall {
  readonly session: Session;
}

export async function executeProcess(service: Service, call: PreparedCall): Promise<Row> {
  const { binding, session, options } = call;
  const values = checkInputs(service, call);
  if (!service.process) throw new Fault(INTERNAL_ERROR, 'Its service has no process handler. Add one to serve().');
  const served = await service.process(values, { session, fail });
  warnOfMisspeltFields(served, service, session);
  const shaper = new RowShaper(binding, service, session.node, values, 'PROCESS');
  return shaper.shape(served ?? {}, options.select);
}

/** Checks a call against the caller's module, and then against the service's view. */
function checkCall(service: Service, call: PreparedCall, statement: Statement): CheckedRequest {
  // The service may have taken a while to load.
  call.options.signal?.throwIfAborted();
  const checked = checkRequest(call.binding, statement, call.request, service.rules);
  return fitToService(service, call, statement, checked);
}

function checkInputs(service: Service, call: PreparedCall): Record<string, unknown> {
  const { guard } = service;
  const { session, request } = call;
  try {
    const { values } = checkCall(service, call, 'PROCESS');
    guard?.check(request as Record<string, unknown>);
    return values;
  } catch (error) {
    guard?.noteRefused(request, session);
    throw error;
  }
}

/**
 * Runs a search and gives its rows in batches, none of them empty. Ending early, at the limit or by the caller's wish,
 * also ends the service's iterator.
 */
export async function* executeFind(service: Service, call: PreparedCall): AsyncGenerator<Row[]> {
  const { binding, session, options } = call;
  const checked = checkCall(service, call, 'FIND');
  if (!service.find) throw new Fault(INTERNAL_ERROR, 'Its service has no find handler. Add one to serve().');
  let remaining = options.limit;
  if (remaining === 0) return;

  const search = new OpenSearch(session, service.view, checked, options);
  const shaper = new RowShaper(binding, service, session.node, checked.values, 'FIND');
  const delivery = await service.find(checked.values, search);
  // An array of rows is one batch, where it would otherwise be as many batches of one.
  for await (const delivered of Array.isArray(delivery) ? [delivery.flat()] : delivery) {
    options.signal?.throwIfAborted();
    const batch: readonly unknown[] = Array.isArray(delivered) ? delivered : [delivered];
    let rows: Row[] = [];
    const canPassUnchecked = search.vouched && search.filters.length === 0 && service.view === binding.view;
    if (canPassUnchecked) {
      rows = (batch.length > remaining ? batch.slice(0, remaining) : batch) as Row[];
    } else {
      warnOfMisspeltFields(batch[0], service, session);
      try {
        for (const served of batch) {
          if (!shaper.passes(served, search.filters)) continue;
          rows.push(shaper.shape(served, options.select));
          if (rows.length === remaining) break;
        }
      } catch (error) {
        if (rows.length > 0) yield rows;
        throw error;
      }
    }
    if (rows.length > 0) yield rows;
    remaining -= rows.length;
    if (remaining === 0) return;
  }
  for (const { name } of shaper.neverFilled()) {
    const cause = `every row was dropped, since the search tests ${name} and the service never fills it in.`;
    logOnce(session, `${binding.view.name}: ${cause} ${offerInputRole(binding.view, name)}`);
  }
}
