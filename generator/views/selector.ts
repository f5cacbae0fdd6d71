import type { Condition, Field, View } from './model.js';

/**
 * The field whose value decides which other fields a call takes. That is FUNCTION. A view without one may have a
 * required field that plays the same part, which shows in the conditions that other fields put on it.
 */
export function selectorOf({ fields }: View): Field | undefined {
  const functionField = fields.find(({ name }) => name === 'FUNCTION');
  if (functionField) return hasPlainValues(functionField) ? functionField : undefined;
  const inConditions = new Set(fields.flatMap(conditionsOf).map(({ field }) => field));
  return fields.find((field) => inConditions.has(field.name) && hasPlainValues(field) && isAlwaysRequired(field));
}

/** Whether a field is one text with a closed list of values, none of them blank or a pattern. */
function hasPlainValues({ values, open, format, occurrences, bytes }: Field): boolean {
  const isText = format.type === 'A' && occurrences === 1 && !bytes;
  if (!isText || open || values.length === 0) return false;
  return values.every(({ pattern, value }) => pattern === undefined && value !== '');
}

export function isAlwaysRequired({ required }: Field): boolean {
  return required.some(({ when, systems, proviso }) => !when && !systems && proviso === undefined);
}

export function conditionsOf({ relevant, required }: Field): Condition[] {
  return [...relevant, ...required.flatMap(({ when }) => when ?? [])];
}

/** The selector's values that meet any of the conditions on it, in the selector's order. */
export function valuesMeeting(selector: Field, conditions: readonly Condition[]): string[] {
  const onSelector = conditions.filter(({ field }) => field === selector.name);
  return selector.values
    .map(({ value }) => value)
    .filter((value) => onSelector.some((condition) => meets(value, condition)));
}

/** Whether a condition names a value that the selector lacks. That may be a typing error, so it is not enforced. */
export function namesUnknownValue({ field, values }: Condition, selector: Field): boolean {
  return field === selector.name && values.some((named) => !selector.values.some(({ value }) => value === named));
}

function meets(value: string, { values, except }: Condition): boolean {
  return except ? !values.includes(value) : values.includes(value);
}
