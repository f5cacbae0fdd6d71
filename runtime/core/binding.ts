import { fieldsOf, type Statement, type ViewDescriptor } from './descriptor.js';
import { Fault, INVALID_OPERAND } from './error.js';
import { bindField, type Field } from './field.js';
import { signaturesOf } from './signature.js';
import type { System } from './system.js';
import { listed, quoted, suggestion } from './wording.js';

/** A view on one system, indexed so that checking a call is a few look-ups. */
export interface Binding {
  readonly view: ViewDescriptor;
  readonly system: System;
  readonly fields: ReadonlyMap<string, Field>;
  readonly selector: Field | undefined;
  /** By the selector's value; `undefined` stands for leaving it out. */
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

export function bind(view: ViewDescriptor, system: System): Binding {
  let known = bindings.get(view);
  if (!known) bindings.set(view, (known = {}));
  return (known[system] ??= createBinding(view, system));
}

function createBinding(view: ViewDescriptor, system: System): Binding {
  const fields = new Map(fieldsOf(view, system).map(([property, it]) => [property, bindField(property, it, system)]));
  const selector = view.selector === undefined ? undefined : fields.get(view.selector);
  const formsOf = (statement: Statement): Map<string | undefined, Form> => {
    const forms = new Map<string | undefined, Form>();
    for (const { selected, parameters } of signaturesOf(view, system, statement)) {
      const form = new Map<string, Operand>();
      for (const { property, required, literal } of parameters) {
        const field = fields.get(property);
        if (field) form.set(property, { field, required, literal });
      }
      forms.set(selected, form);
      if (selector && form.get(selector.property)?.required === false) forms.set(undefined, form);
    }
    return forms;
  };
  return { view, system, fields, selector, forms: { FIND: formsOf('FIND'), PROCESS: formsOf('PROCESS') } };
}

/** The field behind a property that a caller named. */
export function fieldNamed({ view, system, fields }: Binding, property: string): Field {
  const field = fields.get(property);
  if (field) return field;
  const elsewhere = Object.hasOwn(view.fields, property) ? view.fields[property] : undefined;
  throw new Fault(
    INVALID_OPERAND,
    elsewhere
      ? `${elsewhere.name} exists on ${listed(elsewhere.systems ?? [])} only, and this node runs ${system}.`
      : `There is no field ${quoted(property)}.${suggestion(property, fields.keys())}`,
  );
}
