import { parseFormat } from '../../../runtime/core/format.js';
import { SYSTEMS } from '../../../runtime/core/system.js';
import { listed } from '../../../runtime/core/wording.js';
import type { Field, Requirement, System, Value, View } from '../model.js';
import type { Aspect, Doubt } from '../parse/findings.js';
import { selectorOf } from '../selector.js';
import type { Erratum } from './schema.js';

export function correctField(original: Field, erratum: Erratum, view: View, strays: readonly Field[]): Field {
  const { format, occurrences, descriptor, systems, role, bytes, open, functions, required, rename } = erratum;
  const selector = selectorOf(view)?.name ?? 'FUNCTION';
  const field = withDescription(
    original,
    strays.find(({ name }) => name === erratum.describedAs),
  );
  if (rename !== undefined) field.name = rename;
  if (format !== undefined) field.format = parseFormat(format) ?? field.format;
  if (occurrences !== undefined) field.occurrences = occurrences;
  if (descriptor !== undefined) field.descriptor = descriptor;
  if (systems) {
    field.values = field.values.map((it) =>
      it.systems.join() === field.systems.join() ? { ...it, systems: ordered(systems) } : it,
    );
    field.systems = ordered(systems);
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
    field.required = field.required.filter(
      ({ when }) =>
        when?.field !== selector ||
        when.except === true ||
        functions.length === 0 ||
        when.values.every((it) => functions.includes(it)),
    );
  }
  if (required !== undefined) field.required = requirements(required, selector);
  return field;
}

function withDescription(field: Field, stray: Field | undefined): Field {
  if (!stray) return { ...field };
  return {
    ...stray,
    ...field,
    description: stray.description,
    values: [
      ...field.values,
      ...stray.values.map((it) =>
        it.systems.join() === stray.systems.join() ? { ...it, systems: field.systems } : it,
      ),
    ],
    relevant: [...field.relevant, ...stray.relevant],
    required: [...field.required, ...stray.required],
  };
}

function correctValues(
  field: Field,
  { addValues = [], removeValues = [], patterns = {}, takes = {} }: Erratum,
): Value[] {
  const values = new Map(field.values.filter(({ value }) => !removeValues.includes(value)).map((it) => [it.value, it]));
  for (const { value, explanation = '', systems = field.systems } of addValues) {
    const known = values.get(value);
    const widened = known && known.systems.length > 0 && systems.length > 0 ? [...known.systems, ...systems] : [];
    values.set(
      value,
      known ? { ...known, systems: ordered(widened) } : { value, explanation, systems: ordered(systems) },
    );
  }
  const [patternOf, statementOf] = [new Map(Object.entries(patterns)), new Map(Object.entries(takes))];
  return [...values.values()].map((value) => {
    const [pattern, statement] = [patternOf.get(value.value), statementOf.get(value.value)];
    return { ...value, ...(pattern !== undefined && { pattern }), ...(statement && { statement }) };
  });
}

function requirements(required: NonNullable<Erratum['required']>, selector: string): Requirement[] {
  if (typeof required === 'boolean') return required ? [{}] : [];
  return required.map(({ functions, systems }) => ({
    ...(functions && { when: { field: selector, values: functions } }),
    ...(systems && { systems: ordered(systems) }),
  }));
}

function ordered(systems: readonly System[]): System[] {
  return SYSTEMS.filter((system) => systems.includes(system));
}

/** Says what an erratum refers to that the page does not have, if anything. */
export function missingTargets(
  field: Field,
  erratum: Erratum,
  view: View,
  strays: readonly Field[],
): string | undefined {
  const { describedAs, rename, addValues = [], removeValues = [], patterns = {}, takes = {} } = erratum;
  const stray = strays.find(({ name }) => name === describedAs);
  if (describedAs !== undefined && !stray) return `no description stands alone under the name ${describedAs}.`;
  if (view.fields.some(({ name }) => name === rename)) return `there already is a field ${rename ?? ''}.`;
  const known = new Set([...field.values, ...(stray?.values ?? []), ...addValues].map(({ value }) => value));
  const unknown = [...removeValues, ...Object.keys(patterns), ...Object.keys(takes)].filter(
    (value) => !known.has(value),
  );
  return unknown.length > 0 ? `the page lists no value ${listed(unknown, 'or')}.` : undefined;
}

const SETTLED_BY: Record<Aspect, (keyof Erratum)[]> = {
  format: ['format'],
  occurrences: ['occurrences'],
  descriptor: ['descriptor'],
  systems: ['systems'],
  default: ['default'],
  values: ['addValues', 'removeValues', 'open'],
  describedAs: [],
};

export function settles(erratum: Erratum, { field, aspect }: Doubt): boolean {
  if (aspect === 'describedAs') return erratum.describedAs === field;
  return erratum.field === field && SETTLED_BY[aspect].some((key) => erratum[key] !== undefined);
}
