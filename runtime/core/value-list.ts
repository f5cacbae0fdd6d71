import { valuesOf as listedValues, type View, type ViewTypes } from './descriptor.js';
import { kindOf } from './format.js';
import { chosenSystem, type CanonicalSystem, type SystemName } from './system.js';
import type { PropertyOf, RowOf, ValueOf } from './view-types.js';
import { quoted, suggestion } from './wording.js';

/**
 * The values that a page lists for a field, in its order, on one system or on any. The blank is left out, and so is a
 * placeholder such as a number of seconds.
 */
export function valuesOf<
  Types extends ViewTypes,
  P extends PropertyOf<RowOf<Types>>,
  Os extends SystemName = SystemName,
>(
  view: View<Types>,
  property: P,
  options?: { os?: Os | undefined },
): readonly Exclude<ValueOf<RowOf<Types, CanonicalSystem<Os>>, P>, ''>[];
export function valuesOf(view: View, property: string, { os }: { os?: unknown } = {}): readonly unknown[] {
  const field = Object.hasOwn(view.fields, property) ? view.fields[property] : undefined;
  if (!field) {
    const hint = suggestion(property, Object.keys(view.fields));
    throw new TypeError(`${view.name} has no property ${quoted(property)}.${hint}`);
  }
  const system = os === undefined ? undefined : chosenSystem(view, os);
  if (system && !(field.systems ?? view.systems).includes(system)) return [];
  const plain = listedValues(field, system).filter(({ value, pattern }) => value !== '' && pattern === undefined);
  return [...new Set(plain.map(({ value }) => (kindOf(field) === 'number' ? Number(value) : value)))];
}
