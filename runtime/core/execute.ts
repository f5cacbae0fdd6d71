import type { Binding } from './binding.js';
import { Fault, INTERNAL_ERROR } from './error.js';
import type { CheckedOptions } from './options.js';
import { checkRequest } from './request.js';
import { reportStrays, RowShaper, type Row } from './row.js';
import { fail, OpenSearch } from './search.js';
import type { Delivery, Service } from './service.js';
import type { Session } from './session.js';

/** A call whose node is known. */
export interface Dispatch {
  readonly binding: Binding;
  readonly session: Session;
  readonly request: unknown;
  readonly options: CheckedOptions;
}

export async function executeProcess(service: Service, call: Dispatch): Promise<Row> {
  const { binding, session, options } = call;
  const values = checkInputs(service, call);
  if (!service.process) throw new Fault(INTERNAL_ERROR, 'Its service has no process handler. Add one to serve().');
  const served = await service.process(values, { session, fail });
  reportStrays(served, service, session);
  return new RowShaper(binding, service, session.node, values).shape(served ?? {}, options.select);
}

function checkInputs({ rules, guard }: Service, { binding, session, request }: Dispatch): Record<string, unknown> {
  try {
    const { values } = checkRequest(binding, 'PROCESS', request, rules);
    guard?.check(request as Record<string, unknown>);
    return values;
  } catch (error) {
    guard?.noteRefused(request, session);
    throw error;
  }
}

/** Gives no empty batch. Ending early, at the limit or by the caller's wish, also ends the service's iterator. */
export async function* executeFind(
  service: Service,
  { binding, session, request, options }: Dispatch,
): AsyncGenerator<Row[]> {
  const checked = checkRequest(binding, 'FIND', request, service.rules);
  if (!service.find) throw new Fault(INTERNAL_ERROR, 'Its service has no find handler. Add one to serve().');
  let wanted = options.limit;
  if (wanted === 0) return;

  const search = new OpenSearch(session, checked, options);
  const shaper = new RowShaper(binding, service, session.node, checked.values);
  for await (const delivered of inBatches(await service.find(checked.values, search))) {
    const batch: readonly unknown[] = Array.isArray(delivered) ? delivered : [delivered];
    let rows: Row[] = [];
    if (search.vouched && search.filters.length === 0 && service.view === binding.view) {
      rows = (batch.length > wanted ? batch.slice(0, wanted) : batch) as Row[];
    } else {
      reportStrays(batch[0], service, session);
      try {
        for (const served of batch) {
          if (shaper.passes(served, search.filters) && rows.push(shaper.shape(served, options.select)) === wanted)
            break;
        }
      } catch (error) {
        if (rows.length > 0) yield rows;
        throw error;
      }
    }
    if (rows.length > 0) yield rows;
    if ((wanted -= rows.length) === 0) return;
  }
}

/** An array of rows is one batch, not as many batches of one. */
function inBatches(delivery: Delivery<object>): Delivery<object> {
  return Array.isArray(delivery) ? [delivery.flat()] : delivery;
}
