// Says which calls take a field and which require it. This comes from the signatures that the types and the checks at
// run time are made of, so it is what a caller meets.
import type { FieldDescriptor, Statement, ViewDescriptor } from '../../../runtime/core/descriptor.js';
import { formatListedValue } from '../../../runtime/core/field.js';
import { signaturesOf } from '../../../runtime/core/signature.js';
import { listed } from '../../../runtime/core/wording.js';
import type { System } from '../model.js';

export function describeOutcome(view: ViewDescriptor, field: FieldDescriptor): string[] {
  const lines = view.statements.flatMap((statement) => describeStatement(view, field, statement));
  if (field.systems) lines.unshift(`It exists only on ${listed(field.systems)}.`);
  if (field.values) {
    const values = field.values.map((it) => formatListedValue(typeof it === 'string' ? it : (it.pattern ?? it.value)));
    lines.push(
      field.open ? `It takes any value, such as ${listed(values, 'or')}.` : `It takes only ${listed(values, 'or')}.`,
    );
  }
  if (field.default !== undefined) lines.push(`Its default is ${formatListedValue(field.default)}.`);
  return lines;
}

/** Gives one line, or a line for each group of systems if they differ. */
function describeStatement(view: ViewDescriptor, field: FieldDescriptor, statement: Statement): string[] {
  const systemsByText = new Map<string, System[]>();
  for (const system of field.systems ?? view.systems) {
    const text = describeCalls(view, field, statement, system);
    systemsByText.set(text, [...(systemsByText.get(text) ?? []), system]);
  }
  return [...systemsByText].map(([text, systems]) => {
    const where = systemsByText.size > 1 ? ` on ${listed(systems)}` : '';
    return `${statement}${where} ${text}.`;
  });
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
