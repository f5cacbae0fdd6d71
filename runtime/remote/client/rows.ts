// Translates between a call and what goes over the wire. The far side knows the node under another id and name.
import { fieldNamed, type Binding } from '../../core/binding.js';
import { isRecord } from '../../core/criteria.js';
import type { NodeCall } from '../../core/endpoint.js';
import { Fault, INTERNAL_ERROR } from '../../core/error.js';
import { ownValue } from '../../core/request.js';
import { checkServed, nodeValue, REGENERATE, type Row } from '../../core/row.js';
import type { NodeLabel } from '../../core/session.js';
import { fromWire, toWire } from '../protocol.js';

const NODE_PROPERTIES = ['node', 'nodeName'];

/** The request without the choice of the node. Like a local node, it takes in the fields that the request inherits. */
export function requestToWire(binding: Binding, request: unknown): unknown {
  if (!isRecord(request)) return toWire(request);
  const isPlain = Object.getPrototypeOf(request) === Object.prototype;
  const inherited = isPlain
    ? []
    : [...binding.fields.keys()].map((property) => [property, ownValue(request, property)] as const);
  const wire = toWire(isPlain ? request : { ...request, ...Object.fromEntries(inherited) });
  if (!isRecord(wire)) return wire;
  for (const property of NODE_PROPERTIES) {
    // A view that lacks the field is refused here, since the far side would look for a node of that id.
    if (property in wire) wire[fieldNamed(binding, property).property] = undefined;
  }
  return wire;
}

/** The criteria on NODE and NODE-NAME hold for all rows or for none, so they are settled here. */
export function searchToWire({ options }: NodeCall, node: NodeLabel): { where: unknown; limit: number | undefined } {
  const where: Record<string, unknown> = {};
  let { limit } = options;
  for (const { field, test, criterion } of options.where) {
    const label = nodeValue(field, node);
    if (label === undefined) where[field.property] = criterion;
    else if (!test(label)) limit = 0;
  }
  return { where: options.where.length > 0 ? toWire(where) : undefined, limit: limit === Infinity ? undefined : limit };
}

/** Without `select`, the far side gives all fields that it has. */
export function selectToWire({ binding, options }: NodeCall): string[] | undefined {
  return options.select.length === binding.fields.size ? undefined : options.select.map(({ property }) => property);
}

/** Gives the function that checks a row against the caller's module, and relabels it. A row has a value for each of `fields`. */
export function rowReader({ options }: NodeCall, node: NodeLabel, fields: unknown): (values: unknown) => Row {
  const columns = options.select.map((field) => ({
    field,
    index: asList(fields).indexOf(field.property),
    label: nodeValue(field, node),
  }));
  let lastValues: readonly unknown[] | undefined;
  let last: Row = {};
  return (wire) => {
    const values = asList(wire);
    // Most values are those of the row before, and need no second check.
    for (const { field, index, label } of columns) {
      const value = index < 0 ? undefined : values[index];
      const isSame = lastValues !== undefined && (index < 0 || value === lastValues[index]);
      if (!isSame) last[field.property] = label ?? checkServed(field, fromWire(value), REGENERATE);
    }
    // V8 keeps an object that has grown field by field as a slow table, but not its copy.
    if (!lastValues) last = { ...last };
    lastValues = values;
    return { ...last };
  };
}

export function asList(value: unknown): readonly unknown[] {
  if (Array.isArray(value)) return value;
  throw new Fault(
    INTERNAL_ERROR,
    'The node gave something else in place of rows. Install the same release on both sides.',
  );
}
