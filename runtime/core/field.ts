import { valuesOf, type FieldDescriptor, type RequiredCase, type ValueDescriptor } from './descriptor.js';
import { domainOf, type Domain, type Value } from './domain.js';
import { kindOf, type Kind } from './format.js';
import type { System } from './system.js';
import { listed, quoted, suggestion } from './wording.js';

/** A field on one system, ready to check values: its format's domain, narrowed to its list of values if it has one. */
export interface Field extends Domain {
  readonly property: string;
  readonly name: string;
  readonly kind: Kind;
  /** How many values it holds at most, if it is a multiple field. */
  readonly occurrences: number | undefined;
  /** The values that it allows, if it allows only those. */
  readonly values: readonly string[] | undefined;
}

export function bindField(property: string, descriptor: FieldDescriptor, system: System): Field {
  const domain = domainOf(descriptor);
  const { name, occurrences } = descriptor;
  const field = { ...domain, property, name, kind: kindOf(descriptor), occurrences, values: undefined };
  const values = closedValues(descriptor, system);
  if (!values) return field;

  const plain = values.filter(({ pattern }) => pattern === undefined).map(({ value }) => value);
  const allowed = new Set(plain.map((value) => domain.normalize(field.kind === 'number' ? Number(value) : value)));
  const patterns = values.flatMap(({ pattern }) => (pattern === undefined ? [] : [patternExpression(pattern)]));
  const spellings = values.map(({ value, pattern }) => pattern ?? value);
  return {
    ...field,
    values: spellings,
    expected: listed(spellings.map(formatListedValue), 'or'),
    normalize(value) {
      const normalized = domain.normalize(value);
      if (normalized === domain.empty || allowed.has(normalized)) return normalized;
      return typeof normalized === 'string' && patterns.some((pattern) => pattern.test(normalized))
        ? normalized
        : undefined;
    },
  };
}

/** The values that a field is confined to on a system. Absent: anything that fits its format. */
export function closedValues(field: FieldDescriptor, system: System): ValueDescriptor[] | undefined {
  const values = valuesOf(field, system);
  const listable = ['text', 'number', 'decimal'].includes(kindOf(field));
  return listable && !field.open && values.length > 0 ? values : undefined;
}

/** Finds the placeholders in a value's pattern. The group is the number of digits, where that is fixed. */
export const PLACEHOLDER = /<(?:number|(\d+) digits)>/g;

function patternExpression(pattern: string): RegExp {
  const escaped = pattern.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  const source = escaped.replace(PLACEHOLDER, (_, count?: string) => (count ? `\\d{${count}}` : '\\d+'));
  return new RegExp(`^${source}$`);
}

/** A listed value as a message shows it. */
export function formatListedValue(value: string): string {
  if (value === '') return '<blank>';
  return value.includes(',') ? `"${value}"` : value;
}

/** Says why a field cannot hold a value. A password is never repeated. */
export function explainInvalidValue(field: Field, value: unknown): string {
  if (field.name.includes('PASSWORD')) return `${field.name} must be ${field.expected}.`;
  const hint = typeof value === 'string' && field.values ? suggestion(value, field.values) : '';
  return `${field.name} must be ${field.expected}, not ${quoted(value)}.${hint}`;
}

/** What a field holds: one value, or several if it is a multiple field. */
export type FieldValue = Value | readonly Value[];

/** Like `normalize`, but for the whole field: a multiple one holds an array. */
export function normalizeField(field: Field, value: unknown): FieldValue | undefined {
  if (field.occurrences === undefined) return field.normalize(value);
  if (!Array.isArray(value) || value.length > field.occurrences) return undefined;
  const items = Array.from(value, field.normalize);
  return items.every((item) => item !== undefined) ? items : undefined;
}

/** Says why `normalizeField` refused a value. */
export function explainInvalidField(field: Field, value: unknown): string {
  if (field.occurrences === undefined) return explainInvalidValue(field, value);
  if (!Array.isArray(value)) return `${field.name} is a multiple field. Give an array, even of one value.`;
  const items: readonly unknown[] = value;
  if (items.length > field.occurrences) {
    return `${field.name} holds at most ${field.occurrences} values, not ${items.length}.`;
  }
  const wrong = items.find((item) => field.normalize(item) === undefined);
  return explainInvalidValue(field, wrong);
}

const NO_VALUES: readonly Value[] = Object.freeze([]);

export function emptyOf(field: Field): FieldValue {
  return field.occurrences === undefined ? field.empty : NO_VALUES;
}

/** When a field is taken and required, in short phrases. For `esyctl describe` and the reference pages. */
export function rulesOf({ default: preset, functions, required = [], role }: FieldDescriptor): string[] {
  const cases = required === true ? [{}] : required;
  const rules: string[] = [];
  if (preset !== undefined) rules.push(`default ${formatListedValue(preset)}`);
  if (functions) rules.push(`for ${functions.join(', ')}`);
  rules.push(...cases.map(describeRequiredCase));
  if (role) rules.push(`${role} only`);
  return rules;
}

function describeRequiredCase({ functions, systems }: RequiredCase): string {
  let phrase = 'required';
  if (functions) phrase += ` for ${functions.join(', ')}`;
  if (systems) phrase += ` on ${listed(systems)}`;
  return phrase;
}
