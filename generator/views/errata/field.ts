import { parseFormat } from '../../../runtime/core/format.js';
import { SYSTEMS } from '../../../runtime/core/system.js';
import { listed } from '../../../runtime/core/wording.js';
import type { Field, Requirement, System, Value, View } from '../model.js';
import type { Aspect, CorrectableWarning } from '../parse/correctable-warning.js';
import { selectorOf } from '../selector.js';
import type { Erratum } from './schema.js';

/** Applies an erratum to a copy of a field. `unlistedFields` are the page's descriptions that match no row of a field table. */
export function correctField(original: Field, erratum: Erratum, view: View, unlistedFields: readonly Field[]): Field {
  const { format, occurrences, descriptor, systems, role, bytes, open, functions, required, rename } = erratum;
  const selector = selectorOf(view)?.name ?? 'FUNCTION';
  const unlisted = unlistedFields.find(({ name }) => name === erratum.describedAs);
  const field = unlisted ? mergeDescription(original, unlisted) : { ...original };
  if (rename !== undefined) field.name = rename;
  if (format !== undefined) field.format = parseFormat(format) ?? field.format;
  if (occurrences !== undefined) field.occurrences = occurrences;
  if (descriptor !== undefined) field.descriptor = descriptor;
  if (systems) {
    field.values = moveValues(field, inSystemOrder(systems));
    field.systems = inSystemOrder(systems);
  }
  if (role) field.role = role;
  if (bytes) field.bytes = bytes;
  if (open === true) field.open = open;
  if (open === false) delete field.open;
  if (typeof erratum.default === 'string') field.default = erratum.default;
  if (erratum.default === null) delete field.default;
  field.values = correctValues(field, erratum);
  if (functions) {
    field.relevant = functions.length > 0 ? [{ field: selector, values: functions }] : [];
    // A requirement also ties a field to its functions, so one that names others must go.
    field.required = field.required.filter((requirement) => !namesOtherFunctions(requirement, selector, functions));
  }
  if (required !== undefined) field.required = toRequirements(required, selector);
  return field;
}

/** The field that an erratum with `add` starts from. It has the page's description of that name, if there is one. */
export function newField(name: string, { systems }: View, unlistedFields: readonly Field[]): Field {
  const described = unlistedFields.find((field) => field.name === name);
  // The erratum itself gives the format.
  const size = { format: { type: 'A', length: 1 }, occurrences: 1 } as const;
  const noRules = { remarks: '', description: '', values: [], relevant: [], required: [] };
  return described ?? { name, ...size, descriptor: false, systems, ...noRules };
}

/** Whether a requirement names a function that is not among `functions`. An empty list stands for all. */
function namesOtherFunctions({ when }: Requirement, selector: string, functions: readonly string[]): boolean {
  if (functions.length === 0 || when?.field !== selector || when.except) return false;
  return when.values.some((value) => !functions.includes(value));
}

/** Gives a field's values, of which those that exist wherever the field does are moved to other systems. */
function moveValues(field: Field, systems: System[]): Value[] {
  const fieldSystems = field.systems.join();
  return field.values.map((value) => (value.systems.join() === fieldSystems ? { ...value, systems } : value));
}

/** Joins a field with the description that the page gives under another name. */
function mergeDescription(field: Field, unlisted: Field): Field {
  return {
    ...unlisted,
    ...field,
    description: unlisted.description,
    values: [...field.values, ...moveValues(unlisted, field.systems)],
    relevant: [...field.relevant, ...unlisted.relevant],
    required: [...field.required, ...unlisted.required],
  };
}

function correctValues(
  field: Field,
  { addValues = [], removeValues = [], patterns = {}, takes = {} }: Erratum,
): Value[] {
  const kept = field.values.filter(({ value }) => !removeValues.includes(value));
  const values = new Map(kept.map((it) => [it.value, it]));
  for (const { value, explanation = '', systems = field.systems } of addValues) {
    const known = values.get(value);
    if (known) values.set(value, { ...known, systems: uniteSystems(known.systems, systems) });
    else values.set(value, { value, explanation, systems: inSystemOrder(systems) });
  }
  const patternByValue = new Map(Object.entries(patterns));
  const statementByValue = new Map(Object.entries(takes));
  return [...values.values()].map((value) => {
    const pattern = patternByValue.get(value.value);
    const statement = statementByValue.get(value.value);
    return { ...value, ...(pattern !== undefined && { pattern }), ...(statement && { statement }) };
  });
}

/** Unites two lists of systems. An empty list sets no limit, so the union with it is empty too. */
function uniteSystems(first: readonly System[], second: readonly System[]): System[] {
  if (first.length === 0 || second.length === 0) return [];
  return inSystemOrder([...first, ...second]);
}

function toRequirements(required: NonNullable<Erratum['required']>, selector: string): Requirement[] {
  if (typeof required === 'boolean') return required ? [{}] : [];
  return required.map(({ functions, systems }) => ({
    ...(functions && { when: { field: selector, values: functions } }),
    ...(systems && { systems: inSystemOrder(systems) }),
  }));
}

export function inSystemOrder(systems: readonly System[]): System[] {
  return SYSTEMS.filter((system) => systems.includes(system));
}

/** Says what an erratum refers to that the page does not have, if anything. */
export function explainFieldMismatch(
  field: Field,
  erratum: Erratum,
  view: View,
  unlistedFields: readonly Field[],
): string | undefined {
  const { describedAs, rename, addValues = [], removeValues = [], patterns = {}, takes = {} } = erratum;
  const unlisted = unlistedFields.find(({ name }) => name === describedAs);
  if (describedAs !== undefined && !unlisted) return `no description stands alone under the name ${describedAs}.`;
  if (view.fields.some(({ name }) => name === rename)) return `there already is a field ${rename ?? ''}.`;
  const known = new Set([...field.values, ...(unlisted?.values ?? []), ...addValues].map(({ value }) => value));
  const mentioned = [...removeValues, ...Object.keys(patterns), ...Object.keys(takes)];
  const unknown = mentioned.filter((value) => !known.has(value));
  return unknown.length > 0 ? `the page lists no value ${listed(unknown, 'or')}.` : undefined;
}

/** For each thing that a page can leave in doubt, the keys of an erratum that decide it. */
export const SETTLED_BY: Record<Aspect, (keyof Erratum)[]> = {
  format: ['format'],
  occurrences: ['occurrences'],
  descriptor: ['descriptor'],
  systems: ['systems'],
  default: ['default'],
  values: ['addValues', 'removeValues', 'open'],
  required: ['required'],
  functions: ['functions', 'systems'],
  role: ['role'],
  input: ['role', 'descriptor'],
  statements: ['statements'],
  describedAs: [],
  ignore: [],
};

/** Whether an erratum decides what the page left in doubt. */
export function settles(erratum: Erratum, { field, aspect, text = '' }: CorrectableWarning): boolean {
  if (aspect === 'describedAs')
    return erratum.describedAs === field || (erratum.add === true && erratum.field === field);
  if (aspect === 'ignore') return erratum.ignore?.some((start) => text.startsWith(start)) ?? false;
  return (erratum.field ?? '') === field && SETTLED_BY[aspect].some((key) => erratum[key] !== undefined);
}
