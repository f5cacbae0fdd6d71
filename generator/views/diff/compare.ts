import type { FieldDescriptor, ViewDescriptor } from '../../../runtime/core/descriptor.js';
import { signaturesOf } from '../../../runtime/core/signature.js';
import { listed } from '../../../runtime/core/wording.js';
import { compareText } from '../../read/diagnostic.js';
import { toDescriptor } from '../descriptor.js';
import type { Field, System, View } from '../model.js';
import { compareCalls } from './calls.js';
import {
  breakingChange,
  compatibleChange,
  fieldsByName,
  without,
  type Difference,
  type TargetChange,
  type ViewChange,
} from './difference.js';
import { compareField } from './field.js';

/** Lists what changed between two editions, view by view. Descriptions are not compared. */
export function compareViewLists(old: readonly View[], now: readonly View[]): Difference[] {
  const before = viewsByName(old);
  const after = viewsByName(now);
  const names = keysOfBoth(before, after).sort(compareText);
  return names.flatMap((view) => {
    const changes = compareViews(before.get(view), after.get(view));
    return changes.map((change) => ({ view, ...change }));
  });
}

function viewsByName(views: readonly View[]): Map<string, View> {
  return new Map(views.map((view) => [view.name, view]));
}

function compareViews(old: View | undefined, now: View | undefined): ViewChange[] {
  if (!old) return forTarget('', [compatibleChange('view added')]);
  if (!now) return forTarget('', [breakingChange('view removed')]);
  const [before, after] = old.fromDdm === now.fromDdm ? [old, now] : toDdmFacts(old, now);
  return compareDescriptors(toDescriptor(before).descriptor, toDescriptor(after).descriptor);
}

function compareDescriptors(old: ViewDescriptor, now: ViewDescriptor): ViewChange[] {
  const sharedSystems = old.systems.filter((system) => now.systems.includes(system));
  const codes = new Set([...old.errors, ...now.errors].map(({ code }) => code));
  return [
    ...forTarget('', compareHeaders(old, now)),
    ...compareFields(old, now, sharedSystems),
    ...compareCalls(old, now, sharedSystems),
    ...[...codes].flatMap((code) => forTarget(String(code), compareErrorCode(old, now, code, sharedSystems))),
  ];
}

function compareHeaders(old: ViewDescriptor, now: ViewDescriptor): TargetChange[] {
  const changes: TargetChange[] = [];
  if (old.file !== now.file) changes.push(compatibleChange(`file number changed from ${old.file} to ${now.file}`));
  return [
    ...changes,
    ...compareLists('system', old.systems, now.systems),
    ...compareLists('statement', old.statements, now.statements),
  ];
}

function compareLists(noun: string, old: readonly string[], now: readonly string[]): TargetChange[] {
  return [
    ...without(old, now).map((item) => breakingChange(`${noun} ${item} removed`)),
    ...without(now, old).map((item) => compatibleChange(`${noun} ${item} added`)),
  ];
}

function compareFields(old: ViewDescriptor, now: ViewDescriptor, systems: readonly System[]): ViewChange[] {
  const before = fieldsByName(old);
  const after = fieldsByName(now);
  const inputs = inputFields(old);
  return keysOfBoth(before, after).flatMap((name) => {
    const oldField = before.get(name);
    const newField = after.get(name);
    if (!oldField) return forTarget(name, [compatibleChange('field added')]);
    if (!newField) return forTarget(name, [breakingChange('field removed')]);
    return forTarget(name, compareField(oldField, newField, systems, inputs.has(oldField)));
  });
}

/** Finds the fields that some call of the view takes. */
function inputFields(view: ViewDescriptor): Set<FieldDescriptor> {
  const signatures = view.systems.flatMap((system) =>
    view.statements.flatMap((statement) => signaturesOf(view, system, statement)),
  );
  return new Set(signatures.flatMap(({ parameters }) => parameters.map(({ field }) => field)));
}

function compareErrorCode(
  old: ViewDescriptor,
  now: ViewDescriptor,
  code: number,
  systems: readonly System[],
): TargetChange[] {
  const before = summarizeErrorCode(old, code, systems);
  const after = summarizeErrorCode(now, code, systems);
  if (!before) return [compatibleChange('error code added')];
  if (!after) return [compatibleChange('error code removed')];
  const changes: string[] = [];
  if (before.texts !== after.texts) changes.push(`text changed from ${before.texts} to ${after.texts}`);
  if (before.systems !== after.systems) changes.push(`now listed for ${after.systems || 'other systems'}`);
  return changes.map(compatibleChange);
}

/** Puts a code's texts and its systems into words, if the view has the code. */
function summarizeErrorCode(
  view: ViewDescriptor,
  code: number,
  systems: readonly System[],
): { texts: string; systems: string } | undefined {
  const entries = view.errors.filter((error) => error.code === code);
  if (entries.length === 0) return undefined;
  const texts = new Set(entries.map(({ text }) => `"${text}"`));
  const isListedFor = (system: System): boolean => entries.some((entry) => entry.systems?.includes(system) ?? true);
  return { texts: listed([...texts]), systems: listed(systems.filter(isListedFor)) };
}

function forTarget(target: string, changes: readonly TargetChange[]): ViewChange[] {
  return changes.map((change) => ({ target, ...change }));
}

function keysOfBoth(first: ReadonlyMap<string, unknown>, second: ReadonlyMap<string, unknown>): string[] {
  return [...new Set([...first.keys(), ...second.keys()])];
}

/**
 * Reduces two views to what a DDM can state: the file number, and each field's name, format, whether it is a descriptor,
 * and whether it is multiple. A DDM's silence on all else is no difference.
 */
function toDdmFacts(old: View, now: View): [View, View] {
  // Only a page knows how many values a multiple field has.
  const page = old.fromDdm ? now : old;
  const counts = new Map(page.fields.map(({ name, occurrences }) => [name, occurrences]));
  const reduceField = ({ name, format, occurrences, descriptor }: Field): Field => {
    const onPage = counts.get(name) ?? 1;
    const count = occurrences > 1 && onPage > 1 ? onPage : occurrences;
    const noRules = { systems: [], remarks: '', description: '', values: [], relevant: [], required: [] };
    return { name, format, occurrences: count, descriptor, ...noRules };
  };
  const reduce = (view: View): View => ({
    ...view,
    systems: [],
    statements: page.statements,
    fields: view.fields.map(reduceField),
    errors: [],
  });
  return [reduce(old), reduce(now)];
}
