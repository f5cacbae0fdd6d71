import { suggestion } from '../../../runtime/core/wording.js';
import type { Place } from '../../read/diagnostic.js';
import type { Field, System, View } from '../model.js';
import { readDescriptions, withoutLeadIn, type Description } from './descriptions.js';
import { readErrorTable } from './error-table.js';
import type { ScopedRow } from './field-table.js';
import { readFieldTables } from './field-tables.js';
import { joinField } from './field.js';
import type { CorrectableWarning } from './correctable-warning.js';
import type { HeaderFacts } from './header.js';
import { reportMissingHeads } from './missing-heads.js';
import type { Section } from './outline.js';
import { Reporter } from './reporter.js';
import { readValues } from './values.js';

/** A view with what later stages need in order to point at its page. */
export interface ParsedView {
  view: View;
  /** Where its title stands. */
  at: Place;
  /** Where each field is described, or else listed. */
  places: Map<string, Place>;
  /** The warnings that an erratum can resolve. */
  correctableWarnings: CorrectableWarning[];
  /** Descriptions of fields that no table lists. An erratum can give one to a field. */
  unlistedFields: Field[];
}

type ByName<T> = Map<string, [T, ...T[]]>;

/** This bounds the search for a "Did you mean" suggestion. */
const MAX_SUGGESTION_CANDIDATES = 500;

export function readView(facts: HeaderFacts, at: Place, sections: readonly Section[], reporter: Reporter): ParsedView {
  const rows = groupByName(readFieldTables(sections, facts.systems, reporter));
  const errors = sections
    .filter(({ kind }) => kind === 'error-table')
    .flatMap((section) => readErrorTable(section, facts.systems, reporter));
  const descriptions = groupByName(readAllDescriptions(sections, reporter));
  reportMissingHeads(sections, reporter);
  if (rows.size === 0 && reporter.diagnostics.length === 0) {
    reporter.error(
      at,
      `${facts.name} has no field table. It begins with the head "Dictionary Field Name, F/L, Mu, DE, Remarks".`,
    );
  }

  const functions = functionNames(descriptions);
  const fields: Field[] = [];
  const places = new Map<string, Place>();
  for (const [name, fieldRows] of rows) {
    const entries = descriptions.get(name) ?? [];
    const [firstRow] = fieldRows;
    if (firstRow.format) fields.push(joinField(fieldRows, firstRow.format, entries, reporter, functions));
    places.set(name, entries[0]?.at ?? firstRow.at);
  }
  const unlistedFields = readUnlistedFields(descriptions, rows, facts.systems, reporter);
  return {
    view: { ...facts, fields, errors, errata: [] },
    at,
    places,
    correctableWarnings: reporter.correctableWarnings,
    unlistedFields,
  };
}

function readAllDescriptions(sections: readonly Section[], reporter: Reporter): Description[] {
  const entries = sections
    .filter(({ kind }) => kind === 'descriptions' || kind === 'description-table')
    .flatMap((section) => readDescriptions(section, reporter));
  return entries.map((entry, index) => ({ ...entry, lines: [...withoutLeadIn(entry.lines, entries[index + 1])] }));
}

/** The values of the FUNCTION field, which the remarks of other fields refer to. */
function functionNames(descriptions: ByName<Description>): Set<string> {
  const entries = descriptions.get('FUNCTION') ?? [];
  const values = entries.flatMap(({ lines }) => readValues('FUNCTION', lines, []).values);
  return new Set(values.map(({ value }) => value));
}

/** Reports each description of a field that no table lists, and reads it as a field of its own. */
function readUnlistedFields(
  descriptions: ByName<Description>,
  rows: ByName<ScopedRow>,
  systems: System[],
  reporter: Reporter,
): Field[] {
  const undescribed = [...rows.keys()].filter((name) => !descriptions.has(name)).slice(0, MAX_SUGGESTION_CANDIDATES);
  const fields: Field[] = [];
  for (const [name, entries] of descriptions) {
    if (rows.has(name)) continue;
    const [{ at, format }] = entries;
    const message = `${name} is described but stands in no field table.${suggestion(name, undescribed)}`;
    reporter.warnUnlessCorrected(at, name, 'describedAs', message);
    if (!format) continue;
    const row: ScopedRow = {
      name,
      at,
      format,
      occurrences: 1,
      descriptor: false,
      remarks: [],
      footnoteMark: '',
      systems,
      sharedValues: [],
    };
    // The field is not in the view, so any further warnings about it are discarded.
    fields.push(joinField([row], format, entries, new Reporter()));
  }
  return fields;
}

function groupByName<T extends { name: string }>(items: readonly T[]): ByName<T> {
  const groups: ByName<T> = new Map();
  for (const item of items) {
    const group = groups.get(item.name);
    if (group) group.push(item);
    else groups.set(item.name, [item]);
  }
  return groups;
}
