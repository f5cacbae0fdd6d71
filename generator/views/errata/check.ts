// Checks that need the whole view. They run after the errata, so that an erratum can mend what they would find.
import { kindOf } from '../../../runtime/core/format.js';
import { listed, quoted } from '../../../runtime/core/wording.js';
import { diagnostic, type Diagnostic } from '../../read/diagnostic.js';
import { fitsFormat, holdsDefault } from '../listed-values.js';
import { printFormat, type Field, type View } from '../model.js';
import { erratumText } from '../parse/correctable-warning.js';
import type { ParsedView } from '../parse/index.js';
import { listsFunctionsAsSuch } from '../parse/values/further-functions.js';
import { selectorOf } from '../selector.js';
import { checkFunctions, type Finding } from './check-functions.js';
import { inSystemOrder } from './field.js';

export function checkView({ view, at, places, correctableWarnings, sources }: ParsedView): Diagnostic[] {
  const selector = selectorOf(view);
  const unsettled = correctableWarnings.filter(({ mattersIn }) => mattersIn?.(view) ?? true);
  const isListInDoubt = listsFunctionsAsSuch(sources.get('FUNCTION')?.texts ?? []);
  const diagnostics = view.fields.flatMap((field) =>
    checkField(field, view, selector, isListInDoubt).map(({ message, changes, severity, target = field.name }) => {
      const remedy = `Mend the page, or settle it in errata.json: ${erratumText(view.name, target, changes)}`;
      return diagnostic(severity ?? 'warning', places.get(field.name) ?? at, `${message} ${remedy}`);
    }),
  );
  return [...unsettled.map(({ warning }) => warning), ...diagnostics];
}

const MAX_VALUES_SHOWN = 5;

/** `isListInDoubt`: what contradicts the list of functions draws only a note. */
function checkField(field: Field, view: View, selector: Field | undefined, isListInDoubt: boolean): Finding[] {
  const againstList = (findings: Finding[]): Finding[] =>
    isListInDoubt ? findings.map((finding) => ({ ...finding, severity: 'note' })) : findings;
  const ofOwnValues = [...checkValueFormats(field), ...checkValueSystems(field), ...checkDefault(field)];
  return [
    ...(field.name === 'FUNCTION' ? againstList(ofOwnValues) : ofOwnValues),
    ...checkRuntimeField(field),
    ...checkValueStatements(field, view),
    ...(selector ? againstList(checkFunctions(field, selector)) : []),
  ];
}

function checkValueFormats(field: Field): Finding[] {
  const misfits = field.values
    .filter(({ value, pattern }) => pattern === undefined && !fitsFormat(field, value))
    .map(({ value }) => value);
  if (misfits.length === 0) return [];
  const shown = listed(misfits.slice(0, MAX_VALUES_SHOWN).map((value) => quoted(value)));
  const message = `${field.name} is ${printFormat(field.format)}, which cannot hold ${shown}; taking any value. The list may belong to another field.`;
  return [{ message, changes: { removeValues: misfits, open: true } }];
}

/** The runtime fills these fields itself, with a number or with text. These are their usual formats. */
const RUNTIME_FIELDS: Partial<Record<string, string>> = {
  NODE: 'N5',
  'NODE-NAME': 'A16',
  'ERROR-CODE': 'N3',
  'ERROR-TEXT': 'A58',
};

function checkRuntimeField({ name, format, occurrences }: Field): Finding[] {
  const usual = RUNTIME_FIELDS[name];
  if (usual === undefined) return [];
  const needed = kindOf({ name, format: usual });
  const isOfKind = kindOf({ name, format: printFormat(format) }) === needed;
  if (isOfKind && occurrences === 1) return [];
  const message = `${name} is ${printFormat(format)}, but the runtime uses this name for one ${needed} of its own. Give it such a format, or another name.`;
  return [{ message, changes: { ...(!isOfKind && { format: usual }), ...(occurrences > 1 && { occurrences: 1 }) } }];
}

function checkValueSystems({ name, values, systems }: Field): Finding[] {
  if (systems.length === 0) return [];
  const valueSystems = new Set(values.flatMap((value) => value.systems));
  const withoutField = [...valueSystems].filter((system) => !systems.includes(system));
  if (withoutField.length === 0) return [];
  const message = `${name} has values for ${listed(withoutField)}, where the field does not exist.`;
  return [{ message, changes: { systems: inSystemOrder([...systems, ...withoutField]) } }];
}

function checkDefault(field: Field): Finding[] {
  if (field.default === undefined) return [];
  if (!holdsDefault(field)) {
    const message = `${field.name} is ${printFormat(field.format)}, which cannot hold its default ${quoted(field.default)}; using none.`;
    return [{ message, changes: { default: null } }];
  }
  const takesAnyValue = field.values.length === 0 || field.open === true;
  const mayBeListed = field.values.some(({ value, pattern }) => value === field.default || pattern !== undefined);
  if (takesAnyValue || mayBeListed) return [];
  const message = `The default of ${field.name}, ${quoted(field.default)}, is none of its values.`;
  return [{ message, changes: { addValues: [{ value: field.default }] } }];
}

function checkValueStatements({ name, values }: Field, view: View): Finding[] {
  const misfit = values.find(({ statement }) => statement && !view.statements.includes(statement));
  if (!misfit) return [];
  const message = `${name} ${misfit.value} takes ${misfit.statement ?? ''}, which the view does not.`;
  return [{ message, target: '', changes: { statements: ['FIND', 'PROCESS'] } }];
}
