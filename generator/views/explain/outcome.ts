// Says which calls take a field and which require it. This comes from the signatures that the types and the checks at
// run time are made of, so it is what a caller meets.
import {
  valuesOf,
  type FieldDescriptor,
  type Statement,
  type ViewDescriptor,
} from '../../../runtime/core/descriptor.js';
import { closedValues, formatListedValue } from '../../../runtime/core/field.js';
import { groupBy } from '../../../runtime/core/maps.js';
import { signaturesOf } from '../../../runtime/core/signature.js';
import { listed } from '../../../runtime/core/wording.js';
import type { System } from '../model.js';

export function describeOutcome(view: ViewDescriptor, field: FieldDescriptor): string[] {
  const lines = view.statements.flatMap((statement) =>
    bySystems(field.systems ?? view.systems, statement, (system) => describeCalls(view, field, statement, system)),
  );
  if (field.systems) lines.unshift(`It exists only on ${listed(field.systems)}.`);
  if (field.values)
    lines.push(...bySystems(field.systems ?? view.systems, 'It', (system) => describeValues(field, system)));
  if (field.default !== undefined) lines.push(`Its default is ${formatListedValue(field.default)}.`);
  return lines;
}

function describeValues(field: FieldDescriptor, system: System): string {
  const values = valuesOf(field, system).map(({ value, pattern }) => formatListedValue(pattern ?? value));
  if (closedValues(field, system)) return `takes only ${listed(values, 'or')}`;
  return values.length > 0 ? `takes any value, such as ${listed(values, 'or')}` : 'takes any value';
}

/** Gives one sentence, or one for each group of systems if they differ. */
function bySystems(systems: readonly System[], subject: string, describe: (system: System) => string): string[] {
  const systemsByText = groupBy(systems, describe);
  return [...systemsByText].map(
    ([text, group]) => `${subject} ${text}${systemsByText.size > 1 ? ` (on ${listed(group)})` : ''}.`,
  );
}

function describeCalls(view: ViewDescriptor, field: FieldDescriptor, statement: Statement, system: System): string {
  const calls = signaturesOf(view, system, statement).map(({ selected, parameters }) => ({
    name: selected ?? 'no function',
    parameter: parameters.find((it) => it.field === field),
  }));
  const taking = calls.filter(({ parameter }) => parameter !== undefined);
  const requiring = calls.filter(({ parameter }) => parameter?.required);
  const scopeOf = (some: typeof calls): string =>
    some.length === calls.length
      ? 'in every call'
      : `only with ${listed(
          some.map(({ name }) => name),
          'or',
        )}`;

  if (taking.length === 0) return `does not take it${causeOfRefusal(field, statement)}`;
  const isSelector = view.selector !== undefined && view.fields[view.selector] === field;
  if (isSelector)
    return `takes ${listed(
      taking.map(({ name }) => name),
      'or',
    )}, and ${requiring.length === calls.length ? 'requires' : 'does not require'} it`;
  if (requiring.length === 0) return `takes it ${scopeOf(taking)}, and does not require it`;
  if (requiring.length === taking.length) return `takes and requires it ${scopeOf(taking)}`;
  return `takes it ${scopeOf(taking)}, and requires it ${scopeOf(requiring)}`;
}

function causeOfRefusal({ descriptor, role }: FieldDescriptor, statement: Statement): string {
  if (role === 'output' && statement === 'PROCESS') return ', because it is an output';
  return descriptor || role === 'input' ? '' : ', because it is no descriptor';
}
