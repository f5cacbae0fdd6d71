// Turns FIELD=value arguments into a request.
import type { FieldDescriptor, ViewDescriptor } from '../core/descriptor.js';
import { parseCondition, type Condition } from '../smf/query/condition.js';
import { CliError } from './cli-error.js';
import { fieldNamed } from './names.js';
import { parseValue } from './values.js';

/** All that the arguments say about one field. */
interface Operands {
  field: FieldDescriptor;
  values: unknown[];
  comparisons: Record<string, unknown>;
}

/** The request for `process`. Naming a multiple field several times fills it. */
export function actionRequest(view: ViewDescriptor, args: readonly string[]): Record<string, unknown> {
  const request: Record<string, unknown> = {};
  for (const [property, { field, values, comparisons }] of parseOperands(view, args)) {
    if (Object.keys(comparisons).length > 0) throw usageError(`An action takes ${field.name}=value, not a comparison.`);
    const isMultiple = field.occurrences !== undefined;
    if (!isMultiple && values.length > 1) throw usageError(`${field.name} holds one value. Name it once.`);
    request[property] = isMultiple ? values : values[0];
  }
  return request;
}

/** The criteria for `find`. Naming a field several times means any of the values. Non-descriptors go into `where`. */
export function searchRequest(
  view: ViewDescriptor,
  args: readonly string[],
): Record<'request' | 'where', Record<string, unknown>> {
  const request: Record<string, unknown> = {};
  const where: Record<string, unknown> = {};
  for (const [property, { field, values, comparisons }] of parseOperands(view, args)) {
    const criteria: unknown[] = [];
    if (values.length > 0) criteria.push(values.length > 1 ? values : values[0]);
    if (Object.keys(comparisons).length > 0) criteria.push(comparisons);
    if (field.descriptor || field.role === 'input') {
      // A request holds one criterion for a field, so a second one goes into `where`.
      request[property] = criteria[0];
      where[property] = criteria[1];
    } else {
      if (criteria.length > 1) throw usageError(`Give ${field.name} either values or comparisons, not both.`);
      where[property] = criteria[0];
    }
  }
  return { request, where };
}

function parseOperands(view: ViewDescriptor, args: readonly string[]): Map<string, Operands> {
  const operands = new Map<string, Operands>();
  for (const [index, arg] of args.entries()) {
    const condition = parseCondition(arg, 'literal');
    // The argument is not repeated, as it may be a password that has lost its name.
    if (!condition) throw usageError(`Operand ${index + 1} is not FIELD=value. Put one with < or > in quotes.`);
    const [property, field] = fieldNamed(view, condition.name);
    const ofField = operands.get(property) ?? { field, values: [], comparisons: {} };
    addOperand(ofField, condition);
    operands.set(property, ofField);
  }
  return operands;
}

function addOperand({ field, values, comparisons }: Operands, { sign, operator, text }: Condition): void {
  if (operator === 'eq') {
    values.push(parseValue(field, text));
    return;
  }
  if (text.includes('*')) throw usageError(`A * matches only after =, not after ${sign}.`);
  if (operator in comparisons) throw usageError(`${field.name} is compared with ${sign} twice. Keep one.`);
  comparisons[operator] = parseValue(field, text);
}

/** An error in the command line, which has the exit code 2. */
function usageError(message: string): CliError {
  return new CliError(message, 2);
}
