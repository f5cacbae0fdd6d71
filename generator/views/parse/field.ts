// Joins all that a page says about one field: its rows in the field tables, and its descriptions.
import { listed } from '../../../runtime/core/wording.js';
import type { Condition, Field, Format, Requirement, System, Value } from '../model.js';
import { reportConflicts } from './conflicts.js';
import type { Description } from './descriptions.js';
import type { ScopedRow } from './field-table.js';
import type { Reporter } from './reporter.js';
import { sentencesOf, type Sentence } from './sentences.js';
import { onlySystems, sameSystems, systemsNotIn, union } from './systems.js';
import { readUsage, type Usage } from './usage.js';
import { findAnnouncement } from './value-announcement.js';
import { isDefault } from './value-words.js';
import { readValues, type ValuesAndProse } from './values.js';

/** The remarks of one row. */
interface Remarks {
  lines: string[];
  sentences: Sentence[];
  /** The systems of the row's table, unless a remark such as "z/OS only." names others. */
  systems: System[];
}

type ParsedDescription = ValuesAndProse & { systems: System[] };

/** `functions` are the values of the view's FUNCTION field. */
export function joinField(
  rows: readonly [ScopedRow, ...ScopedRow[]],
  format: Format,
  descriptions: readonly Description[],
  reporter: Reporter,
  functions: ReadonlySet<string> = new Set(),
): Field {
  const [{ name, occurrences, descriptor, at, sharedValues }] = rows;
  const remarks = rows.map((row) => readRemarks(row, reporter));
  const systems = remarks.map((it) => it.systems).reduce(union);
  reportConflicts(rows, format, systems, descriptions, reporter);

  const parsed = descriptions.map((entry): ParsedDescription => {
    const isForSomeSystems = descriptions.length > 1 && entry.systems.length > 0;
    return { systems: entry.systems, ...readValues(name, entry.lines, isForSomeSystems ? entry.systems : systems) };
  });
  const values = mergeValues([...remarks.flatMap(valuesInRemarks), ...parsed.flatMap((it) => it.values)]);
  if (values.length === 0) values.push(...sharedValues.map((value) => ({ value, explanation: '', systems })));
  const unreadable = parsed.flatMap((it) => it.unreadable);
  for (const place of unreadable) {
    const cause = values.length === 0 ? 'none were found' : 'not all of them could be read for certain';
    const message = `Possible values of ${name} are announced, but ${cause}; taking any value.`;
    reporter.warnUnlessCorrected(place, name, 'values', message);
  }
  const isOpen = unreadable.length > 0 || parsed.some((it) => it.open) || areCombinableLetters(values, format);

  const usages = readUsages(name, remarks, parsed, systems, functions);
  const defaults = defaultsOf(usages, values);
  if (defaults.length > 1) {
    const message = `${name} has the defaults ${listed(defaults)}; using the first.`;
    reporter.warnUnlessCorrected(descriptions[0]?.at ?? at, name, 'default', message);
  }

  const distinctRemarks = new Set(rows.map((row) => row.remarks.join(' ')));
  const prose = parsed.flatMap((it) => it.prose).join(' ');
  return {
    name,
    format,
    occurrences,
    descriptor,
    systems,
    remarks: [...distinctRemarks].join(' ').trim(),
    description: prose.replace(/:$/, '.'),
    values,
    ...(isOpen && values.length > 0 && { open: true }),
    ...(defaults[0] !== undefined && { default: defaults[0] }),
    ...mergeUsages(usages, systems),
  };
}

function readRemarks(row: ScopedRow, reporter: Reporter): Remarks {
  const sentences = sentencesOf(row.remarks);
  const only = sentences.flatMap(({ text }) => onlySystems(text, row.systems) ?? []);
  if (systemsNotIn(only, row.systems).length > 0) {
    const message = `${row.name} is for ${listed(only)} only, but its table is for ${listed(row.systems)}; using the remark.`;
    reporter.warnUnlessCorrected(row.at, row.name, 'systems', message);
  }
  // The union of a list with itself is that list in the model's order, without duplicates.
  const systems = only.length > 0 ? union(only, only) : row.systems;
  return { lines: row.remarks, sentences, systems };
}

function valuesInRemarks({ lines, systems }: Remarks): Value[] {
  return lines.flatMap((line) => findAnnouncement(line, systems)?.values ?? []);
}

/** Merges the values that are listed once for each system. */
function mergeValues(values: readonly Value[]): Value[] {
  const merged = new Map<string, Value>();
  for (const value of values) {
    const known = merged.get(value.value);
    if (known) {
      const explanation = known.explanation || value.explanation;
      merged.set(value.value, { ...known, explanation, systems: union(known.systems, value.systems) });
    } else {
      merged.set(value.value, value);
    }
  }
  return [...merged.values()];
}

/** Whether the values are single letters that together just fill the field, as R, W and X fill an A3. */
function areCombinableLetters(values: readonly Value[], { type, length }: Format): boolean {
  const letters = values.filter(({ value }) => value !== '');
  if (type !== 'A' || letters.length <= 1 || letters.length !== length) return false;
  return letters.every(({ value }) => /^[A-Z]$/.test(value));
}

function defaultsOf(usages: readonly Usage[], values: readonly Value[]): string[] {
  const inSentences = usages.flatMap((usage) => usage.defaults);
  const inExplanations = values.filter(isDefault).map(({ value }) => value);
  return [...new Set([...inSentences, ...inExplanations])];
}

function readUsages(
  name: string,
  remarks: readonly Remarks[],
  descriptions: readonly ParsedDescription[],
  fieldSystems: readonly System[],
  functions: ReadonlySet<string>,
): Usage[] {
  // A text about all of the field's systems has the empty scope.
  const scopeOf = (systems: System[]): System[] => (sameSystems(systems, fieldSystems) ? [] : systems);
  const inTables = remarks.map((it) => readUsage(name, it.sentences, functions, scopeOf(it.systems)));
  const inDescriptions = descriptions.map((it) => {
    const scope = descriptions.length > 1 ? scopeOf(it.systems) : [];
    return readUsage(name, sentencesOf(it.prose), functions, scope);
  });
  // If one system's table restricts the field to some functions and another's does not, the tables do not restrict it.
  const isUnrestricted = inTables.some(({ relevant }) => relevant.length === 0);
  return [...(isUnrestricted ? inTables.map(withoutRestriction) : inTables), ...inDescriptions];
}

function withoutRestriction(usage: Usage): Usage {
  return { ...usage, relevant: [], also: [...usage.also, ...usage.relevant] };
}

function mergeUsages(usages: readonly Usage[], all: readonly System[]): Pick<Field, 'relevant' | 'required' | 'role'> {
  const required = mergeRequirements(usages, all);
  const isOutput = usages.some((usage) => usage.output) && required.length === 0;
  return { relevant: mergeRelevance(usages), required, ...(isOutput && { role: 'output' }) };
}

function mergeRelevance(usages: readonly Usage[]): Condition[] {
  if (usages.every((usage) => usage.relevant.length === 0)) return [];
  const conditions = usages.flatMap((usage) => [...usage.relevant, ...usage.also]);
  const distinct = new Map(conditions.map((condition) => [JSON.stringify(condition), condition]));
  return [...distinct.values()];
}

/** Merges the requirements that are stated once for each system, and drops those for systems that the field lacks. */
function mergeRequirements(usages: readonly Usage[], all: readonly System[]): Requirement[] {
  const merged = new Map<string, Requirement>();
  for (const { systems = [], ...requirement } of usages.flatMap((usage) => usage.required)) {
    const applicable = systems.filter((system) => all.length === 0 || all.includes(system));
    if (applicable.length === 0 && systems.length > 0) continue;
    const key = JSON.stringify(requirement);
    const known = merged.get(key);
    const joined = known ? union(known.systems ?? [], applicable) : applicable;
    const holdsOnAll = joined.length === 0 || sameSystems(joined, all);
    merged.set(key, holdsOnAll ? requirement : { ...requirement, systems: joined });
  }
  return [...merged.values()];
}
