// Emits the object that describes a layout. With it, a query reads only the fields that it uses.
import { stringLiteral } from '../../code/literal.js';
import { columnsOf } from '../arrays.js';
import { countBeforeChains } from '../locator.js';
import type { Layout, RecordField } from '../model.js';
import { subtypeTest, type NamedSection } from './identifiers.js';
import { valueCode } from './values.js';

const LINE_WIDTH = 120;

export function emitDescriptor({ types, fields }: Layout, sections: readonly NamedSection[]): string {
  const columns = fields.flatMap(columnsOf);
  const lines = [
    '{',
    `  types: [${types.join(', ')}],`,
    ...list('fields', '  ', (indent) => columns.flatMap((field) => fieldLines(field, false, indent))),
    ...list('sections', '  ', (indent) => sections.flatMap((section) => sectionLines(section, indent))),
    '  locate,',
    ...(countBeforeChains(sections) < sections.length ? ['  locateBeforeChains,'] : []),
    '  read,',
    '}',
  ];
  return lines.join('\n');
}

function list(key: string, indent: string, itemLines: (indent: string) => string[]): string[] {
  const items = itemLines(`${indent}  `);
  return items.length > 0 ? [`${indent}${key}: [`, ...items, `${indent}],`] : [`${indent}${key}: [],`];
}

function sectionLines({ name, property, once, index, holderIndex, fields }: NamedSection, indent: string): string[] {
  const inner = `${indent}  `;
  const columns = fields.flatMap(columnsOf);
  return [
    `${indent}{`,
    `${inner}name: ${stringLiteral(name)},`,
    `${inner}property: ${stringLiteral(property)},`,
    `${inner}once: ${String(once)},`,
    ...(index ? [`${inner}index: ${stringLiteral(index)},`] : []),
    ...(holderIndex ? [`${inner}holderIndex: ${stringLiteral(holderIndex)},`] : []),
    ...list('fields', inner, (itemIndent) => columns.flatMap((field) => fieldLines(field, true, itemIndent, columns))),
    `${indent}},`,
  ];
}

function fieldLines(field: RecordField, isInSection: boolean, indent: string, siblings?: RecordField[]): string[] {
  const { code, type } = valueCode(field, isInSection);
  const body = field.subtypes ? `(${subtypeTest(field.subtypes)} ? ${code} : undefined)` : code;
  let parameters = isInSection ? 'record, at' : 'record';
  if (field.variable) parameters = `record, ${isInSection ? 'at' : '_at'}, length`;
  const properties = [
    `name: ${stringLiteral(field.name)}`,
    `type: '${type}'`,
    `end: ${field.offset + field.length}`,
    `read: (${parameters}) => ${body}`,
  ];
  const flat = `${indent}{ ${properties.join(', ')} },`;
  // Prettier would join a list of one item into a line, unless the item itself is broken.
  if (flat.length <= LINE_WIDTH && siblings?.length !== 1) return [flat];
  return [`${indent}{`, ...properties.map((property) => `${indent}  ${property},`), `${indent}},`];
}
