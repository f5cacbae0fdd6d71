import { fieldNamed, type Binding, type Form, type Operand } from './binding.js';
import { compileFilter, isRecord, type Filter } from './criteria.js';
import type { Statement, ViewDescriptor } from './descriptor.js';
import { trimBlanks } from './domain.js';
import { Fault, INVALID_OPERAND, UNKNOWN_FUNCTION } from './error.js';
import { explainInvalidField, normalizeField, explainInvalidValue, type Field, type FieldValue } from './field.js';
import type { System } from './system.js';
import { listed, quoted } from './wording.js';

/** How a service wants faults in one field reported. Without it they are 750, or 600 for FUNCTION. */
export interface FieldRule<Code extends number = number> {
  /** The code for a required field that was not given, if it differs from `invalid`; for all systems or for each. */
  readonly missing?: Code | Partial<Record<System, Code>>;
  /** The code for a value that the field cannot hold. */
  readonly invalid?: Code;
  /** A further test of a given input, made in its turn. It returns the code and explanation of a fault. */
  readonly check?: (value: FieldValue) => readonly [code: Code, detail: string] | undefined;
}

/** The rule for a number that must lie in a range, with one code for all that can be wrong with it. */
export function between<Code extends number>(code: Code, name: string, min: number, max: number): FieldRule<Code> {
  const check = (value: FieldValue): [Code, string] | undefined =>
    Number(value) < min || Number(value) > max
      ? [code, `${name} must be from ${min} to ${max}, not ${quoted(value)}.`]
      : undefined;
  return { invalid: code, check };
}

/** A service's rules, by property. Their fields are checked first, in this order. */
export type FieldRules = ReadonlyMap<string, FieldRule>;

export interface CheckedRequest {
  /** The inputs in canonical form, and the criteria as they were given. Blank inputs are left out. */
  readonly values: Record<string, unknown>;
  readonly filters: Filter[];
}

/** Checks at run time what the request's type states at compile time. */
export function checkRequest(
  binding: Binding,
  statement: Statement,
  request: unknown,
  rules: FieldRules,
): CheckedRequest {
  if (!isRecord(request))
    throw new Fault(INVALID_OPERAND, `The request must be an object of fields, not ${quoted(request)}.`);
  return checkFields(binding, statement, selectForm(binding, statement, request, rules), request, rules);
}

/** Hears of the fault in a property. Unless it throws, the checks go on. */
type Report = (fault: unknown, property: string) => void;

const throwFault: Report = (fault) => {
  throw fault;
};

/** Checks what a request gives against a form: no other field, none missing, and each value fit. */
export function checkFields(
  binding: Binding,
  statement: Statement,
  form: Form,
  request: Record<string, unknown>,
  rules: FieldRules,
  report = throwFault,
): CheckedRequest {
  const checked: CheckedRequest = { values: {}, filters: [] };
  const check = (property: string, operand: Operand | undefined, rule?: FieldRule): void => {
    try {
      if (operand) checkOperand(binding, operand, request, rule, checked);
      else checkIsOmitted(binding, statement, fieldNamed(binding, property), request[property]);
    } catch (fault) {
      report(fault, property);
    }
  };
  for (const property of Object.keys(request)) {
    if (!form.has(property)) check(property, undefined);
  }
  for (const [property, rule] of rules) {
    const operand = form.get(property);
    if (operand) check(property, operand, rule);
  }
  for (const [property, operand] of form) {
    if (!rules.has(property)) check(property, operand);
  }
  return checked;
}

function checkIsOmitted(binding: Binding, statement: Statement, field: Field, value: unknown): void {
  const isLiteral = statement === 'PROCESS' || field === binding.selector;
  if (!isOmitted(value, isLiteral)) throw new Fault(INVALID_OPERAND, explainUnexpectedField(binding, statement, field));
}

/** Refuses a view that the system lacks, or a statement that the view does not take. */
export function checkStatement({ view, system }: Binding, statement: Statement): void {
  if (!view.systems.includes(system)) {
    throw new Fault(
      INVALID_OPERAND,
      `The view exists on ${listed(view.systems)} only, and this node runs ${system}. Choose the system with os or --os.`,
    );
  }
  if (!view.statements.includes(statement)) {
    throw new Fault(
      INVALID_OPERAND,
      `The view does not take ${statement}. Use ${otherStatement(statement).toLowerCase()}.`,
    );
  }
}

/** Gives the form that the request's value for the selector chooses. */
export function selectForm(
  binding: Binding,
  statement: Statement,
  request: Record<string, unknown>,
  rules: FieldRules,
): Form {
  const { selector, forms } = binding;
  const given = selector && request[selector.property];
  let form: Form | undefined;
  if (isBlank(given)) form = forms[statement].get(undefined);
  else if (typeof given === 'string') form = forms[statement].get(trimBlanks(given));
  if (!form) throw selectorFault(binding, statement, given, rules);
  return form;
}

/** The fault for a value of the selector that chooses no form. */
function selectorFault(
  { selector, forms, system }: Binding,
  statement: Statement,
  given: unknown,
  rules: FieldRules,
): Fault {
  if (!selector) return new Fault(INVALID_OPERAND, `The view does not take ${statement} on ${system}.`);
  const rule = rules.get(selector.property);
  if (isBlank(given)) {
    const choices = listed(functionsOf(forms[statement]), 'or');
    return new Fault(missingCode(selector, rule, system), `${selector.name} is required: ${choices}.`);
  }
  const other = otherStatement(statement);
  if (typeof given === 'string' && forms[other].has(trimBlanks(given))) {
    return new Fault(
      INVALID_OPERAND,
      `${selector.name} ${trimBlanks(given)} takes ${other}, not ${statement}. Use ${other.toLowerCase()}.`,
    );
  }
  return new Fault(invalidCode(selector, rule), explainInvalidValue(selector, given));
}

/** Checks what a request gives for one field, and adds it to `checked`. */
function checkOperand(
  { view, system }: Binding,
  { field, required, literal }: Operand,
  request: Record<string, unknown>,
  rule: FieldRule | undefined,
  checked: CheckedRequest,
): void {
  const given = ownValue(request, field.property);
  if (isOmitted(given, literal)) {
    // The option node may stand in for these fields, and a node on another machine never sees them.
    if (!required || field.name === 'NODE' || field.name === 'NODE-NAME') return;
    // A rule may allow less than the format does.
    const expected = rule?.check ? '' : `: ${field.expected}`;
    throw new Fault(missingCode(field, rule, system), `${field.name} is required${expected}.`);
  }
  if (!literal) {
    checked.filters.push(compileFilter(field, given, invalidCode(field, rule)));
    checked.values[field.property] = given;
    return;
  }
  const value = normalizeField(field, given);
  if (value === undefined || isUnlistedZero(field, value)) {
    throw new Fault(invalidCode(field, rule), explainInvalidField(field, given));
  }
  const fault = rule?.check?.(value);
  if (fault) throw new Fault(...fault);
  const dropsBlanks = Array.isArray(value) && !view.fields[field.property]?.periodic;
  checked.values[field.property] = dropsBlanks ? value.filter((item) => item !== '') : value;
}

/** Whether a field counts as not given. A blank input does, but a blank criterion searches for blanks. */
function isOmitted(value: unknown, isLiteral: boolean): boolean {
  return isLiteral ? isBlank(value) : value === undefined;
}

/** Whether a value is a 0 that the field's list lacks. `normalize` lets it pass, as it is also the field's empty value. */
function isUnlistedZero({ values }: Field, value: FieldValue): boolean {
  return value === 0 && values !== undefined && !values.some((it) => Number(it) === 0);
}

/** Reads a property, but no inherited function: a field may be called CONSTRUCTOR or VALUE-OF. */
export function ownValue(record: Record<string, unknown>, property: string): unknown {
  const value = record[property];
  return typeof value === 'function' && !Object.hasOwn(record, property) ? undefined : value;
}

export function isBlank(value: unknown): boolean {
  if (typeof value === 'string') return trimBlanks(value) === '';
  return value === undefined || (Array.isArray(value) && value.every((item) => item !== undefined && isBlank(item)));
}

function explainUnexpectedField(
  { view, forms, selector }: Binding,
  statement: Statement,
  { name, property }: Field,
): string {
  const functions = functionsTaking(forms[statement], property);
  if (selector && functions.length > 0) {
    const all = new Set([...functions, ...functionsTaking(forms[otherStatement(statement)], property)]);
    return `${name} goes with ${selector.name} ${listed([...all], 'or')} only. Leave it out.`;
  }
  if (statement === 'PROCESS')
    return `${name} is not an input of this call. Leave it out. ${offerInputRole(view, name)}`;
  return `${name} is not a descriptor of this search. Test it with the option where.`;
}

/** The remedy for a field that its page does not show to be an input. */
export function offerInputRole(view: ViewDescriptor, field: string): string {
  const erratum = `{ "view": "${view.name}", "field": "${field}", "role": "input", "reason": "It is an input." }`;
  return `If it is an input, add this to errata.json and regenerate: ${erratum}`;
}

export function functionsOf(forms: ReadonlyMap<string | undefined, Form>): string[] {
  return [...forms.keys()].filter((name) => name !== undefined);
}

function functionsTaking(forms: ReadonlyMap<string | undefined, Form>, property: string): string[] {
  return functionsOf(forms).filter((name) => forms.get(name)?.has(property));
}

function invalidCode(field: Field, rule: FieldRule | undefined): number {
  return rule?.invalid ?? (field.name === 'FUNCTION' ? UNKNOWN_FUNCTION : INVALID_OPERAND);
}

function missingCode(field: Field, rule: FieldRule | undefined, system: System): number {
  const code = typeof rule?.missing === 'object' ? rule.missing[system] : rule?.missing;
  return code ?? invalidCode(field, rule);
}

export function otherStatement(statement: Statement): Statement {
  return statement === 'FIND' ? 'PROCESS' : 'FIND';
}
