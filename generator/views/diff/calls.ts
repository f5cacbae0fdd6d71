// What changed in the calls that both editions have. They are compared by the signatures that their types come from.
import { valuesOf, type FieldDescriptor, type ViewDescriptor } from '../../../runtime/core/descriptor.js';
import { signaturesOf, type Parameter, type Signature } from '../../../runtime/core/signature.js';
import { listed } from '../../../runtime/core/wording.js';
import type { Statement, System } from '../model.js';
import { fieldsByName, type ViewChange } from './difference.js';

/** Whether the comparison of the fields already reports why a call has gained or lost this one. */
type IsReported = (field: FieldDescriptor) => boolean;

/** A change, with all the functions and systems in whose calls it was found. */
interface MergedChange extends ViewChange {
  functions: Set<string>;
  systems: Set<System>;
}

export function compareCalls(old: ViewDescriptor, now: ViewDescriptor, systems: readonly System[]): ViewChange[] {
  const selectorName = old.fields[old.selector ?? '']?.name;
  const merged = new Map<string, MergedChange>();
  for (const system of systems) {
    for (const { selected, ...found } of compareCallsOn(system, old, now)) {
      const key = `${found.target} ${found.change}`;
      const entry = merged.get(key) ?? { ...found, functions: new Set(), systems: new Set() };
      if (selected !== undefined && found.target !== selectorName) entry.functions.add(selected);
      entry.systems.add(system);
      merged.set(key, entry);
    }
  }
  return [...merged.values()].map((entry) => sayWhere(entry, systems));
}

/** Adds to a change's text the functions that it concerns, and the systems unless it concerns all. */
function sayWhere({ target, change, breaking, functions, systems }: MergedChange, all: readonly System[]): ViewChange {
  const parts = [change];
  if (functions.size > 0) parts.push(`for ${listed([...functions])}`);
  if (systems.size < all.length) parts.push(`on ${listed([...systems])}`);
  return { target, change: parts.join(' '), breaking };
}

/** A change in one call. `selected` is the call's function, if it has one. */
interface CallChange extends ViewChange {
  selected: string | undefined;
}

function compareCallsOn(system: System, old: ViewDescriptor, now: ViewDescriptor): CallChange[] {
  const isReported = reportedWithField(system, old, now);
  const bothHaveSelector = old.selector !== undefined && now.selector !== undefined;
  const statements = old.statements.filter((statement) => now.statements.includes(statement));
  return statements.flatMap((statement) => {
    const newSignatures = signaturesOf(now, system, statement);
    return signaturesOf(old, system, statement).flatMap((signature) => {
      const { selected } = signature;
      const matches = bothHaveSelector ? newSignatures.filter((it) => it.selected === selected) : newSignatures;
      const changes =
        matches.length > 0
          ? matches.flatMap((match) => compareParameters(signature, match, isReported))
          : explainLostCall(signature, statement, system, now);
      return changes.map((change) => ({ ...change, selected }));
    });
  });
}

/** A field that is added or removed, or whose descriptor flag changes, is reported with the field and not per call. */
function reportedWithField(system: System, old: ViewDescriptor, now: ViewDescriptor): IsReported {
  const oldFields = fieldsByName(old);
  const newFields = fieldsByName(now);
  const isAbsent = (field: FieldDescriptor): boolean => field.systems?.includes(system) === false;
  return ({ name, descriptor }) => {
    const before = oldFields.get(name);
    const after = newFields.get(name);
    if (!before || !after) return true;
    if (before.descriptor !== after.descriptor) return true;
    return descriptor === true && (isAbsent(before) || isAbsent(after));
  };
}

/** Says why the new edition has no such call. A function that is gone is reported with the selector's values. */
function explainLostCall(
  { selected }: Signature,
  statement: Statement,
  system: System,
  now: ViewDescriptor,
): ViewChange[] {
  const selector = now.fields[now.selector ?? ''];
  if (!selector) return [];
  const target = selector.name;
  if (selected === undefined) {
    return selector.default === undefined ? [{ target, change: 'newly required', breaking: true }] : [];
  }
  const isStillListed = valuesOf(selector, system).some(({ value }) => value === selected);
  return isStillListed ? [{ target, change: `${selected} no longer takes ${statement}`, breaking: true }] : [];
}

function compareParameters(old: Signature, now: Signature, isReported: IsReported): ViewChange[] {
  const before = parametersByName(old);
  const after = parametersByName(now);
  const changes: ViewChange[] = [];
  for (const [target, { field }] of before) {
    if (!after.has(target) && !isReported(field)) changes.push({ target, change: 'no longer taken', breaking: true });
  }
  for (const [target, { field, required, literal }] of after) {
    const earlier = before.get(target);
    if (required && !earlier?.required) changes.push({ target, change: 'newly required', breaking: true });
    else if (!required && earlier?.required) changes.push({ target, change: 'no longer required', breaking: false });
    else if (!earlier && !isReported(field)) changes.push({ target, change: 'now taken', breaking: false });
    if (literal && earlier?.literal === false) {
      changes.push({ target, change: 'takes one value, and no criterion any more', breaking: true });
    }
  }
  return changes;
}

function parametersByName({ parameters }: Signature): Map<string, Parameter> {
  return new Map(parameters.map((parameter) => [parameter.field.name, parameter]));
}
