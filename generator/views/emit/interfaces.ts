// Plans the interfaces of a module: a row for each system, and a request for each function.
import { covers, fieldsOf, type ViewDescriptor } from '../../../runtime/core/descriptor.js';
import { signaturesOf, type Parameter, type Signature } from '../../../runtime/core/signature.js';
import { listed } from '../../../runtime/core/wording.js';
import type { Statement, System } from '../model.js';
import { stringLiteral } from '../../code/literal.js';
import { isInherited, pascalCase, SYSTEM_WORDS, type Scope } from '../../code/names.js';
import type { ValueTypes } from './value-types.js';

interface Member {
  property: string;
  type: string;
  optional: boolean;
  /** Its type is a `Criterion`, which the module must import. */
  isCriterion?: boolean;
}

export interface Interface {
  name: string;
  /** One sentence that says what it is. */
  summary: string;
  /** The function of a request. */
  selected?: string | undefined;
  /** The interface that it extends. */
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

/** Plans a row with the fields that all systems have, and one that extends it for each system that differs. */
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
    if (members.length === 0) {
      plan.bySystem.set(system, [base.name]);
      continue;
    }
    const name = scope.claim(`${prefix}${SYSTEM_WORDS[system]}Row`);
    plan.interfaces.push({ name, summary: `A row of ${view.name} on ${system}.`, base: base.name, members });
    plan.bySystem.set(system, [name]);
  }
  if (plan.interfaces.length > 1) base.summary = `What a row of ${view.name} holds on every system.`;
  return plan;
}

/** The members of a request for one function, and the systems on which it has just these. */
interface Shape {
  selected: string | undefined;
  systems: System[];
  members: Member[];
}

/** Plans the requests of a statement, and a base with the members that they all share. */
export function planRequests(context: Context, statement: Statement): Plan {
  const { view, prefix, scope } = context;
  const shapes = distinctShapes(context, statement);
  const verb = statement.toLowerCase();
  const plan: Plan = { interfaces: [], bySystem: new Map() };

  const shared = sharedMembers(shapes);
  const base = shared.length > 0 ? scope.claim(`${prefix}${pascalCase(statement)}Base`) : undefined;
  if (base) {
    plan.interfaces.push({
      name: base,
      summary: `What \`${verb}\` takes in every call of ${view.name}.`,
      members: shared,
    });
  }

  const shapeCounts = new Map<string | undefined, number>();
  for (const { selected } of shapes) shapeCounts.set(selected, (shapeCounts.get(selected) ?? 0) + 1);
  const inBothStatements = functionsOfBothStatements(view);
  for (const { selected, systems, members } of shapes) {
    // A name holds the systems and the statement only where they are needed to tell requests apart.
    const isOnSomeSystems = systems.length < view.systems.length;
    const hasSeveralShapes = (shapeCounts.get(selected) ?? 0) > 1;
    const needsSystems = hasSeveralShapes || (selected === undefined && isOnSomeSystems);
    const systemPart = needsSystems ? systems.map((system) => SYSTEM_WORDS[system]).join('') : '';
    const statementPart = inBothStatements.has(selected) ? pascalCase(statement) : '';
    const name = scope.claim(`${prefix}${systemPart}${pascalCase(selected ?? '')}${statementPart}Request`);

    const subject = [view.name];
    if (selected) subject.push(selected);
    if (isOnSomeSystems) subject.push(`on ${listed(systems)}`);
    const summary = `What \`${verb}\` takes for ${subject.join(' ')}.`;
    plan.interfaces.push({ name, summary, selected, base, members: without(members, shared) });
    for (const system of systems) {
      const earlier = plan.bySystem.get(system) ?? [];
      plan.bySystem.set(system, [...earlier, name]);
    }
  }
  return plan;
}

/** Finds the members that all shapes have. A single shape needs no base, so it shares none. */
function sharedMembers([first, ...others]: readonly Shape[]): Member[] {
  if (!first || others.length === 0) return [];
  let shared = first.members;
  for (const { members } of others) {
    const keys = new Set(members.map(memberKey));
    shared = shared.filter((member) => keys.has(memberKey(member)));
  }
  return shared;
}

/** Lists the shapes of a statement's requests. Systems on which a function takes the same fields share one. */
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

function membersOf(context: Context, { selected, parameters }: Signature, system: System): Member[] {
  const { view } = context;
  const members = parameters.map((parameter): Member => {
    const { property, required } = parameter;
    const type = property === view.selector ? stringLiteral(selected ?? '') : parameterType(context, parameter, system);
    const isCriterion = property !== view.selector && !parameter.literal;
    if (required) return { property, type, optional: false, isCriterion };
    const inherited = isInherited(property) ? ` | Object[${stringLiteral(property)}]` : '';
    return { property, type: `${type}${inherited} | undefined`, optional: true, isCriterion };
  });
  const selector = fieldsOf(view, system)
    .map(([property]) => property)
    .find((property) => property === view.selector);
  if (selector !== undefined && selected === undefined) {
    members.push({ property: selector, type: 'undefined', optional: true });
  }
  // The selector says which interface this is, so it comes first.
  return [
    ...members.filter(({ property }) => property === selector),
    ...members.filter(({ property }) => property !== selector),
  ];
}

function parameterType({ types }: Context, { property, field, literal }: Parameter, system: System): string {
  return literal ? types.input(property, field, system) : `Criterion<${types.single(property, field, system)}>`;
}

function functionsOfBothStatements(view: ViewDescriptor): Set<string | undefined> {
  const ofProcess = new Set(functionsOf(view, 'PROCESS'));
  return new Set(functionsOf(view, 'FIND').filter((selected) => ofProcess.has(selected)));
}

function functionsOf(view: ViewDescriptor, statement: Statement): (string | undefined)[] {
  return view.systems.flatMap((system) => signaturesOf(view, system, statement)).map(({ selected }) => selected);
}

function without(members: readonly Member[], others: readonly Member[]): Member[] {
  const excluded = new Set(others.map(memberKey));
  return members.filter((member) => !excluded.has(memberKey(member)));
}

function memberKey({ property, type, optional }: Member): string {
  return `${property} ${String(optional)} ${type}`;
}
