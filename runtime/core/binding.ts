import { fieldsOf, type Statement, type ViewDescriptor } from './descriptor.js';
import { Fault, INVALID_OPERAND } from './error.js';
import { bindField, type Field } from './field.js';
import { getOrInsert } from './maps.js';
import { signaturesOf, type Signature } from './signature.js';
import type { System } from './system.js';
import { listed, quoted, suggestion } from './wording.js';

/** A view on one system, indexed so that checking a call is a few look-ups. */
export interface Binding {
  readonly view: ViewDescriptor;
  readonly system: System;
  readonly fields: ReadonlyMap<string, Field>;
  readonly selector: Field | undefined;
  /** The forms of each statement, by the selector's value. The key `undefined` stands for leaving the selector out. */
  readonly forms: Readonly<Record<Statement, ReadonlyMap<string | undefined, Form>>>;
}

/** A signature with its fields bound, by property. */
export type Form = ReadonlyMap<string, Operand>;

export interface Operand {
  readonly field: Field;
  readonly required: boolean;
  readonly literal: boolean;
}

const bindings = new WeakMap<ViewDescriptor, Partial<Record<System, Binding>>>();

/** Gives the binding of a view on a system. It is made once. */
export function bind(view: ViewDescriptor, system: System): Binding {
  const bySystem = getOrInsert(bindings, view, () => ({}));
  bySystem[system] ??= createBinding(view, system);
  return bySystem[system];
}

function createBinding(view: ViewDescriptor, system: System): Binding {
  const fields = new Map<string, Field>();
  for (const [property, descriptor] of fieldsOf(view, system))
    fields.set(property, bindField(property, descriptor, system));
  const selector = view.selector === undefined ? undefined : fields.get(view.selector);
  const forms = {
    FIND: createForms(signaturesOf(view, system, 'FIND'), fields, selector),
    PROCESS: createForms(signaturesOf(view, system, 'PROCESS'), fields, selector),
  };
  return { view, system, fields, selector, forms };
}

function createForms(
  signatures: readonly Signature[],
  fields: Binding['fields'],
  selector: Field | undefined,
): Map<string | undefined, Form> {
  const forms = new Map<string | undefined, Form>();
  for (const { selected, parameters } of signatures) {
    const form = new Map<string, Operand>();
    for (const { property, required, literal } of parameters) {
      const field = fields.get(property);
      if (field) form.set(property, { field, required, literal });
    }
    forms.set(selected, form);
    const isDefault = selector !== undefined && form.get(selector.property)?.required === false;
    if (isDefault) forms.set(undefined, form);
  }
  return forms;
}

/** The field behind a property that a caller named. */
export function fieldNamed({ view, system, fields }: Binding, property: string): Field {
  const field = fields.get(property);
  if (field) return field;
  const onOtherSystems = Object.hasOwn(view.fields, property) ? view.fields[property] : undefined;
  if (onOtherSystems) {
    const { name, systems = [] } = onOtherSystems;
    throw new Fault(INVALID_OPERAND, `${name} exists on ${listed(systems)} only, and this node runs ${system}.`);
  }
  const choosesNode = property === 'node' || property === 'nodeName';
  const hint = choosesNode ? ' Choose the node with the option node.' : suggestion(property, fields.keys());
  throw new Fault(INVALID_OPERAND, `There is no field ${quoted(property)}.${hint}`);
}
