import { bind, fieldNamed, type Binding } from '../core/binding.js';
import { isRecord } from '../core/criteria.js';
import type { View, ViewDescriptor, ViewTypes } from '../core/descriptor.js';
import { Fault, INVALID_OPERAND, toViewError } from '../core/error.js';
import { emptyOf, explainInvalidField, normalizeField } from '../core/field.js';
import { nodeValue, type Row } from '../core/row.js';
import { chosenSystem, type CanonicalSystem, type SystemName } from '../core/system.js';
import type { DefaultSystem, RowOf } from '../core/view-types.js';
import { listed, quoted } from '../core/wording.js';

type Optional<Fields> = { [P in keyof Fields]?: Fields[P] | undefined };
type NameOf<S> = { [Name in SystemName]: CanonicalSystem<Name> extends S ? Name : never }[SystemName];

/**
 * Makes a whole, valid row, for a fake service or an expected result. A field that is left out is empty, but NODE and
 * NODE-NAME are those of the default node. `os` is OS/390 by default, or the first system of a view that lacks it.
 *
 * @throws {ViewError} with 750 if the row has no such field, or the field cannot hold the value.
 */
export function makeRow<Types extends ViewTypes, Os extends SystemName = DefaultSystem<Types>>(
  view: View<Types>,
  fields?: NoInfer<Optional<RowOf<Types, CanonicalSystem<Os>>>>,
  options?: { os?: (Os & NameOf<keyof Types['systems']>) | undefined },
): RowOf<Types, CanonicalSystem<Os>>;
export function makeRow(view: ViewDescriptor, fields: unknown = {}, { os }: { os?: unknown } = {}): unknown {
  const system = chosenSystem(view, os);
  try {
    if (!view.systems.includes(system))
      throw new Fault(INVALID_OPERAND, `os must be ${listed(view.systems, 'or')} for this view, not ${quoted(os)}.`);
    return fillRow(bind(view, system), fields);
  } catch (error) {
    throw toViewError(error, view, system);
  }
}

function fillRow(binding: Binding, given: unknown): Row {
  if (!isRecord(given)) throw new Fault(INVALID_OPERAND, `Give an object of fields, not ${quoted(given)}.`);
  const node = { id: 148, name: 'NODE148', os: binding.system };
  const row: Row = {};
  for (const [property, field] of binding.fields)
    row[property] = normalizeField(field, nodeValue(field, node)) ?? emptyOf(field);
  for (const [property, value] of Object.entries(given)) {
    const field = fieldNamed(binding, property);
    if (value === undefined) continue;
    row[property] = normalizeField(field, value);
    if (row[property] === undefined) throw new Fault(INVALID_OPERAND, explainInvalidField(field, value));
  }
  return row;
}
