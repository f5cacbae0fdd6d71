// Emits the bodies of the functions that decode a record and each of its sections, with a line for each field.
import { propertyKey } from '../../code/literal.js';
import type { Layout, RecordField } from '../model.js';
import { member, recordTypeName, subtypeTest, Variables, type NamedSection } from './identifiers.js';
import { valueCode } from './values.js';

export function emitReadRecord(layout: Layout, sections: readonly NamedSection[]): string[] {
  const typeName = recordTypeName(layout);
  // The arrays are added last, so until then the record lacks them.
  const hasArrays = sections.some(({ once }) => !once);
  return [
    'const extents = locate(record);',
    ...(layout.fields.length > 0 ? ['const { length } = extents.own;'] : []),
    ...readFields(layout.fields, hasArrays ? `Partial<${typeName}>` : typeName, false),
    ...sections.map(assignSection),
    hasArrays ? `return fields as ${typeName};` : 'return fields;',
  ];
}

export function emitReadSection({ typeName, fields, holderIndex }: NamedSection): string[] {
  const link = holderIndex ? [`if (holder !== undefined) ${member('fields', holderIndex)} = holder;`] : [];
  return [...readFields(fields, typeName, true), ...link, 'return fields;'];
}

function assignSection({ property, once, reader }: NamedSection): string {
  const extent = member('extents', property);
  const target = member('fields', property);
  if (once) return `if (${extent}.count > 0) ${target} = ${reader}(record, ${extent});`;
  return `${target} = record.each(${extent}, ${reader});`;
}

/**
 * A field that ends beyond its section, or holds no value, gets no property. A section that has all its fields is made
 * in one piece, which takes half the time of adding them one by one.
 */
function readFields(fields: readonly RecordField[], typeName: string, isInSection: boolean): string[] {
  const codeOf = (field: RecordField): string => valueCode(field, isInSection).code;
  const isCertain = (field: RecordField): boolean => !field.subtypes && !valueCode(field).mayBeAbsent;
  const certain = fields.filter(isCertain);
  const variables = new Variables();
  const uncertain = fields.filter((it) => !isCertain(it)).flatMap((it) => assignIfPresent(it, codeOf(it), variables));
  if (certain.length === 0) return [`const fields: ${typeName} = {};`, ...uncertain];

  const wholeLength = certain.reduce((end, field) => Math.max(end, endOf(field)), 0);
  const inShortSection = certain
    .filter((field) => endOf(field) < wholeLength)
    .map((field) => `  if (length >= ${endOf(field)}) ${member('fields', field.name)} = ${codeOf(field)};`);
  return [
    `let fields: ${typeName} = {};`,
    `if (length >= ${wholeLength}) {`,
    '  fields = {',
    ...certain.map((field) => `    ${propertyKey(field.name)}: ${codeOf(field)},`),
    '  };',
    ...(inShortSection.length > 0 ? ['} else {', ...inShortSection] : []),
    '}',
    ...uncertain,
  ];
}

function assignIfPresent(field: RecordField, code: string, variables: Variables): string[] {
  const fits = `length >= ${endOf(field)}`;
  const test = field.subtypes ? `${fits} && ${subtypeTest(field.subtypes)}` : fits;
  const variable = variables.claim(field.name);
  return [
    `const ${variable} = ${test} ? ${code} : undefined;`,
    `if (${variable} !== undefined) ${member('fields', field.name)} = ${variable};`,
  ];
}

/** An array is there if its first element is. */
function endOf({ offset, length, elements = 1 }: RecordField): number {
  return offset + length / elements;
}
