// What changed in a field that both editions have.
import { covers, valuesOf, type FieldDescriptor } from '../../../runtime/core/descriptor.js';
import { bindField, closedValues, shown } from '../../../runtime/core/field.js';
import { formatOf, kindOf } from '../../../runtime/core/format.js';
import { listed } from '../../../runtime/core/wording.js';
import type { System } from '../model.js';
import { without, type Finding } from './difference.js';

/** `systems` are those that the view has in both editions. `isInput`: some call of the old edition takes the field. */
export function compareField(
  old: FieldDescriptor,
  now: FieldDescriptor,
  systems: readonly System[],
  isInput: boolean,
): Finding[] {
  const [before, after] = [old, now].map((field) => systems.filter((system) => covers(field.systems, system))) as [
    System[],
    System[],
  ];
  const kept = before.filter((system) => after.includes(system));
  const findings: (Finding | false)[] = [
    without(before, after).length > 0 && [`removed on ${listed(without(before, after))}`, true],
    without(after, before).length > 0 && [`added on ${listed(without(after, before))}`, false],
    compareFormat(old, now),
    compareOccurrences(old.occurrences ?? 1, now.occurrences ?? 1),
    old.descriptor !== now.descriptor && [
      now.descriptor ? 'now a descriptor' : 'no longer a descriptor',
      !now.descriptor && old.role !== 'input',
    ],
    old.default !== now.default && [
      `default was ${shown(old.default ?? 'none')}, is ${shown(now.default ?? 'none')}`,
      false,
    ],
    ...compareValues(old, now, kept, isInput),
  ];
  return findings.filter((finding) => finding !== false);
}

function compareFormat(old: FieldDescriptor, now: FieldDescriptor): Finding | false {
  const change = `from ${old.format} to ${now.format}`;
  if (kindOf(old) !== kindOf(now))
    return [`format changed ${change}, and its type from ${kindOf(old)} to ${kindOf(now)}`, true];
  if (old.format === now.format) return false;
  const [before, after] = [reach(old), reach(now)];
  const narrowed = before.some((limit, index) => limit > (after[index] ?? 0));
  return [`format ${narrowed ? 'narrowed' : 'widened'} ${change}`, narrowed];
}

/** How far a format reaches: upward (for text, in length), downward, and in decimals. */
function reach(field: FieldDescriptor): number[] {
  const { type, length = 0, decimals = 0 } = formatOf(field);
  if (!['number', 'decimal'].includes(kindOf(field))) return [length, 0, 0];
  if (type === 'F') return [Infinity, Infinity, 100 * length];
  if (type === 'I') return [2 ** (8 * length - 1), 2 ** (8 * length - 1), 0];
  return type === 'B' ? [2 ** (8 * length), 0, 0] : [10 ** length, 10 ** length, decimals];
}

function compareOccurrences(old: number, now: number): Finding | false {
  // A single field that becomes multiple becomes an array.
  return old !== now && [`occurrences changed from ${old} to ${now}`, now < old || old === 1];
}

function compareValues(
  old: FieldDescriptor,
  now: FieldDescriptor,
  systems: readonly System[],
  isInput: boolean,
): Finding[] {
  const found = new Map<string, { on: System[]; breaking: boolean }>();
  for (const system of systems) {
    const note = (change: string, breaking: boolean): void => {
      const known = found.get(change);
      found.set(change, { on: [...(known?.on ?? []), system], breaking: breaking || (known?.breaking ?? false) });
    };
    const [before, after] = [old, now].map((field) =>
      valuesOf(field, system).map(({ value, pattern }) => pattern ?? value),
    ) as [string[], string[]];
    const [wasClosed, isClosed] = [old, now].map((field) => closedValues(field, system) !== undefined) as [
      boolean,
      boolean,
    ];
    const { fit, kind } = bindField('', now, system);
    const isRefused = (value: string): boolean =>
      isClosed && fit(kind === 'number' ? Number(value) : value) === undefined;
    for (const value of without(before, after)) note(`value ${shown(value)} removed`, isInput && isRefused(value));
    for (const value of without(after, before)) note(`value ${shown(value)} added`, false);
    if (wasClosed !== isClosed)
      note(isClosed ? 'now takes only its listed values' : 'now takes any value', isInput && isClosed);
  }
  return [...found].map(([change, { on, breaking }]) => [
    on.length < systems.length ? `${change} on ${listed(on)}` : change,
    breaking,
  ]);
}
