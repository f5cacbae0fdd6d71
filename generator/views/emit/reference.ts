// What the templates for reference pages are given. All page text in it is already escaped for Markdown.
import { covers } from '../../../runtime/core/descriptor.js';
import { rulesOf } from '../../../runtime/core/field-rules.js';
import { printable } from '../../../runtime/core/wording.js';
import type { System, View } from '../model.js';
import type { Described } from '../descriptor.js';
import type { IndexEntry } from './index-module.js';
import { viewIdentifier } from '../../code/names.js';

/** Makes text stay text in a table cell or a paragraph: no markup, no link, no HTML. */
function escaped(text: string): string {
  return printable(text).replace(/[\\`*_[\]<>|~&{}$]|^[#+=-]|(?<=^\d{1,9})[.)]|:(?=\/\/)/g, '\\$&');
}

export function referenceData(view: View, { descriptor, fields }: Described): object {
  const { systems } = descriptor;
  const marks = (own: readonly System[] | undefined): string[] =>
    systems.map((system) => (covers(own, system) ? '✓' : ''));
  return {
    name: escaped(view.name),
    identifier: viewIdentifier(view.name),
    task: escaped(view.task),
    file: view.file,
    statements: view.statements,
    systems,
    fields: Object.entries(descriptor.fields).map(([property, field]) => {
      const { description = '', remarks = '', values = [] } = fields.get(property) ?? {};
      return {
        name: escaped(field.name),
        property,
        format: field.format + (field.occurrences === undefined ? '' : ` × ${field.occurrences}`),
        descriptor: field.descriptor ?? false,
        marks: marks(field.systems),
        description: escaped(description || remarks),
        rules: escaped(rulesOf(field).join('; ')),
        values: values.map(({ value, pattern, explanation, systems: own, statement }) => ({
          value: escaped(pattern ?? (value || '<blank>')),
          explanation: escaped([explanation, statement && `Takes ${statement}.`].filter(Boolean).join(' ')),
          marks: marks(own.length > 0 ? own : field.systems),
        })),
      };
    }),
    errors: descriptor.errors.map(({ code, text, systems: own }) => ({ code, text: escaped(text), marks: marks(own) })),
    errata: view.errata.map(({ target, reason }) => ({
      target: escaped(target || view.name),
      reason: escaped(reason),
    })),
  };
}

export function referenceIndexData(entries: readonly IndexEntry[]): object {
  return {
    views: entries.map(({ view, task, stem }) => ({ name: escaped(view), task: escaped(task), file: `${stem}.md` })),
  };
}
