// Emits the module of one view: its value unions, rows, requests, error codes and descriptor, in that order.
import type {
  InterfaceDeclarationStructure,
  TypeAliasDeclarationStructure,
  VariableStatementStructure,
} from 'ts-morph';
import type { ViewDescriptor } from '../../../runtime/core/descriptor.js';
import { GENERAL_ERRORS } from '../../../runtime/core/error.js';
import type { Field, View } from '../model.js';
import type { DescriptorWithFields } from '../descriptor.js';
import { fieldData, valuesData, viewData } from './docs.js';
import { planRequests, planRows, type Interface, type Plan } from './interfaces.js';
import { dataLiteral, propertyKey, stringLiteral, unionType } from '../../code/literal.js';
import { docText } from '../../code/comment.js';
import { Scope, viewIdentifier } from '../../code/names.js';
import {
  docComment,
  printSpaced,
  type DocComment,
  StructureKind,
  VariableDeclarationKind,
  verbatim,
} from '../../code/printer.js';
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
): { text: string; exports: Exports } {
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
    declareViewTypes(typesName, codesName, descriptor, plans),
  ];
  const viewDocs = docComment(fillTemplate('view', viewData(view)));
  const body = printSpaced([...declarations, declareDescriptor(prefix, typesName, descriptor, viewDocs)]);
  return {
    text: `${importLine(requests, runtimeImport)}\n\n${body}`,
    exports: { descriptor: prefix, types: declarations.map(({ name }) => name) },
  };
}

function importLine(requests: readonly Interface[], runtimeImport: string): string {
  const usesCriteria = requests.some(({ members }) => members.some(({ type }) => type.startsWith('Criterion<')));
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
  return declareUnion(name, members, fieldComment(text, field));
}

/** A comment on a field. Its tag is added here, since no text that a template gives can hold one. */
function fieldComment(text: string, { deprecated }: Field): DocComment {
  const docs = docComment(text);
  if (deprecated === undefined) return docs;
  return [{ ...docs[0], tags: [{ tagName: 'deprecated', text: docText(deprecated) }] }];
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
    byProperty.set(property, fieldComment(text, field));
  }
  const { selector } = descriptor;
  const selectorField = fields.get(selector ?? '');
  const selectorInRequest = selectorField ? fieldComment('', selectorField) : [];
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

function declareDescriptor(
  name: string,
  typesName: string,
  descriptor: ViewDescriptor,
  docs: DocComment,
): VariableStatementStructure {
  const initializer = verbatim(`/* @__PURE__ */ defineView(${dataLiteral(descriptor)})`);
  return {
    kind: StructureKind.VariableStatement,
    declarationKind: VariableDeclarationKind.Const,
    isExported: true,
    docs,
    declarations: [{ name, type: `View<${typesName}>`, initializer }],
  };
}

/** Declares the interface that ties a view's other types together, system by system. */
function declareViewTypes(
  name: string,
  codesName: string,
  view: ViewDescriptor,
  plans: Record<string, Plan>,
): InterfaceDeclarationStructure {
  const systems = view.systems.map((system) => {
    const lines = Object.entries(plans).flatMap(([key, { bySystem }]) => {
      const names = bySystem.get(system);
      return names ? [`      ${key}: ${unionType(names, `${key}: `, '      ')};\n`] : [];
    });
    return `    ${stringLiteral(system)}: {\n${lines.join('')}    };\n`;
  });
  return {
    kind: StructureKind.Interface,
    name,
    isExported: true,
    docs: docComment(`Which row and which requests ${view.name} has on each system.`),
    properties: [
      { name: 'name', type: stringLiteral(view.name) },
      { name: 'errorCode', type: codesName },
      { name: 'systems', type: verbatim(`{\n${systems.join('')}  }`) },
    ],
  };
}

function declareUnion(name: string, members: readonly string[], docs: DocComment): TypeAliasDeclarationStructure {
  return {
    kind: StructureKind.TypeAlias,
    name,
    isExported: true,
    docs,
    type: verbatim(unionType(members, `export type ${name} = `)),
  };
}
