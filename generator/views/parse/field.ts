// Joins all that a page says of one field. What it says twice is compared, and the field table wins.
import { printFormat } from '../../../runtime/core/format.js';
import { listed } from '../../../runtime/core/wording.js';
import type { Place } from '../../read/diagnostic.js';
import type { Field, Format, Requirement, System, Value } from '../model.js';
import type { Description } from './descriptions.js';
import type { FieldRow } from './field-table.js';
import type { Aspect, Findings } from './findings.js';
import { sentencesOf } from './sentences.js';
import { beyond, onlySystems, sameSystems, union } from './systems.js';
import { readUsage, type Usage } from './usage.js';
import { isDefault } from './value-table.js';
import { announcement, readValues } from './values.js';

/** A row with what its table adds. */
export interface Listed extends FieldRow {
  systems: System[];
  /** Those that prose gives to all fields of the table. */
  sharedValues: string[];
}

type Doubt = (at: Place, aspect: Aspect, message: string) => void;

export function joinField(
  rows: readonly [Listed, ...Listed[]],
  format: Format,
  descriptions: readonly Description[],
  findings: Findings,
  functions: ReadonlySet<string> = new Set(),
): Field {
  const [{ name, occurrences, descriptor, at }] = rows;
  const doubt: Doubt = (place, aspect, message) => {
    findings.doubt(place, name, aspect, message);
  };
  const remarks = rows.map((row) => {
    const sentences = sentencesOf(row.remarks);
    const only = sentences.flatMap(({ text }) => onlySystems(text, row.systems) ?? []);
    if (beyond(only, row.systems).length > 0)
      doubt(
        row.at,
        'systems',
        `${name} is for ${listed(only)} only, but its table is for ${listed(row.systems)}; using the remark.`,
      );
    return { row, sentences, systems: only.length > 0 ? union(only, only) : row.systems };
  });
  const systems = remarks.map((it) => it.systems).reduce(union);
  const narrowed = (own: System[]): System[] => (own.length > 0 && !sameSystems(own, systems) ? own : []);
  compare(rows, format, systems, descriptions, doubt);

  const listings = descriptions.map((it) => ({
    ...it,
    ...readValues(name, it.lines, descriptions.length > 1 && it.systems.length > 0 ? it.systems : systems),
  }));
  const values = mergeValues([
    ...remarks.flatMap((it) => it.row.remarks.flatMap((line) => announcement(line, it.systems)?.values ?? [])),
    ...listings.flatMap((listing) => listing.values),
  ]);
  if (values.length === 0) values.push(...rows[0].sharedValues.map((value) => ({ value, explanation: '', systems })));
  const unread = listings.flatMap((listing) => listing.unread);
  for (const place of unread) {
    const finding = values.length === 0 ? 'none were found' : 'not all of them could be read for certain';
    doubt(place, 'values', `Possible values of ${name} are announced, but ${finding}; taking any value.`);
  }

  const inTables = remarks.map((it) => readUsage(name, it.sentences, functions, narrowed(it.systems)));
  // What one system's table ties to some functions, another's may leave free.
  const isFree = inTables.some(({ relevant }) => relevant.length === 0);
  const usages = [
    ...inTables.map((usage) => (isFree ? { ...usage, relevant: [], also: [...usage.also, ...usage.relevant] } : usage)),
    ...listings.map((it) =>
      readUsage(name, sentencesOf(it.prose), functions, listings.length > 1 ? narrowed(it.systems) : []),
    ),
  ];
  const defaults = [
    ...new Set([...usages.flatMap((usage) => usage.defaults), ...values.filter(isDefault).map(({ value }) => value)]),
  ];
  if (defaults.length > 1)
    doubt(descriptions[0]?.at ?? at, 'default', `${name} has the defaults ${listed(defaults)}; using the first.`);
  const isOpen = unread.length > 0 || listings.some((listing) => listing.open) || lettersCombine(values, format);

  return {
    name,
    format,
    occurrences,
    descriptor,
    systems,
    remarks: [...new Set(rows.map((row) => row.remarks.join(' ')))].join(' ').trim(),
    description: listings
      .flatMap((listing) => listing.prose)
      .join(' ')
      .replace(/:$/, '.'),
    values,
    ...(isOpen && values.length > 0 && { open: true }),
    ...(defaults[0] !== undefined && { default: defaults[0] }),
    ...mergeUsages(usages, systems),
  };
}

function compare(
  rows: readonly [Listed, ...Listed[]],
  format: Format,
  systems: System[],
  descriptions: readonly Description[],
  doubt: Doubt,
): void {
  const [first, ...others] = rows;
  const differs = (at: Place, aspect: Aspect, here: string, there: string): void => {
    if (here !== there)
      doubt(
        at,
        aspect,
        `${first.name} is ${here} here but ${there} in the field table (line ${first.at.line}); using ${there}.`,
      );
  };
  const multiple = (count: number): string => (count > 1 ? `M/${count}` : 'a single field');
  const searchable = (row: Listed): string => (row.descriptor ? 'a descriptor' : 'no descriptor');
  for (const row of others) {
    differs(row.at, 'format', printFormat(row.format ?? format), printFormat(format));
    differs(row.at, 'occurrences', multiple(row.occurrences), multiple(first.occurrences));
    differs(row.at, 'descriptor', searchable(row), searchable(first));
    if (sameSystems(row.systems, first.systems) && row.remarks.join() === first.remarks.join()) {
      doubt(
        row.at,
        'systems',
        `${first.name} is listed a second time for the same systems (line ${first.at.line}); a heading may be lost.`,
      );
    }
  }
  for (const entry of descriptions) {
    differs(entry.formatAt, 'format', printFormat(entry.format ?? format), printFormat(format));
    differs(
      entry.formatAt,
      'occurrences',
      multiple(entry.occurrences ?? first.occurrences),
      multiple(first.occurrences),
    );
  }
  const [entry] = descriptions;
  const described = entry ? descriptions.map((it) => it.systems).reduce(union) : [];
  if (entry && described.length > 0 && systems.length > 0)
    differs(entry.at, 'systems', `on ${listed(described)}`, `on ${listed(systems)}`);
}

/** A value that stands once for each system becomes one. */
function mergeValues(values: readonly Value[]): Value[] {
  const merged = new Map<string, Value>();
  for (const value of values) {
    const known = merged.get(value.value);
    merged.set(
      value.value,
      known
        ? {
            ...known,
            explanation: known.explanation || value.explanation,
            systems: union(known.systems, value.systems),
          }
        : value,
    );
  }
  return [...merged.values()];
}

/** R, W and X in an A3 field: there is just room for all of them at once. */
function lettersCombine(values: readonly Value[], { type, length }: Format): boolean {
  const letters = values.filter(({ value }) => value !== '');
  return (
    type === 'A' &&
    letters.length > 1 &&
    letters.length === length &&
    letters.every(({ value }) => /^[A-Z]$/.test(value))
  );
}

function mergeUsages(usages: readonly Usage[], all: readonly System[]): Pick<Field, 'relevant' | 'required' | 'role'> {
  const isTied = usages.some((usage) => usage.relevant.length > 0);
  const relevant = new Map(
    usages.flatMap((usage) => (isTied ? [...usage.relevant, ...usage.also] : [])).map((it) => [JSON.stringify(it), it]),
  );
  // A requirement that stands in each system's table is one requirement.
  const required = new Map<string, Requirement>();
  for (const { systems = [], ...requirement } of usages.flatMap((usage) => usage.required)) {
    const key = JSON.stringify(requirement);
    const own = systems.filter((system) => all.length === 0 || all.includes(system));
    if (own.length === 0 && systems.length > 0) continue;
    const joined = required.has(key) ? union(required.get(key)?.systems ?? [], own) : own;
    required.set(
      key,
      joined.length === 0 || sameSystems(joined, all) ? requirement : { ...requirement, systems: joined },
    );
  }
  const isOutput = usages.some((usage) => usage.output) && required.size === 0;
  return { relevant: [...relevant.values()], required: [...required.values()], ...(isOutput && { role: 'output' }) };
}
