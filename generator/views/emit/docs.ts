// What the templates for doc comments are given.
import type { ValueDescriptor } from '../../../runtime/core/descriptor.js';
import { printFormat, type Field, type Format, type System, type View } from '../model.js';

/** How a date and a time are written. */
const NOTATIONS: Partial<Record<Format['type'], string>> = { D: 'YYYY-MM-DD', T: 'YYYY-MM-DDTHH:MM:SS.t' };

export function viewData(view: View): object {
  const { name, file, task, order = '', systems, statements, errata } = view;
  return { name, file, task, order, systems, statements, errata };
}

/** `onlyOn` has the field's systems if some of the view's lack the field, and is empty otherwise. */
export function fieldData(field: Field, view: View, onlyOn: readonly System[]): object {
  const { name, description, remarks, occurrences, systems } = field;
  return {
    name,
    description,
    remarks: description.includes(remarks) ? '' : withFullStop(remarks),
    format: printFormat(field.format),
    notation: NOTATIONS[field.format.type] ?? '',
    occurrences: occurrences > 1 ? occurrences : 0,
    systems,
    onlyOn,
    default: defaultToMention(field),
    errata: view.errata.filter(({ target }) => target === name).map(({ reason }) => reason),
  };
}

function withFullStop(text: string): string {
  return text.replace(/[^.]$/, '$&.');
}

/** Gives a field's default, or `''` if it has none or its own text already speaks of one. */
function defaultToMention(field: Field): string {
  if (field.default === undefined) return '';
  const isMentioned = /\bdefault\b/i.test(`${field.remarks} ${field.description}`);
  if (isMentioned) return '';
  return field.default || 'blank';
}

export function valuesData(field: Field, values: readonly ValueDescriptor[], system: System | undefined): object {
  const explanations = new Map(field.values.map(({ value, explanation }) => [value, explanation]));
  const all = values.map(({ value }) => ({ value: value || 'blank', explanation: explanations.get(value) ?? '' }));
  return {
    name: field.name,
    system: system ?? '',
    open: field.open ?? false,
    values: all.filter(({ explanation }) => explanation !== ''),
  };
}
