// Checks that need the whole view. They run after the errata, so that an erratum can mend what they would find.
import { kindOf, printFormat, type Kind } from '../../../runtime/core/format.js';
import { listed, quoted, suggestion } from '../../../runtime/core/wording.js';
import { diagnostic, type Diagnostic, type Place } from '../../read/diagnostic.js';
import { fitsFormat, holdsDefault } from '../listed-values.js';
import type { Condition, Field, View } from '../model.js';
import type { ParsedView } from '../parse/index.js';
import { selectorOf } from '../selector.js';

export function checkView({ view, at, places, correctableWarnings }: ParsedView): Diagnostic[] {
  const selector = selectorOf(view);
  const diagnostics = view.fields.flatMap((field) => checkField(field, view, selector, places.get(field.name) ?? at));
  return [...correctableWarnings.map(({ warning }) => warning), ...diagnostics];
}

const REMEDY = 'Mend the page, or settle it in errata.json.';
const MAX_VALUES_SHOWN = 5;

function checkField(field: Field, view: View, selector: Field | undefined, at: Place): Diagnostic[] {
  const enforced = field.required.filter(({ proviso }) => proviso === undefined).flatMap(({ when }) => when ?? []);
  const unenforced = field.required.filter(({ proviso }) => proviso !== undefined).flatMap(({ when }) => when ?? []);
  const warnings = [
    ...checkValueFormats(field),
    ...checkRuntimeField(field),
    ...checkValueSystems(field),
    ...checkDefault(field),
    ...checkValueStatements(field, view),
    ...checkFunctions(field, [...field.relevant, ...enforced], selector).map(
      (it) => `${it} That rule restricts nothing.`,
    ),
  ];
  // A requirement that is not enforced does less harm when it is wrong.
  const notes = checkFunctions(field, unenforced, selector);
  return [
    ...warnings.map((message) => diagnostic('warning', at, `${message} ${REMEDY}`)),
    ...notes.map((message) => diagnostic('note', at, `${message} ${REMEDY}`)),
  ];
}

function checkValueFormats(field: Field): string[] {
  const misfits = field.values.filter(({ value, pattern }) => pattern === undefined && !fitsFormat(field, value));
  if (misfits.length === 0) return [];
  const shown = listed(misfits.slice(0, MAX_VALUES_SHOWN).map(({ value }) => quoted(value)));
  return [
    `${field.name} is ${printFormat(field.format)}, which cannot hold ${shown}; taking any value. The list may belong to another field.`,
  ];
}

/** The runtime fills these fields itself, with a number or with text. */
const RUNTIME_FIELDS: Partial<Record<string, Kind>> = {
  NODE: 'number',
  'NODE-NAME': 'text',
  'ERROR-CODE': 'number',
  'ERROR-TEXT': 'text',
};

function checkRuntimeField({ name, format, occurrences }: Field): string[] {
  const needed = RUNTIME_FIELDS[name];
  if (needed === undefined || (occurrences === 1 && kindOf({ name, format: printFormat(format) }) === needed))
    return [];
  const what = needed === 'number' ? 'one number' : 'one text';
  return [
    `${name} is ${printFormat(format)}, but the runtime uses this name for ${what} of its own. Give it such a format, or another name.`,
  ];
}

function checkValueSystems({ name, values, systems }: Field): string[] {
  if (systems.length === 0) return [];
  const valueSystems = new Set(values.flatMap((value) => value.systems));
  const withoutField = [...valueSystems].filter((system) => !systems.includes(system));
  if (withoutField.length === 0) return [];
  return [`${name} has values for ${listed(withoutField)}, where the field does not exist.`];
}

function checkDefault(field: Field): string[] {
  if (field.default !== undefined && !holdsDefault(field)) {
    return [
      `${field.name} is ${printFormat(field.format)}, which cannot hold its default ${quoted(field.default)}; using none.`,
    ];
  }
  const takesAnyValue = field.values.length === 0 || field.open === true;
  if (field.default === undefined || takesAnyValue) return [];
  const mayBeListed = field.values.some(({ value, pattern }) => value === field.default || pattern !== undefined);
  return mayBeListed ? [] : [`The default of ${field.name}, ${quoted(field.default)}, is none of its values.`];
}

function checkValueStatements({ name, values }: Field, view: View): string[] {
  const misfit = values.find(({ statement }) => statement && !view.statements.includes(statement));
  return misfit ? [`${name} ${misfit.value} takes ${misfit.statement ?? ''}, which the view does not.`] : [];
}

/** Checks that a field's conditions name only functions that the view has. */
function checkFunctions({ name }: Field, conditions: readonly Condition[], selector: Field | undefined): string[] {
  if (!selector || conditions.length === 0) return [];
  const known = new Set(selector.values.map(({ value }) => value));
  const named = conditions.flatMap(({ field, values }) => (field === selector.name ? values : []));
  return [...new Set(named)]
    .filter((value) => !known.has(value))
    .map(
      (value) => `${name} names ${selector.name} ${value}, which the view does not have.${suggestion(value, known)}`,
    );
}
