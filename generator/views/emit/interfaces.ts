// Plans the interfaces of a module: a row for each system, and a request for each function.
import { covers, fieldsOf, type ViewDescriptor } from '../../../runtime/core/descriptor.js';
import { signaturesOf, type Signature } from '../../../runtime/core/signature.js';
import { listed } from '../../../runtime/core/wording.js';
import type { Statement, System } from '../model.js';
import { stringLiteral } from '../../code/literal.js';
import { isInherited, pascalCase, SYSTEM_WORDS, type Scope } from '../../code/names.js';
import type { ValueTypes } from './value-types.js';

interface Member {
  property: string;
  type: string;
  optional: boolean;
}

export interface Interface {
  name: string;
  /** One sentence that says what it is. */
  summary: string;
  /** For a request: its function. */
  selected?: string | undefined;
  base?: string | undefined;
  members: Member[];
}

/** Interfaces, and which of them apply on each system. */
export interface Plan {
  interfaces: Interface[];
  bySystem: Map<System, string[]>;
}

export interface Context {
  view: ViewDescriptor;
  /** The beginning of every name. */
  prefix: string;
  scope: Scope;
  types: ValueTypes;
}

export function planRows({ view, prefix, scope, types }: Context): Plan {
  const shared = Object.entries(view.fields)
    .filter(([, field]) => view.systems.every((system) => covers(field.systems, system)))
    .map(([property, field]) => ({ property, type: types.output(property, field), optional: false }));
  const base: Interface = { name: scope.claim(`${prefix}Row`), summary: `A row of ${view.name}.`, members: shared };
  const plan: Plan = { interfaces: [base], bySystem: new Map() };
  for (const system of view.systems) {
    const all = fieldsOf(view, system).map(([property, field]) => ({
      property,
      type: types.output(property, field, system),
      optional: false,
    }));
    const members = without(all, shared);
    const name = members.length > 0 ? scope.claim(`${prefix}${SYSTEM_WORDS[system]}Row`) : base.name;
    if (members.length > 0)
      plan.interfaces.push({ name, summary: `A row of ${view.name} on ${system}.`, base: base.name, members });
    plan.bySystem.set(system, [name]);
  }
  if (plan.interfaces.length > 1) base.summary = `What a row of ${view.name} holds on every system.`;
  return plan;
}

interface Shape {
  selected: string | undefined;
  systems: System[];
  members: Member[];
}

export function planRequests(context: Context, statement: Statement): Plan {
  const { view, prefix, scope } = context;
  const shapes = distinctShapes(context, statement);
  const verb = statement.toLowerCase();
  const [first, ...others] = shapes;
  const shared =
    first && others.length > 0
      ? others.reduce((kept, { members }) => without(kept, without(kept, members)), first.members)
      : [];
  const base = shared.length > 0 ? scope.claim(`${prefix}${pascalCase(statement)}Base`) : undefined;
  const plan: Plan = {
    interfaces: base
      ? [{ name: base, summary: `What \`${verb}\` takes in every call of ${view.name}.`, members: shared }]
      : [],
    bySystem: new Map(),
  };

  const variants = new Map<string | undefined, number>();
  for (const { selected } of shapes) variants.set(selected, (variants.get(selected) ?? 0) + 1);
  const twice = functionsOfBothStatements(view);
  for (const { selected, systems, members } of shapes) {
    const varies =
      (variants.get(selected) ?? 0) > 1 || (selected === undefined && systems.length < view.systems.length);
    const words = [
      varies ? systems.map((system) => SYSTEM_WORDS[system]).join('') : '',
      pascalCase(selected ?? ''),
      twice.has(selected) ? pascalCase(statement) : '',
    ];
    const name = scope.claim(`${prefix}${words.join('')}Request`);
    const subject = [view.name, selected, systems.length < view.systems.length && `on ${listed(systems)}`]
      .filter(Boolean)
      .join(' ');
    plan.interfaces.push({
      name,
      summary: `What \`${verb}\` takes for ${subject}.`,
      selected,
      base,
      members: without(members, shared),
    });
    for (const system of systems) plan.bySystem.set(system, [...(plan.bySystem.get(system) ?? []), name]);
  }
  return plan;
}

/** Systems on which a function takes the same fields share one interface. */
function distinctShapes(context: Context, statement: Statement): Shape[] {
  const shapes = new Map<string, Shape>();
  for (const system of context.view.systems) {
    for (const signature of signaturesOf(context.view, system, statement)) {
      const members = membersOf(context, signature, system);
      const key = JSON.stringify(members);
      shapes.set(key, {
        selected: signature.selected,
        members,
        systems: [...(shapes.get(key)?.systems ?? []), system],
      });
    }
  }
  return [...shapes.values()];
}

function membersOf({ view, types }: Context, { selected, parameters }: Signature, system: System): Member[] {
  const members = parameters.map(({ property, field, required, literal }): Member => {
    const own = literal ? types.input(property, field, system) : `Criterion<${types.single(property, field, system)}>`;
    const type = property === view.selector ? stringLiteral(selected ?? '') : own;
    const inherited = isInherited(property) ? ` | Object[${stringLiteral(property)}]` : '';
    return { property, type: required ? type : `${type}${inherited} | undefined`, optional: !required };
  });
  const selector = fieldsOf(view, system).find(([property]) => property === view.selector)?.[0];
  if (selector !== undefined && selected === undefined)
    members.push({ property: selector, type: 'undefined', optional: true });
  // The selector says which interface this is, so it comes first.
  return members.toSorted((a, b) => Number(b.property === selector) - Number(a.property === selector));
}

function functionsOfBothStatements(view: ViewDescriptor): Set<string | undefined> {
  const [found, processed] = (['FIND', 'PROCESS'] as const).map(
    (statement) =>
      new Set(view.systems.flatMap((system) => signaturesOf(view, system, statement)).map(({ selected }) => selected)),
  );
  return new Set([...(found ?? [])].filter((selected) => processed?.has(selected)));
}

function without(members: readonly Member[], others: readonly Member[]): Member[] {
  const keyOf = ({ property, type, optional }: Member): string => `${property} ${String(optional)} ${type}`;
  const excluded = new Set(others.map(keyOf));
  return members.filter((member) => !excluded.has(keyOf(member)));
}
