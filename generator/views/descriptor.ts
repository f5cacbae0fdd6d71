// From the model to the descriptor: what the runtime needs, with all that can be inferred left out.
import type { FieldDescriptor, RequiredCase, ValueDescriptor, ViewDescriptor } from '../../runtime/core/descriptor.js';
import { printFormat } from '../../runtime/core/format.js';
import { SYSTEMS } from '../../runtime/core/system.js';
import { fitsFormat, isPlaceholder } from './listed-values.js';
import type { Field, System, Value, View } from './model.js';
import { conditionsOf, isAlwaysRequired, selectorOf, valuesMeeting } from './selector.js';
import { camelCase, Scope } from '../code/names.js';

export interface Described {
  descriptor: ViewDescriptor;
  /** The model's fields, by property. */
  fields: Map<string, Field>;
}

export function describe(view: View): Described {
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
      [...fields].map(([property, field]) => [property, describeField(field, systems, selector)]),
    ),
    errors: view.errors.map(({ code, text, systems: own }) => ({ code, text, ...narrower(own, systems) })),
  };
  return { descriptor, fields };
}

function describeField(field: Field, all: readonly System[], selector: Field | undefined): FieldDescriptor {
  const { name, occurrences, descriptor, role, bytes, values } = field;
  const systems = field.systems.length > 0 ? field.systems : all;
  const isOpen =
    field.open ??
    values.some(({ value, pattern }) => pattern === undefined && (isPlaceholder(value) || !fitsFormat(field, value)));
  const required = isAlwaysRequired(field) || requiredCases(field, systems, selector);
  return {
    name,
    format: printFormat(field.format),
    ...(occurrences > 1 && { occurrences }),
    ...(descriptor && { descriptor }),
    ...narrower(systems, all),
    ...(role && { role }),
    ...(bytes && { bytes }),
    ...(values.length > 0 && { values: values.map((value) => describeValue(value, systems)) }),
    ...(isOpen && values.length > 0 && { open: true }),
    ...(field.default !== undefined && { default: field.default }),
    ...(selector && field !== selector && functionsOf(field, selector)),
    ...((required === true || required.length > 0) && { required }),
  };
}

function describeValue(
  { value, systems, pattern, statement }: Value,
  all: readonly System[],
): string | ValueDescriptor {
  const more = {
    ...narrower(systems, all),
    ...(pattern !== undefined && { pattern }),
    ...(statement && { statement }),
  };
  return Object.keys(more).length > 0 ? { value, ...more } : value;
}

/** A field is tied only if the page says for which functions it is relevant. Those that require it then count too. */
function functionsOf(field: Field, selector: Field): { functions?: string[] } {
  if (valuesMeeting(selector, field.relevant).length === 0) return {};
  const functions = valuesMeeting(selector, conditionsOf(field));
  return functions.length < selector.values.length ? { functions } : {};
}

/** Conditions on other fields than the selector, and provisos, are left to the service. */
function requiredCases({ required }: Field, all: readonly System[], selector: Field | undefined): RequiredCase[] {
  const cases = required.flatMap(({ when, systems = [], proviso }): RequiredCase[] => {
    if (proviso !== undefined) return [];
    if (!when) return [narrower(systems, all)];
    const functions = selector ? valuesMeeting(selector, [when]) : [];
    return functions.length > 0 ? [{ functions, ...narrower(systems, all) }] : [];
  });
  return [...new Map(cases.map((it) => [JSON.stringify(it), it])).values()];
}

function narrower(systems: readonly System[], all: readonly System[]): { systems?: readonly System[] } {
  return systems.length === 0 || all.every((system) => systems.includes(system)) ? {} : { systems };
}
