// What the templates for the reference pages of layouts are given. All page text in it is escaped for Markdown.
import { listed } from '../../../runtime/core/wording.js';
import { escapeMarkdown } from '../../code/markdown.js';
import type { Layout, RecordField } from '../model.js';
import { layoutName, describeLocator } from '../wording.js';
import { layoutIdentifier, nameSections } from './identifiers.js';
import { valueCode } from './values.js';

export function referenceData(layout: Layout): object {
  const { types } = layout;
  const tablesOf = (suffix: string): string => listed(types.map((type) => `\`${type}${suffix}\``));
  return {
    name: layoutName(types),
    title: escapeMarkdown(layout.title),
    description: escapeMarkdown(layout.description),
    identifiers: types.map(layoutIdentifier),
    tables: tablesOf(''),
    fields: layout.fields.map(fieldRow),
    sections: nameSections(layout).map(({ name, property, once, description, locators, fields }) => ({
      name,
      property,
      once,
      tables: tablesOf(`.${name}`),
      description: escapeMarkdown(description),
      locators: locators.map((locator) => escapeMarkdown(describeLocator(locator))),
      fields: fields.map(fieldRow),
    })),
    errata: layout.errata.map(({ target, reason }) => ({
      target: escapeMarkdown(target || 'The page'),
      reason: escapeMarkdown(reason),
    })),
  };
}

function fieldRow(field: RecordField): object {
  const { typeScriptType, unit } = valueCode(field);
  const only = field.subtypes && `Only in subtype ${listed(field.subtypes, 'or')}.`;
  const description = escapeMarkdown([field.description, unit, only].filter(Boolean).join(' '));
  const length = field.elements ? `${field.elements} × ${field.length / field.elements}` : field.length;
  // A pipe ends a table's cell even within code.
  const type = typeScriptType.replace('|', '\\|');
  return {
    ...field,
    name: escapeMarkdown(field.name),
    length: field.variable ? 'variable' : length,
    type,
    description,
  };
}
