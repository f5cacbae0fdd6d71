import type { ViewDescriptor } from '../../../runtime/core/descriptor.js';
import { signaturesOf } from '../../../runtime/core/signature.js';
import { listed } from '../../../runtime/core/wording.js';
import { compareText } from '../../read/diagnostic.js';
import { describe } from '../descriptor.js';
import type { Model } from '../model.js';
import { compareCalls } from './calls.js';
import { without, type Difference, type Finding } from './difference.js';
import { compareField } from './field.js';

/** What changed between two models, view by view. Descriptions are not compared. */
export function compareModels(old: Model, now: Model): Difference[] {
  const [before, after] = [old, now].map(
    ({ views }) => new Map(views.map((view) => [view.name, describe(view).descriptor])),
  );
  return [...new Set([...(before?.keys() ?? []), ...(after?.keys() ?? [])])].sort(compareText).flatMap((view) => {
    const [earlier, later] = [before?.get(view), after?.get(view)];
    const found =
      earlier && later
        ? compareViews(earlier, later)
        : [{ target: '', change: later ? 'view added' : 'view removed', breaking: !later }];
    return found.map((difference) => ({ view, ...difference }));
  });
}

function compareViews(old: ViewDescriptor, now: ViewDescriptor): Omit<Difference, 'view'>[] {
  const about = (target: string, findings: readonly Finding[]): Omit<Difference, 'view'>[] =>
    findings.map(([change, breaking]) => ({ target, change, breaking }));
  const systems = old.systems.filter((system) => now.systems.includes(system));
  const [before, after] = [old, now].map(
    ({ fields }) => new Map(Object.values(fields).map((field) => [field.name, field])),
  );
  const inputs = new Set(
    old.systems
      .flatMap((system) => old.statements.flatMap((statement) => signaturesOf(old, system, statement)))
      .flatMap(({ parameters }) => parameters.map(({ field }) => field)),
  );
  const fields = [...new Set([...(before?.keys() ?? []), ...(after?.keys() ?? [])])].flatMap((name) => {
    const [earlier, later] = [before?.get(name), after?.get(name)];
    return about(
      name,
      earlier && later
        ? compareField(earlier, later, systems, inputs.has(earlier))
        : [[later ? 'field added' : 'field removed', !later]],
    );
  });
  const errors = [...new Set([...old.errors, ...now.errors].map(({ code }) => code))].flatMap((code) =>
    about(String(code), compareCode(old, now, code, systems)),
  );
  return [
    ...about('', [
      ...(old.file === now.file
        ? []
        : [[`file number changed from ${old.file} to ${now.file}`, false] satisfies Finding]),
      ...compareLists('system', old.systems, now.systems),
      ...compareLists('statement', old.statements, now.statements),
    ]),
    ...fields,
    ...compareCalls(old, now, systems),
    ...errors,
  ];
}

function compareLists(what: string, old: readonly string[], now: readonly string[]): Finding[] {
  return [
    ...without(old, now).map((item): Finding => [`${what} ${item} removed`, true]),
    ...without(now, old).map((item): Finding => [`${what} ${item} added`, false]),
  ];
}

function compareCode(
  old: ViewDescriptor,
  now: ViewDescriptor,
  code: number,
  systems: ViewDescriptor['systems'],
): Finding[] {
  const [before = [], after = []] = [old, now].map(({ errors }) => errors.filter((error) => error.code === code));
  if (before.length === 0 || after.length === 0)
    return [[after.length > 0 ? 'error code added' : 'error code removed', false]];
  const [oldTexts = '', texts = ''] = [before, after].map((entries) =>
    listed([...new Set(entries.map(({ text }) => `"${text}"`))]),
  );
  const [oldMarks, marks = ''] = [before, after].map((entries) =>
    listed(systems.filter((system) => entries.some((it) => it.systems?.includes(system) ?? true))),
  );
  const findings: Finding[] = [];
  if (oldTexts !== texts) findings.push([`text changed from ${oldTexts} to ${texts}`, false]);
  if (oldMarks !== marks) findings.push([`now listed for ${marks || 'other systems'}`, false]);
  return findings;
}
