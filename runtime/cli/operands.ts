// Turns FIELD=value arguments into a request.
import type { FieldDescriptor, ViewDescriptor } from '../core/descriptor.js';
import { CliError } from './cli-error.js';
import { fieldNamed } from './names.js';
import { parseValue } from './values.js';

const OPERAND = /^([^=<>!]+)(!=|<>|<=|>=|<|>|=)([^]*)$/;

const COMPARISONS: Partial<Record<string, string>> = {
  '!=': 'ne',
  '<>': 'ne',
  '<': 'lt',
  '<=': 'le',
  '>': 'gt',
  '>=': 'ge',
};

interface Operands {
  field: FieldDescriptor;
  values: unknown[];
  comparisons: Record<string, unknown>;
}

/** Naming a multiple field several times fills it. */
export function actionRequest(view: ViewDescriptor, args: readonly string[]): Record<string, unknown> {
  const entries = [...parseOperands(view, args)].map(
    ([property, { field, values, comparisons }]): [string, unknown] => {
      if (Object.keys(comparisons).length > 0)
        throw new CliError(`An action takes ${field.name}=value, not a comparison.`, 2);
      if (field.occurrences === undefined && values.length > 1)
        throw new CliError(`${field.name} holds one value. Name it once.`, 2);
      return [property, field.occurrences === undefined ? values[0] : values];
    },
  );
  return Object.fromEntries(entries);
}

/** Naming a field several times means any of the values. What is no descriptor becomes a `where`. */
export function searchRequest(
  view: ViewDescriptor,
  args: readonly string[],
): Record<'request' | 'where', Record<string, unknown>> {
  const request: Record<string, unknown> = {};
  const where: Record<string, unknown> = {};
  for (const [property, { field, values, comparisons }] of parseOperands(view, args)) {
    const criteria = [
      values.length > 1 ? values : values[0],
      Object.keys(comparisons).length > 0 ? comparisons : undefined,
    ];
    const [first, second] = criteria.filter((criterion) => criterion !== undefined);
    if (field.descriptor || field.role === 'input') [request[property], where[property]] = [first, second];
    else if (second === undefined) where[property] = first;
    else throw new CliError(`Give ${field.name} either values or comparisons, not both.`, 2);
  }
  return { request, where };
}

function parseOperands(view: ViewDescriptor, args: readonly string[]): Map<string, Operands> {
  const operands = new Map<string, Operands>();
  for (const [index, arg] of args.entries()) {
    const [, name, operator = '', text = ''] = OPERAND.exec(arg) ?? [];
    // The argument is not repeated, as it may be a password that has lost its name.
    if (name === undefined)
      throw new CliError(`Operand ${index + 1} is not FIELD=value. Put one with < or > in quotes.`, 2);
    const [property, field] = fieldNamed(view, name.trim());
    const known = operands.get(property) ?? { field, values: [], comparisons: {} };
    operands.set(property, known);
    const comparison = COMPARISONS[operator];
    if (comparison === undefined) known.values.push(parseValue(field, text));
    else if (text.includes('*')) throw new CliError(`A * matches only after =, not after ${operator}.`, 2);
    else if (comparison in known.comparisons)
      throw new CliError(`${field.name} is compared with ${operator} twice. Keep one.`, 2);
    else known.comparisons[comparison] = parseValue(field, text);
  }
  return operands;
}
