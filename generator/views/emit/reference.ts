// What the templates for reference pages are given. All page text in it is already escaped for Markdown.
import { covers, type FieldDescriptor } from '../../../runtime/core/descriptor.js';
import { rulesOf } from '../../../runtime/core/field.js';
import { escapeMarkdown } from '../../code/markdown.js';
import type { Field, System, Value, View } from '../model.js';
import type { DescriptorWithFields } from '../descriptor.js';
import type { IndexEntry } from './index-module.js';
import { viewIdentifier } from '../../code/names.js';

export function referenceData(view: View, { descriptor, fields }: DescriptorWithFields): object {
  const { systems } = descriptor;
  return {
    name: escapeMarkdown(view.name),
    identifier: viewIdentifier(view.name),
    task: escapeMarkdown(view.task),
    file: view.file,
    statements: view.statements,
    systems,
    fields: Object.entries(descriptor.fields).map(([property, field]) =>
      fieldRow(property, field, fields.get(property), systems),
    ),
    errors: descriptor.errors.map((error) => ({
      code: error.code,
      text: escapeMarkdown(error.text),
      marks: checkMarks(error.systems, systems),
    })),
    errata: view.errata.map(({ target, reason }) => ({
      target: escapeMarkdown(target || view.name),
      reason: escapeMarkdown(reason),
    })),
  };
}

function fieldRow(
  property: string,
  field: FieldDescriptor,
  model: Field | undefined,
  columns: readonly System[],
): object {
  const { description = '', remarks = '', values = [], deprecated = '' } = model ?? {};
  const text = description || remarks;
  return {
    name: escapeMarkdown(field.name),
    property,
    format: field.occurrences === undefined ? field.format : `${field.format} × ${field.occurrences}`,
    descriptor: field.descriptor ?? false,
    marks: checkMarks(field.systems, columns),
    description: escapeMarkdown(text.includes(deprecated) ? text : `${text} ${deprecated}`.trim()),
    rules: escapeMarkdown(rulesOf(field).join('; ')),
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
    value: escapeMarkdown(pattern ?? (value || '<blank>')),
    explanation: escapeMarkdown(sentences.join(' ')),
    marks: checkMarks(systems.length > 0 ? systems : field.systems, columns),
  };
}

/** Gives a cell for each system's column, with a check mark where `systems` covers it. */
function checkMarks(systems: readonly System[] | undefined, columns: readonly System[]): string[] {
  return columns.map((system) => (covers(systems, system) ? '✓' : ''));
}

export function referenceIndexData(entries: readonly IndexEntry[]): object {
  return {
    views: entries.map(({ view, task, stem }) => ({
      name: escapeMarkdown(view),
      task: escapeMarkdown(task),
      file: `${stem}.md`,
    })),
  };
}
