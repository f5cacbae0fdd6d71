import { listed, quoted, suggestion } from '../../../runtime/core/wording.js';
import type { Place } from '../../read/diagnostic.js';
import type { ErrorCode, Field, System, View } from '../model.js';
import { looksLikeEntry, readDescriptions, withoutLeadIn, type Description } from './descriptions.js';
import { looksLikeErrorRow, readErrorTable } from './error-table.js';
import { looksLikeFieldRow, readFieldTable } from './field-table.js';
import { joinField, type Listed } from './field.js';
import { COPY_AGAIN, Findings, type Doubt } from './findings.js';
import type { Line } from './lines.js';
import type { Part } from './outline.js';
import { beyond, systemsIn } from './systems.js';
import { announcement, readValues } from './values.js';

/** A view with what later stages need in order to point at its page. */
export interface ParsedView {
  view: View;
  /** Where its title stands. */
  at: Place;
  /** Where each field is described, or else listed. */
  places: Map<string, Place>;
  doubts: Doubt[];
  /** Descriptions of fields that no table lists. An erratum can give one to a field. */
  strays: Field[];
}

type Facts = Omit<View, 'fields' | 'errors' | 'errata'>;

export function readView(facts: Facts, at: Place, parts: readonly Part[], findings: Findings): ParsedView {
  const rows = readFieldTables(parts, facts.systems, findings);
  const errors = readErrorTables(parts, facts.systems, findings);
  const entries = parts
    .filter(({ kind }) => kind === 'descriptions' || kind === 'description-table')
    .flatMap((part) => readDescriptions(part, findings))
    .map((entry, index, all) => ({ ...entry, lines: [...withoutLeadIn(entry.lines, all[index + 1])] }));
  reportLostHeads(parts, findings);
  if (rows.length === 0 && findings.diagnostics.length === 0) {
    findings.error(
      at,
      `${facts.name} has no field table. It begins with the head "Dictionary Field Name, F/L, Mu, DE, Remarks".`,
    );
  }

  const rowsByName = groupByName(rows);
  const entriesByName = groupByName(entries);
  const listings = (entriesByName.get('FUNCTION') ?? []).map(({ lines }) => readValues('FUNCTION', lines, []));
  const functions = new Set(listings.flatMap(({ values }) => values.map(({ value }) => value)));
  const fields = [...rowsByName].flatMap(([name, own]) =>
    own[0].format ? [joinField(own, own[0].format, entriesByName.get(name) ?? [], findings, functions)] : [],
  );
  const undescribed = [...rowsByName.keys()].filter((name) => !entriesByName.has(name)).slice(0, 500);
  const strays = [...entriesByName].flatMap(([name, own]) => {
    if (rowsByName.has(name)) return [];
    findings.doubt(
      own[0].at,
      name,
      'describedAs',
      `${name} is described but stands in no field table.${suggestion(name, undescribed)}`,
    );
    return strayField(own, facts.systems);
  });
  const places = new Map([...rowsByName].map(([name, [row]]) => [name, entriesByName.get(name)?.[0].at ?? row.at]));
  return { view: { ...facts, fields, errors, errata: [] }, at, places, doubts: findings.doubts, strays };
}

function readFieldTables(parts: readonly Part[], all: System[], findings: Findings): Listed[] {
  const tables: Listed[][] = [];
  let heading: Line | undefined;
  let systems = all;
  let prose: readonly Line[] = [];
  for (const [index, part] of parts.entries()) {
    if (part.kind !== 'field-table') {
      [heading, prose] = [index > 0 ? part.opener : undefined, part.lines];
      continue;
    }
    // A table with no heading of its own continues the one before.
    if (heading) systems = systemsUnder(heading, all, findings);
    const table = readFieldTable(part, findings);
    const isLast = parts[index + 1]?.kind !== 'field-table';
    const sharedValues = valuesOfAllFields(isLast ? [...prose, ...table.prose] : prose, findings);
    tables.push(table.rows.map((row) => ({ ...row, systems, sharedValues })));
    [heading, prose] = [undefined, table.prose];
  }
  return tables.flat();
}

function systemsUnder({ text, at }: Line, all: System[], findings: Findings): System[] {
  const named = systemsIn(text);
  if (named.length === 0 && /^Additional\b.* (?:for|on) (?!all\b)/i.test(text)) {
    findings.warn(at, `The heading ${quoted(text)} names no known system; its fields are taken to exist on all.`);
  }
  const foreign = beyond(named, all);
  if (foreign.length > 0)
    findings.warn(at, `This heading names ${listed(foreign)}, which Op-Sys does not. Mend one of the two.`);
  return named.length > 0 ? named : all;
}

function valuesOfAllFields(prose: readonly Line[], findings: Findings): string[] {
  const text = prose.map((line) => line.text).join(' ');
  const sentence = /Possible (?:values|options) for (?:all|each)\b[^]*/i.exec(text)?.[0];
  const values = announcement(sentence ?? '', [])?.values ?? [];
  if (prose[0] && sentence !== undefined && values.length === 0) {
    findings.warn(
      prose[0].at,
      'Possible values for all fields are announced, but none were found. Write "... are YES or NO."',
    );
  }
  return values.map(({ value }) => value);
}

function readErrorTables(parts: readonly Part[], systems: System[], findings: Findings): ErrorCode[] {
  return parts.flatMap((part) => (part.kind === 'error-table' ? readErrorTable(part, systems, findings) : []));
}

const HEADS = 'A head begins "Dictionary Field Name, F/L", "Code, Text" or "Field Name, Type/Length".';

/** Rows that stand under no head would otherwise pass for prose, and be lost in silence. */
function reportLostHeads(parts: readonly Part[], findings: Findings): void {
  const firstExample = parts.findLastIndex(({ kind }) => kind !== 'other') + 1;
  for (const [index, { kind, lines }] of parts.entries()) {
    if (kind === 'descriptions' || kind === 'description-table') continue;
    const isLost = (line: Line): boolean =>
      (kind !== 'field-table' && looksLikeEntry(line)) ||
      (index < firstExample && kind !== 'field-table' && kind !== 'error-table' && looksLikeFieldRow(line)) ||
      ((kind === 'errors' || (kind === 'other' && line.text.endsWith(' X'))) && looksLikeErrorRow(line)) ||
      (kind !== 'other' &&
        !kind.endsWith('table') &&
        /^(?:Dictionary Field Name|Field Name|Code|F\/L)$/i.test(line.text));
    const lost = lines.find(isLost);
    if (lost)
      findings.error(
        lost.at,
        `${quoted(lost.text)} is part of a table whose head is missing or broken across lines. ${HEADS} ${COPY_AGAIN}`,
      );
  }
}

function strayField(entries: readonly [Description, ...Description[]], systems: System[]): Field[] {
  const [{ name, at, format }] = entries;
  const row = {
    name,
    at,
    format,
    occurrences: 1,
    descriptor: false,
    remarks: [],
    mark: '',
    systems,
    sharedValues: [],
  };
  return format ? [joinField([row], format, entries, new Findings())] : [];
}

function groupByName<T extends { name: string }>(items: readonly T[]): Map<string, [T, ...T[]]> {
  const groups = new Map<string, [T, ...T[]]>();
  for (const item of items) {
    const group = groups.get(item.name);
    if (group) group.push(item);
    else groups.set(item.name, [item]);
  }
  return groups;
}
