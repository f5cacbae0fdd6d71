// What changed in a field that both editions have.
import { covers, valuesOf, type FieldDescriptor } from '../../../runtime/core/descriptor.js';
import { bindField, closedValues, formatListedValue } from '../../../runtime/core/field.js';
import { formatOf, kindOf } from '../../../runtime/core/format.js';
import { listed } from '../../../runtime/core/wording.js';
import type { System } from '../model.js';
import { breakingChange, compatibleChange, without, type TargetChange } from './difference.js';

/** `systems` are those that the view has in both editions. `isInput`: some call of the old edition takes the field. */
export function compareField(
  old: FieldDescriptor,
  now: FieldDescriptor,
  systems: readonly System[],
  isInput: boolean,
): TargetChange[] {
  const before = systems.filter((system) => covers(old.systems, system));
  const after = systems.filter((system) => covers(now.systems, system));
  const kept = before.filter((system) => after.includes(system));
  return [
    ...compareSystems(before, after),
    ...compareFormat(old, now),
    ...compareOccurrences(old.occurrences ?? 1, now.occurrences ?? 1),
    ...compareDescriptorFlag(old, now),
    ...compareDefault(old, now),
    ...compareValues(old, now, kept, isInput),
  ];
}

function compareSystems(old: readonly System[], now: readonly System[]): TargetChange[] {
  const removed = without(old, now);
  const added = without(now, old);
  const changes: TargetChange[] = [];
  if (removed.length > 0) changes.push(breakingChange(`removed on ${listed(removed)}`));
  if (added.length > 0) changes.push(compatibleChange(`added on ${listed(added)}`));
  return changes;
}

function compareFormat(old: FieldDescriptor, now: FieldDescriptor): TargetChange[] {
  const fromTo = `from ${old.format} to ${now.format}`;
  if (kindOf(old) !== kindOf(now)) {
    return [breakingChange(`format changed ${fromTo}, and its type from ${kindOf(old)} to ${kindOf(now)}`)];
  }
  if (old.format === now.format) return [];
  const before = capacityOf(old);
  const after = capacityOf(now);
  const isNarrower =
    after.positive < before.positive || after.negative < before.negative || after.decimals < before.decimals;
  return [isNarrower ? breakingChange(`format narrowed ${fromTo}`) : compatibleChange(`format widened ${fromTo}`)];
}

/** How much a format holds, in measures that serve only to compare two formats. */
interface Capacity {
  /** How far it goes above zero. For a format that is no number, this is its length. */
  positive: number;
  /** How far it goes below zero. */
  negative: number;
  decimals: number;
}

function capacityOf(field: FieldDescriptor): Capacity {
  const { type, length = 0, decimals = 0 } = formatOf(field);
  const isNumeric = ['number', 'decimal'].includes(kindOf(field));
  if (!isNumeric) return { positive: length, negative: 0, decimals: 0 };
  const bits = 8 * length;
  // A float counts as more precise than any fixed format, and a longer float as more precise than a shorter.
  if (type === 'F') return { positive: Infinity, negative: Infinity, decimals: 100 * length };
  if (type === 'I') return { positive: 2 ** (bits - 1), negative: 2 ** (bits - 1), decimals: 0 };
  if (type === 'B') return { positive: 2 ** bits, negative: 0, decimals: 0 };
  return { positive: 10 ** length, negative: 10 ** length, decimals };
}

function compareOccurrences(old: number, now: number): TargetChange[] {
  if (old === now) return [];
  const becomesArray = old === 1;
  return [{ change: `occurrences changed from ${old} to ${now}`, breaking: now < old || becomesArray }];
}

function compareDescriptorFlag(old: FieldDescriptor, now: FieldDescriptor): TargetChange[] {
  if (old.descriptor === now.descriptor) return [];
  if (now.descriptor) return [compatibleChange('now a descriptor')];
  return [{ change: 'no longer a descriptor', breaking: old.role !== 'input' }];
}

function compareDefault(old: FieldDescriptor, now: FieldDescriptor): TargetChange[] {
  if (old.default === now.default) return [];
  return [
    compatibleChange(
      `default was ${formatListedValue(old.default ?? 'none')}, is ${formatListedValue(now.default ?? 'none')}`,
    ),
  ];
}

/** Compares the listed values on each system, and merges a change that several systems share into one. */
function compareValues(
  old: FieldDescriptor,
  now: FieldDescriptor,
  systems: readonly System[],
  isInput: boolean,
): TargetChange[] {
  const merged = new Map<string, { on: System[]; breaking: boolean }>();
  for (const system of systems) {
    for (const { change, breaking } of compareValuesOn(system, old, now, isInput)) {
      const entry = merged.get(change) ?? { on: [], breaking: false };
      entry.on.push(system);
      entry.breaking ||= breaking;
      merged.set(change, entry);
    }
  }
  return [...merged].map(([change, { on, breaking }]) => ({
    change: on.length < systems.length ? `${change} on ${listed(on)}` : change,
    breaking,
  }));
}

function compareValuesOn(system: System, old: FieldDescriptor, now: FieldDescriptor, isInput: boolean): TargetChange[] {
  const before = valuesOf(old, system).map(({ value, pattern }) => pattern ?? value);
  const after = valuesOf(now, system).map(({ value, pattern }) => pattern ?? value);
  const wasClosed = closedValues(old, system) !== undefined;
  const isClosed = closedValues(now, system) !== undefined;
  const { normalize, kind } = bindField('', now, system);
  const isRefused = (value: string): boolean =>
    isClosed && normalize(kind === 'number' ? Number(value) : value) === undefined;

  const changes: TargetChange[] = [];
  for (const value of without(before, after)) {
    changes.push({ change: `value ${formatListedValue(value)} removed`, breaking: isInput && isRefused(value) });
  }
  for (const value of without(after, before)) changes.push(compatibleChange(`value ${formatListedValue(value)} added`));
  if (isClosed && !wasClosed) changes.push({ change: 'now takes only its listed values', breaking: isInput });
  if (wasClosed && !isClosed) changes.push(compatibleChange('now takes any value'));
  return changes;
}
