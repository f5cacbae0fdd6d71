import { covers, fieldsOf, valuesOf, type FieldDescriptor, type Statement, type ViewDescriptor } from './descriptor.js';
import type { System } from './system.js';

/**
 * What one function of a view takes, on one system and in one statement. The generator writes a signature out as a
 * request type and the runtime checks calls against it, so the two cannot disagree.
 */
export interface Signature {
  /** The selector's value. Absent where there is no selector, and for leaving out one that has no default. */
  readonly selected: string | undefined;
  readonly parameters: readonly Parameter[];
}

export interface Parameter {
  readonly property: string;
  readonly field: FieldDescriptor;
  readonly required: boolean;
  /** It takes one value as it stands, not a criterion. */
  readonly literal: boolean;
}

/** The fields that choose a call's function and node. They never filter its rows. */
const CONTROL_FIELDS = ['FUNCTION', 'NODE', 'NODE-NAME'];

export function signaturesOf(view: ViewDescriptor, system: System, statement: Statement): Signature[] {
  if (!view.systems.includes(system) || !view.statements.includes(statement)) return [];
  const fields = fieldsOf(view, system);
  const selector = fields.find(([property]) => property === view.selector)?.[1];

  const parameterOf = (
    property: string,
    field: FieldDescriptor,
    selected: string | undefined,
  ): Parameter | undefined => {
    if (field === selector) {
      if (selected === undefined) return undefined;
      return { property, field, required: selected !== field.default, literal: true };
    }
    if (selector && !covers(field.functions, selected)) return undefined;
    const required = isRequired(field, system, selected);
    if (!required && !isOperand(field, statement)) return undefined;
    const literal = statement === 'PROCESS' || field.role === 'input' || CONTROL_FIELDS.includes(field.name);
    return { property, field, required, literal };
  };
  const signature = (selected: string | undefined): Signature => ({
    selected,
    parameters: fields.flatMap(([property, field]) => parameterOf(property, field, selected) ?? []),
  });

  if (!selector) return [signature(undefined)];
  const signatures = valuesOf(selector, system)
    .filter((value) => value.statement === undefined || value.statement === statement)
    .map(({ value }) => signature(value));
  const optional = selector.default === undefined && !isRequired(selector, system, undefined);
  return optional ? [...signatures, signature(undefined)] : signatures;
}

function isOperand({ name, role, descriptor }: FieldDescriptor, statement: Statement): boolean {
  if (role === 'input' || CONTROL_FIELDS.includes(name)) return true;
  return descriptor === true && (statement === 'FIND' || role !== 'output');
}

function isRequired({ required = [] }: FieldDescriptor, system: System, selected: string | undefined): boolean {
  return required === true || required.some((it) => covers(it.systems, system) && covers(it.functions, selected));
}
