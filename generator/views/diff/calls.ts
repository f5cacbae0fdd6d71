// What changed in the calls that both editions have. They are compared by the signatures that their types come from.
import { valuesOf, type ViewDescriptor } from '../../../runtime/core/descriptor.js';
import { signaturesOf, type Parameter, type Signature } from '../../../runtime/core/signature.js';
import { listed } from '../../../runtime/core/wording.js';
import type { Statement, System } from '../model.js';
import type { Difference } from './difference.js';

export function compareCalls(
  old: ViewDescriptor,
  now: ViewDescriptor,
  systems: readonly System[],
): Omit<Difference, 'view'>[] {
  const found = new Map<string, Omit<Difference, 'view'> & { functions: Set<string>; on: Set<System> }>();
  const fieldsNow = new Map(Object.values(now.fields).map((field) => [field.name, field]));
  const fieldsBefore = new Map(Object.values(old.fields).map((field) => [field.name, field]));
  const selector = old.fields[old.selector ?? '']?.name;

  for (const system of systems) {
    for (const statement of old.statements.filter((it) => now.statements.includes(it))) {
      const later = signaturesOf(now, system, statement);
      for (const signature of signaturesOf(old, system, statement)) {
        const note = (target: string, change: string, breaking: boolean): void => {
          const entry = found.get(`${target} ${change}`) ?? {
            target,
            change,
            breaking,
            functions: new Set(),
            on: new Set(),
          };
          if (signature.selected !== undefined && target !== selector) entry.functions.add(signature.selected);
          found.set(`${target} ${change}`, entry);
          entry.on.add(system);
        };
        // What is gone altogether, or is no descriptor any more, is reported with the field.
        const isReported = ({ name, descriptor }: Parameter['field']): boolean => {
          const [before, after] = [fieldsBefore.get(name), fieldsNow.get(name)];
          return (
            !before ||
            !after ||
            before.descriptor !== after.descriptor ||
            (descriptor === true && [before, after].some((it) => it.systems?.includes(system) === false))
          );
        };
        const matches = later.filter(
          ({ selected }) => selected === signature.selected || now.selector === undefined || old.selector === undefined,
        );
        if (matches.length === 0) noteLostSignature(signature, statement, system, now, note);
        for (const match of matches) compareParameters(signature, match, isReported, note);
      }
    }
  }
  return [...found.values()].map(({ target, change, breaking, functions, on }) => ({
    target,
    change: [
      change,
      functions.size > 0 && `for ${listed([...functions])}`,
      on.size < systems.length && `on ${listed([...on])}`,
    ]
      .filter(Boolean)
      .join(' '),
    breaking,
  }));
}

type Note = (target: string, change: string, breaking: boolean) => void;

function noteLostSignature(
  { selected }: Signature,
  statement: Statement,
  system: System,
  now: ViewDescriptor,
  note: Note,
): void {
  const selector = now.fields[now.selector ?? ''];
  if (!selector) return;
  if (selected === undefined) {
    if (selector.default === undefined) note(selector.name, 'newly required', true);
  } else if (valuesOf(selector, system).some(({ value }) => value === selected)) {
    note(selector.name, `${selected} no longer takes ${statement}`, true);
  }
}

function compareParameters(
  old: Signature,
  now: Signature,
  isReported: (field: Parameter['field']) => boolean,
  note: Note,
): void {
  const [before, after] = [old, now].map(({ parameters }) => new Map(parameters.map((it) => [it.field.name, it])));
  for (const [name, { field }] of before ?? [])
    if (!after?.has(name) && !isReported(field)) note(name, 'no longer taken', true);
  for (const [name, { field, required, literal }] of after ?? []) {
    const earlier = before?.get(name);
    if (required && !earlier?.required) note(name, 'newly required', true);
    else if (!required && earlier?.required) note(name, 'no longer required', false);
    else if (!earlier && !isReported(field)) note(name, 'now taken', false);
    if (literal && earlier?.literal === false) note(name, 'takes one value, and no criterion any more', true);
  }
}
