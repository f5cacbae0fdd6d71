// Makes a view's descriptor from its model. A descriptor is what the runtime needs, less all that it can infer.
import type { FieldDescriptor, RequiredCase, ValueDescriptor, ViewDescriptor } from '../../runtime/core/descriptor.js';
import { SYSTEMS } from '../../runtime/core/system.js';
import { fitsFormat, isPlaceholder } from './listed-values.js';
import { printFormat, type Condition, type Field, type System, type Value, type View } from './model.js';
import { conditionsOf, isAlwaysRequired, namesUnknownValue, selectorOf, valuesMeeting } from './selector.js';
import { camelCase, Scope } from '../code/names.js';

/** A view's descriptor, and the way back from its properties to the model. */
export interface DescriptorWithFields {
  descriptor: ViewDescriptor;
  /** The model's fields, by property. */
  fields: Map<string, Field>;
}

export function toDescriptor(view: View): DescriptorWithFields {
  const scope = new Scope();
  const fields = new Map(view.fields.map((field) => [scope.claim(camelCase(field.name)), field]));
  const systems = view.systems.length > 0 ? view.systems : [...SYSTEMS];
  const selector = selectorOf(view);
  const selectorProperty = [...fields].find(([, field]) => field === selector)?.[0];
  const descriptor: ViewDescriptor = {
    name: view.name,
    file: view.file,
    systems,
    statements: view.statements,
    ...(selectorProperty !== undefined && { selector: selectorProperty }),
    fields: Object.fromEntries(
      [...fields].map(([property, field]) => [property, toFieldDescriptor(field, systems, selector)]),
    ),
    errors: view.errors.map(({ code, text, systems: own }) => ({ code, text, ...systemsIfFewer(own, systems) })),
  };
  return { descriptor, fields };
}

function toFieldDescriptor(field: Field, viewSystems: readonly System[], selector: Field | undefined): FieldDescriptor {
  const { name, occurrences, descriptor, role, bytes, values } = field;
  const systems = field.systems.length > 0 ? field.systems : viewSystems;
  const isOpen = field.open ?? values.some((value) => opensList(field, value));
  const required = isAlwaysRequired(field) || requiredCases(field, systems, selector);
  return {
    name,
    format: printFormat(field.format),
    ...(occurrences > 1 && { occurrences }),
    ...(occurrences > 1 && field.periodic && { periodic: true }),
    ...(descriptor && { descriptor }),
    ...systemsIfFewer(systems, viewSystems),
    ...(role && { role }),
    ...(bytes && { bytes }),
    ...(values.length > 0 && { values: values.map((value) => toValueDescriptor(value, systems)) }),
    ...(isOpen && values.length > 0 && { open: true }),
    ...(field.default !== undefined && { default: field.default }),
    ...(selector && field !== selector && functionsIfFewer(field, selector)),
    ...((required === true || required.length > 0) && { required }),
  };
}

/** Whether a listed value shows that the list cannot be enforced: it stands for many, or does not fit the format. */
function opensList(field: Field, { value, pattern }: Value): boolean {
  if (pattern !== undefined) return false;
  return isPlaceholder(value) || !fitsFormat(field, value);
}

function toValueDescriptor(
  { value, systems, pattern, statement }: Value,
  all: readonly System[],
): string | ValueDescriptor {
  const details = {
    ...systemsIfFewer(systems, all),
    ...(pattern !== undefined && { pattern }),
    ...(statement && { statement }),
  };
  return Object.keys(details).length > 0 ? { value, ...details } : value;
}

/**
 * Lists the functions that take a field, unless all do. A field is limited only if the page says for which functions it
 * is relevant. The functions that require it then count too.
 */
function functionsIfFewer(field: Field, selector: Field): { functions?: string[] } {
  // A condition on another field may hold for any function.
  const isUncertain = (it: Condition): boolean => it.field !== selector.name || namesUnknownValue(it, selector);
  if (valuesMeeting(selector, field.relevant).length === 0 || field.relevant.some(isUncertain)) return {};
  const functions = valuesMeeting(selector, conditionsOf(field));
  return functions.length < selector.values.length ? { functions } : {};
}

/** Lists the cases in which a field must be given. Provisos and conditions on other fields are left to the service. */
function requiredCases({ required }: Field, all: readonly System[], selector: Field | undefined): RequiredCase[] {
  const cases = required.flatMap(({ when, systems = [], proviso }): RequiredCase[] => {
    if (proviso !== undefined) return [];
    if (!when) return [systemsIfFewer(systems, all)];
    const functions = selector && !namesUnknownValue(when, selector) ? valuesMeeting(selector, [when]) : [];
    return functions.length > 0 ? [{ functions, ...systemsIfFewer(systems, all) }] : [];
  });
  const distinct = new Map(cases.map((it) => [JSON.stringify(it), it]));
  return [...distinct.values()];
}

/** Gives the property `systems`, unless it would name none or all. */
function systemsIfFewer(systems: readonly System[], all: readonly System[]): { systems?: readonly System[] } {
  const isEverywhere = systems.length === 0 || all.every((system) => systems.includes(system));
  return isEverywhere ? {} : { systems };
}
