// What the templates for reference pages are given. All page text in it is already escaped for Markdown.
import { covers, type FieldDescriptor } from '../../../runtime/core/descriptor.js';
import { rulesOf } from '../../../runtime/core/field-rules.js';
import { printable } from '../../../runtime/core/wording.js';
import type { Field, System, Value, View } from '../model.js';
import type { DescriptorWithFields } from '../descriptor.js';
import type { IndexEntry } from './index-module.js';
import { viewIdentifier } from '../../code/names.js';

/**
 * What Markdown may take for markup: a special character anywhere, the start of a heading or a list (`#`, `-`, `1.`),
 * and the colon of `://`, which makes a link.
 */
const MARKUP = /[\\`*_[\]<>|~&{}$]|^[#+=-]|(?<=^\d{1,9})[.)]|:(?=\/\/)/g;

/** Makes text stay text in a table cell or a paragraph: no markup, no link, no HTML. */
function escaped(text: string): string {
  return printable(text).replace(MARKUP, '\\$&');
}

export function referenceData(view: View, { descriptor, fields }: DescriptorWithFields): object {
  const { systems } = descriptor;
  return {
    name: escaped(view.name),
    identifier: viewIdentifier(view.name),
    task: escaped(view.task),
    file: view.file,
    statements: view.statements,
    systems,
    fields: Object.entries(descriptor.fields).map(([property, field]) =>
      fieldRow(property, field, fields.get(property), systems),
    ),
    errors: descriptor.errors.map((error) => ({
      code: error.code,
      text: escaped(error.text),
      marks: checkMarks(error.systems, systems),
    })),
    errata: view.errata.map(({ target, reason }) => ({
      target: escaped(target || view.name),
      reason: escaped(reason),
    })),
  };
}

function fieldRow(
  property: string,
  field: FieldDescriptor,
  model: Field | undefined,
  columns: readonly System[],
): object {
  const { description = '', remarks = '', values = [] } = model ?? {};
  return {
    name: escaped(field.name),
    property,
    format: field.occurrences === undefined ? field.format : `${field.format} × ${field.occurrences}`,
    descriptor: field.descriptor ?? false,
    marks: checkMarks(field.systems, columns),
    description: escaped(description || remarks),
    rules: escaped(rulesOf(field).join('; ')),
    values: values.map((value) => valueRow(value, field, columns)),
  };
}

function valueRow(
  { value, pattern, explanation, systems, statement }: Value,
  field: FieldDescriptor,
  columns: readonly System[],
): object {
  const sentences = [explanation, statement && `Takes ${statement}.`].filter(Boolean);
  return {
    value: escaped(pattern ?? (value || '<blank>')),
    explanation: escaped(sentences.join(' ')),
    marks: checkMarks(systems.length > 0 ? systems : field.systems, columns),
  };
}

/** Gives a cell for each system's column, with a check mark where `systems` covers it. */
function checkMarks(systems: readonly System[] | undefined, columns: readonly System[]): string[] {
  return columns.map((system) => (covers(systems, system) ? '✓' : ''));
}

export function referenceIndexData(entries: readonly IndexEntry[]): object {
  return {
    views: entries.map(({ view, task, stem }) => ({ name: escaped(view), task: escaped(task), file: `${stem}.md` })),
  };
}
