// Emits the module of one layout: its types, its decoder, and a constant for each record type, in that order.
import type {
  FunctionDeclarationStructure,
  InterfaceDeclarationStructure,
  OptionalKind,
  PropertySignatureStructure,
  VariableStatementStructure,
} from 'ts-morph';
import { listed } from '../../../runtime/core/wording.js';
import { docComment } from '../../code/comment.js';
import { propertyKey, stringLiteral } from '../../code/literal.js';
import { StructureKind, VariableDeclarationKind, type Statement } from '../../code/printer.js';
import { countBeforeChains } from '../locator.js';
import type { Layout, RecordField } from '../model.js';
import { layoutName } from '../wording.js';
import { emitDescriptor } from './descriptor.js';
import { emitHelpers } from './helpers.js';
import { layoutIdentifier, nameSections, recordTypeName, type NamedSection } from './identifiers.js';
import { emitLocate } from './locate.js';
import { emitReadRecord, emitReadSection } from './read.js';
import { valueCode } from './values.js';

type Property = OptionalKind<PropertySignatureStructure>;

const READER = { name: 'record', type: 'RecordReader' };
const SPAN = { name: '{ at, length }', type: 'Span' };

export function emitModule(layout: Layout, runtimeImport: string): Statement[] {
  const sections = nameSections(layout);
  const recordType = recordTypeName(layout);
  const hasSections = sections.length > 0;
  return [
    importStatement(sections, runtimeImport),
    declareRecord(layout, sections),
    ...sections.map(declareSection),
    ...(hasSections ? [declareExtents(sections)] : []),
    declareFunction('locate', [READER], hasSections ? 'SectionExtents' : 'Extents', emitLocate(layout, sections)),
    ...declareLocateBeforeChains(layout, sections),
    declareFunction('read', [READER], recordType, emitReadRecord(layout, sections)),
    ...sections.map((it) => declareFunction(it.reader, parametersOf(it), it.typeName, emitReadSection(it))),
    ...emitHelpers(layout),
    `const descriptor: LayoutDescriptor<${recordType}> = ${emitDescriptor(layout, sections)};`,
    ...layout.types.map((type) => declareLayout(type, layout)),
  ];
}

function parametersOf({ fields, holderIndex }: NamedSection): { name: string; type: string }[] {
  if (holderIndex) return [READER, { ...SPAN, name: '{ at, length, holder }' }];
  return fields.length > 0 ? [READER, SPAN] : [];
}

function importStatement(sections: readonly NamedSection[], runtimeImport: string): string {
  const types = ['Extents', 'LayoutDescriptor', 'RecordLayout', 'RecordReader'];
  if (sections.length > 0) types.unshift('Extent');
  if (sections.some((section) => parametersOf(section).length > 0)) types.push('Span');
  const from = `from ${stringLiteral(runtimeImport)};`;
  return `import { defineLayout } ${from}\nimport type { ${types.join(', ')} } ${from}`;
}

function declareRecord(layout: Layout, sections: readonly NamedSection[]): InterfaceDeclarationStructure {
  const docs = `The fields of SMF ${layoutName(layout.types)}. One that a record is too short to hold is absent.`;
  return {
    kind: StructureKind.Interface,
    name: recordTypeName(layout),
    isExported: true,
    docs: docComment(docs),
    properties: [...layout.fields.map(fieldProperty), ...sections.map(sectionProperty)],
  };
}

function declareSection({ typeName, description, fields, holderIndex }: NamedSection): InterfaceDeclarationStructure {
  const properties = fields.map(fieldProperty);
  if (holderIndex) {
    const docs = docComment('Which occurrence of the other section this one belongs to, counted from 0.');
    properties.push({ name: propertyKey(holderIndex), type: 'number', hasQuestionToken: true, docs });
  }
  return { kind: StructureKind.Interface, name: typeName, isExported: true, docs: docComment(description), properties };
}

function fieldProperty(field: RecordField): Property {
  const { typeScriptType, unit } = valueCode(field);
  const only = field.subtypes && `Only in subtype ${listed(field.subtypes, 'or')}.`;
  const docs = docComment([field.description, unit, only].filter(Boolean).join(' '));
  return { name: propertyKey(field.name), type: typeScriptType, hasQuestionToken: true, docs };
}

function sectionProperty({ property, typeName, once, description }: NamedSection): Property {
  const type = once ? typeName : `${typeName}[]`;
  return { name: propertyKey(property), type, hasQuestionToken: once, docs: docComment(description) };
}

function declareExtents(sections: readonly NamedSection[]): InterfaceDeclarationStructure {
  const properties = sections.map(({ property }) => ({ name: propertyKey(property), type: 'Extent' }));
  return { kind: StructureKind.Interface, name: 'SectionExtents', extends: ['Extents'], properties };
}

function declareLocateBeforeChains(layout: Layout, sections: readonly NamedSection[]): FunctionDeclarationStructure[] {
  const leading = sections.slice(0, countBeforeChains(sections));
  if (leading.length === sections.length) return [];
  return [declareFunction('locateBeforeChains', [READER], 'Extents', emitLocate(layout, leading))];
}

function declareFunction(
  name: string,
  parameters: { name: string; type: string }[],
  returnType: string,
  lines: readonly string[],
): FunctionDeclarationStructure {
  return { kind: StructureKind.Function, name, parameters, returnType, statements: lines.join('\n') };
}

function declareLayout(type: number, layout: Layout): VariableStatementStructure {
  const title = `SMF record type ${type}${layout.title && `: ${layout.title}`}.`;
  const initializer = `/* @__PURE__ */ defineLayout(${type}, descriptor)`;
  return {
    kind: StructureKind.VariableStatement,
    declarationKind: VariableDeclarationKind.Const,
    isExported: true,
    docs: docComment(`${title}\n\n${layout.description}`),
    declarations: [{ name: layoutIdentifier(type), type: `RecordLayout<${recordTypeName(layout)}>`, initializer }],
  };
}
