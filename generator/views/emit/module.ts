// Emits the module of one view: its value unions, rows, requests, error codes and descriptor, in that order.
import type { InterfaceDeclarationStructure, TypeAliasDeclarationStructure } from 'ts-morph';
import type { ViewDescriptor } from '../../../runtime/core/descriptor.js';
import { GENERAL_ERRORS } from '../../../runtime/core/error.js';
import type { Field, System, View } from '../model.js';
import type { DescriptorWithFields } from '../descriptor.js';
import { fieldData, valuesData, viewData } from './docs.js';
import { planRequests, planRows, type Interface, type Plan } from './interfaces.js';
import { dataLiteral, propertyKey, stringLiteral, unionLines } from '../../code/literal.js';
import { docComment, withDocComment, type DocComment } from '../../code/comment.js';
import { Scope, viewIdentifier } from '../../code/names.js';
import { StructureKind, type Statement } from '../../code/printer.js';
import type { FillTemplate } from '../../code/templates.js';
import { ValueTypes, type ValueUnion } from './value-types.js';

/** What a module exports. */
export interface Exports {
  descriptor: string;
  types: string[];
}

type TypeDeclaration = InterfaceDeclarationStructure | TypeAliasDeclarationStructure;

export function emitModule(
  view: View,
  { descriptor, fields }: DescriptorWithFields,
  runtimeImport: string,
  fillTemplate: FillTemplate,
): { statements: Statement[]; exports: Exports } {
  const scope = Scope.ofModule();
  const prefix = scope.claim(viewIdentifier(view.name));
  const typesName = scope.claim(`${prefix}Types`);
  const codesName = scope.claim(`${prefix}ErrorCode`);
  const types = new ValueTypes(descriptor, prefix, scope);
  const context = { view: descriptor, prefix, scope, types };
  const plans = {
    row: planRows(context),
    find: planRequests(context, 'FIND'),
    process: planRequests(context, 'PROCESS'),
  };

  const requests = [...plans.find.interfaces, ...plans.process.interfaces];
  const interfaceDocs = interfaceDocsOf(view, { descriptor, fields }, fillTemplate);
  const declarations = [
    ...types.unions.flatMap((union) => declareValueUnion(union, fields, fillTemplate) ?? []),
    ...plans.row.interfaces.map((row) => declareInterface(row, 'row', interfaceDocs)),
    ...requests.map((request) => declareInterface(request, 'request', interfaceDocs)),
    declareErrorCodes(codesName, view),
  ];
  const viewDocs = docComment(fillTemplate('view', viewData(view)));
  return {
    statements: [
      importLine(requests, runtimeImport),
      ...declarations,
      declareViewTypes(typesName, codesName, descriptor, plans),
      declareDescriptor(prefix, typesName, descriptor, viewDocs),
    ],
    exports: { descriptor: prefix, types: [...declarations.map(({ name }) => name), typesName] },
  };
}

function importLine(requests: readonly Interface[], runtimeImport: string): string {
  const usesCriteria = requests.some(({ members }) => members.some(({ isCriterion }) => isCriterion));
  const criterion = usesCriteria ? 'type Criterion, ' : '';
  return `import { defineView, ${criterion}type GeneralErrorCode, type View } from ${stringLiteral(runtimeImport)};`;
}

function declareValueUnion(
  { name, property, system, values, members }: ValueUnion,
  fields: ReadonlyMap<string, Field>,
  fillTemplate: FillTemplate,
): TypeAliasDeclarationStructure | undefined {
  const field = fields.get(property);
  if (!field) return undefined;
  const text = fillTemplate('values', valuesData(field, values, system));
  return declareUnion(name, members, docComment(text, field.deprecated));
}

/** What the doc comments of a view's interfaces are made from. */
interface InterfaceDocs {
  /** The selector's property. */
  selector: string | undefined;
  byProperty: Map<string, DocComment>;
  /** In a request the selector has one value, which the interface's own comment explains. */
  selectorInRequest: DocComment;
  /** The explanation of each of the selector's values. */
  byFunction: Map<string, string>;
}

function interfaceDocsOf(
  view: View,
  { descriptor, fields }: DescriptorWithFields,
  fillTemplate: FillTemplate,
): InterfaceDocs {
  const byProperty = new Map<string, DocComment>();
  for (const [property, field] of fields) {
    const onlyOn = descriptor.fields[property]?.systems ?? [];
    const text = fillTemplate('field', fieldData(field, view, onlyOn));
    byProperty.set(property, docComment(text, field.deprecated));
  }
  const { selector } = descriptor;
  const selectorField = fields.get(selector ?? '');
  const selectorInRequest = docComment('', selectorField?.deprecated);
  const functions = selectorField?.values ?? [];
  const byFunction = new Map(functions.map(({ value, explanation }) => [value, explanation]));
  return { selector, byProperty, selectorInRequest, byFunction };
}

function declareInterface(
  { name, summary, selected, base, members }: Interface,
  purpose: 'row' | 'request',
  { selector, byProperty, selectorInRequest, byFunction }: InterfaceDocs,
): TypeDeclaration {
  const explanation = byFunction.get(selected ?? '') ?? '';
  const docs = docComment(`${summary} ${explanation}`);
  if (members.length === 0) return declareUnion(name, [base ?? '{ [property: string]: never }'], docs);
  const properties = members.map(({ property, type, optional }) => {
    const isExplainedAbove = purpose === 'request' && property === selector;
    return {
      name: propertyKey(property),
      type,
      hasQuestionToken: optional,
      isReadonly: purpose === 'row',
      docs: isExplainedAbove ? selectorInRequest : (byProperty.get(property) ?? []),
    };
  });
  return { kind: StructureKind.Interface, name, isExported: true, extends: base ? [base] : [], docs, properties };
}

function declareErrorCodes(name: string, view: View): TypeAliasDeclarationStructure {
  const codes = new Set(view.errors.map(({ code }) => code));
  const ownCodes = [...codes].filter((code) => !(code in GENERAL_ERRORS));
  const listItems = new Set(view.errors.map(({ code, text }) => `- ${code}: ${text}`));
  const lines = [`The codes with which a call of ${view.name} can fail.`, '', ...listItems];
  return declareUnion(name, ['GeneralErrorCode', ...ownCodes.map(String)], docComment(lines.join('\n')));
}

function declareDescriptor(name: string, typesName: string, descriptor: ViewDescriptor, docs: DocComment): string {
  const initializer = `/* @__PURE__ */ defineView(${dataLiteral(descriptor)})`;
  return withDocComment(docs, `export const ${name}: View<${typesName}> = ${initializer};`);
}

/** Declares the interface that ties a view's other types together, system by system. */
function declareViewTypes(name: string, codesName: string, view: ViewDescriptor, plans: Record<string, Plan>): string {
  const lines = [
    `export interface ${name} {`,
    `  name: ${stringLiteral(view.name)};`,
    `  errorCode: ${codesName};`,
    '  systems: {',
    ...view.systems.flatMap((system) => systemLines(system, plans)),
    '  };',
    '}',
  ];
  return withDocComment(docComment(`Which row and which requests ${view.name} has on each system.`), lines.join('\n'));
}

function systemLines(system: System, plans: Record<string, Plan>): string[] {
  const indent = '      ';
  const members = Object.entries(plans).flatMap(([key, { bySystem }]) => {
    const names = bySystem.get(system);
    if (!names) return [];
    const [first = '', ...others] = unionLines(names, `${key}: `, indent);
    const lines = [`${indent}${key}: ${first}`.trimEnd(), ...others.map((line) => `${indent}  ${line}`)];
    return [`${lines.join('\n')};`];
  });
  return [`    ${stringLiteral(system)}: {`, ...members, '    };'];
}

function declareUnion(name: string, members: readonly string[], docs: DocComment): TypeAliasDeclarationStructure {
  return {
    kind: StructureKind.TypeAlias,
    name,
    isExported: true,
    docs,
    type: unionLines(members, `export type ${name} = `).join('\n'),
  };
}
