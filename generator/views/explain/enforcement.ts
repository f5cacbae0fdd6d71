// A sentence may be understood word for word and still bind no call. This says why, from the finished view.
import type { FieldDescriptor } from '../../../runtime/core/descriptor.js';
import type { Condition, Field, System } from '../model.js';
import type { Clause } from '../prose/clause.js';
import { namesUnknownValue } from '../selector.js';

/** A field as it is in the end. */
export interface FinishedField {
  field: Field;
  descriptor: FieldDescriptor;
  selector: Field | undefined;
}

/** Why nothing enforces a clause, if nothing does. `label` are the systems that its sentence stands under. */
export function whyUnenforced(clause: Clause, label: readonly System[], finished: FinishedField): string | undefined {
  switch (clause.kind) {
    case 'required':
      return clause.when && whyLeftToService(clause.when, finished.selector);
    case 'relevant':
      return clause.when && whyTakenAnyhow(clause.when, clause.systems ?? label, finished);
    case 'values':
      return clause.values.length > 0 ? whyValuesUnenforced(finished) : undefined;
    case 'default':
      if (finished.descriptor.default !== undefined) return undefined;
      return label.length > 0 ? 'it holds on some systems only' : 'the field is left with no default';
    default:
      return undefined;
  }
}

export function whyValuesUnenforced({ descriptor }: FinishedField): string | undefined {
  return descriptor.open ? 'the list is open' : undefined;
}

function whyLeftToService(when: Condition, selector: Field | undefined): string | undefined {
  if (when.field === selector?.name) {
    return namesUnknownValue(when, selector) ? `it names a value that ${when.field} does not list` : undefined;
  }
  if (when.field === 'FUNCTION') return 'FUNCTION has no closed list of values';
  return `a condition on ${when.field} is left to the service`;
}

function whyTakenAnyhow(
  when: Condition,
  systems: readonly System[],
  { field, descriptor, selector }: FinishedField,
): string | undefined {
  const cause = whyLeftToService(when, selector);
  if (cause !== undefined || descriptor.functions) return cause;
  if (field.relevant.some((other) => whyLeftToService(other, selector) !== undefined)) {
    return 'another sentence adds cases that are left to the service';
  }
  return systems.length > 0 && field.relevant.length === 0 ? 'it holds on some systems only' : undefined;
}
