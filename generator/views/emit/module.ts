// The module of one view: its value unions, rows, requests, error codes and descriptor, in that order.
import type {
  InterfaceDeclarationStructure,
  OptionalKind,
  JSDocStructure,
  StatementStructures,
  TypeAliasDeclarationStructure,
} from 'ts-morph';
import type { ViewDescriptor } from '../../../runtime/core/descriptor.js';
import { GENERAL_ERRORS } from '../../../runtime/core/error.js';
import type { View } from '../model.js';
import { docText } from '../../code/comment.js';
import type { Described } from '../descriptor.js';
import { fieldData, valuesData, viewData } from './docs.js';
import { planRequests, planRows, type Interface, type Plan } from './interfaces.js';
import { dataLiteral, propertyKey, stringLiteral, unionType } from '../../code/literal.js';
import { Scope, viewIdentifier } from '../../code/names.js';
import { printStatements, StructureKind, VariableDeclarationKind, verbatim } from '../../code/printer.js';
import type { Render } from '../../code/templates.js';
import { ValueTypes } from './value-types.js';

/** What a module exports. */
export interface Exports {
  descriptor: string;
  types: string[];
}

export function emitModule(
  view: View,
  { descriptor, fields }: Described,
  runtimeImport: string,
  render: Render,
): { text: string; exports: Exports } {
  const scope = Scope.ofModule();
  const prefix = scope.claim(viewIdentifier(view.name));
  const [typesName, codesName] = [scope.claim(`${prefix}Types`), scope.claim(`${prefix}ErrorCode`)];
  const types = new ValueTypes(descriptor, prefix, scope);
  const context = { view: descriptor, prefix, scope, types };
  const plans = {
    row: planRows(context),
    find: planRequests(context, 'FIND'),
    process: planRequests(context, 'PROCESS'),
  };

  const fieldDocs = new Map(
    [...fields].map(([property, field]) => [property, docs(render('field', fieldData(field, view)))]),
  );
  const functions = new Map(
    fields.get(descriptor.selector ?? '')?.values.map(({ value, explanation }) => [value, explanation]),
  );
  const declare = (
    { name, summary, selected, base, members }: Interface,
    isReadonly: boolean,
  ): InterfaceDeclarationStructure | TypeAliasDeclarationStructure => {
    const comment = docs(`${summary} ${functions.get(selected ?? '') ?? ''}`);
    if (members.length === 0) return alias(name, [base ?? '{ [property: string]: never }'], comment);
    const properties = members.map(({ property, type, optional }) => ({
      name: propertyKey(property),
      type,
      hasQuestionToken: optional,
      isReadonly,
      // The selector's one value is explained above, by the interface.
      docs: property === descriptor.selector && !isReadonly ? [] : (fieldDocs.get(property) ?? []),
    }));
    return {
      kind: StructureKind.Interface,
      name,
      isExported: true,
      extends: base ? [base] : [],
      docs: comment,
      properties,
    };
  };

  const codes = [...new Set(view.errors.map(({ code }) => code))].filter((code) => !(code in GENERAL_ERRORS));
  const requests = [...plans.find.interfaces, ...plans.process.interfaces];
  const declarations = [
    ...types.unions.flatMap(({ name, property, system, values, members }) => {
      const field = fields.get(property);
      return field ? [alias(name, members, docs(render('values', valuesData(field, values, system))))] : [];
    }),
    ...plans.row.interfaces.map((row) => declare(row, true)),
    ...requests.map((request) => declare(request, false)),
    alias(
      codesName,
      ['GeneralErrorCode', ...codes.map(String)],
      docs(
        [
          `The codes with which a call of ${view.name} can fail.\n`,
          ...new Set(view.errors.map(({ code, text }) => `- ${code}: ${text}`)),
        ].join('\n'),
      ),
    ),
    typesInterface(typesName, codesName, descriptor, plans),
  ];
  const usesCriteria = requests.some(({ members }) => members.some(({ type }) => type.startsWith('Criterion<')));
  const imported = [...(usesCriteria ? ['Criterion'] : []), 'GeneralErrorCode', 'View'];
  const statements: StatementStructures[] = [
    ...declarations,
    {
      kind: StructureKind.VariableStatement,
      declarationKind: VariableDeclarationKind.Const,
      isExported: true,
      docs: docs(render('view', viewData(view))),
      declarations: [
        {
          name: prefix,
          type: `View<${typesName}>`,
          initializer: verbatim(`/* @__PURE__ */ defineView(${dataLiteral(descriptor)})`),
        },
      ],
    },
  ];
  const imports = `import { defineView, ${imported.map((name) => `type ${name}`).join(', ')} } from ${stringLiteral(runtimeImport)};\n`;
  return {
    text:
      imports +
      printStatements(statements.map((statement) => ({ ...statement, leadingTrivia: '\n' }))).replace(/^\n*/, '\n'),
    exports: { descriptor: prefix, types: declarations.map(({ name }) => name) },
  };
}

function typesInterface(
  name: string,
  codes: string,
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
    docs: docs(`Which row and which requests ${view.name} has on each system.`),
    properties: [
      { name: 'name', type: stringLiteral(view.name) },
      { name: 'errorCode', type: codes },
      { name: 'systems', type: verbatim(`{\n${systems.join('')}  }`) },
    ],
  };
}

function alias(
  name: string,
  members: readonly string[],
  comment: OptionalKind<JSDocStructure>[],
): TypeAliasDeclarationStructure {
  return {
    kind: StructureKind.TypeAlias,
    name,
    isExported: true,
    docs: comment,
    type: verbatim(unionType(members, `export type ${name} = `)),
  };
}

function docs(text: string): OptionalKind<JSDocStructure>[] {
  return text.trim() === '' ? [] : [{ description: docText(text) }];
}
