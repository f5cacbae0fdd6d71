// Applies errata to the draft of a layout.
import { isDeepStrictEqual } from 'node:util';
import { listed, quoted, suggestion } from '../../../runtime/core/wording.js';
import { diagnostic, type Diagnostic, type Place } from '../../read/diagnostic.js';
import {
  LOCATOR_KEYS,
  type Draft,
  type DraftLocator,
  type LocatorKey,
  type DraftRow,
  type DraftTable,
} from '../draft.js';
import { suggestFormat } from '../format-hints.js';
import { sectionName } from '../names.js';
import type { LayoutErratum } from './schema.js';

export interface PlacedLayoutErratum extends LayoutErratum {
  at: Place;
}

/** The lines of a page that a key of `locate` takes the place of. */
const REPLACES: Partial<Record<LocatorKey, LocatorKey[]>> = {
  offset: ['triplet', 'among'],
  number: ['next'],
  size: ['number', 'next'],
  next: ['number', 'size'],
  among: ['triplet', 'offset', 'length', 'number', 'size', 'next', 'each'],
};

/** An erratum refers to something that the page does not have. */
class LostTarget extends Error {}

/** Applies a layout's errata in order. */
export function applyErrata(
  parsed: Draft,
  errata: readonly PlacedLayoutErratum[],
): { draft: Draft; diagnostics: Diagnostic[] } {
  const diagnostics: Diagnostic[] = [];
  let draft = parsed;
  for (const erratum of errata.filter(({ record }) => parsed.types.includes(record))) {
    const target = [erratum.section, erratum.field].filter(Boolean).join('.');
    const subject = `The erratum for record type ${erratum.record} ${target}`.trim();
    const warn = (problem: string): number =>
      diagnostics.push(diagnostic('warning', erratum.at, `${subject} ${problem}`));
    try {
      const corrected = correct(draft, erratum);
      if (isDeepStrictEqual(corrected, draft)) warn('no longer changes anything. Remove it.');
      else draft = { ...corrected, errata: [...draft.errata, { target, reason: erratum.reason }] };
    } catch (error) {
      if (!(error instanceof LostTarget)) throw error;
      warn(`has lost its target: ${error.message} Mend or remove it.`);
    }
  }
  return { draft, diagnostics };
}

function correct(draft: Draft, erratum: PlacedLayoutErratum): Draft {
  const { ignore, field } = erratum;
  if (ignore) {
    const isIgnored = (text: string): boolean => ignore.some((words) => simplified(text).startsWith(simplified(words)));
    return { ...draft, doubts: draft.doubts.filter(({ text }) => !isIgnored(text)) };
  }
  const named = tablesOf(draft, erratum);
  let targets = field === undefined ? named : tablesWithField(named, field, erratum);
  // Of several sections with one name, the last is renamed, so that they can be told apart.
  if (field === undefined && erratum.rename !== undefined) targets = targets.slice(-1);
  const tables = draft.tables.flatMap((table) => {
    if (!targets.includes(table)) return table;
    if (field !== undefined) return { ...table, rows: correctRows(table.rows, field, erratum) };
    return erratum.remove ? [] : correctSection(table, erratum);
  });
  return { ...draft, tables };
}

function simplified(text: string): string {
  return text.toLowerCase().replace(/[\s|]+/g, '');
}

function tablesOf({ tables }: Draft, { section, subtype }: LayoutErratum): DraftTable[] {
  const ofSubtype = tables.filter(({ subtypes }) => subtype === undefined || subtypes?.includes(subtype));
  if (ofSubtype.length === 0) throw new LostTarget('there is no table under such a heading.');
  const named = ofSubtype.filter(({ name }) => section === undefined || name === section);
  if (named.length > 0) return named;
  if (section === 'header') return ofSubtype.slice(0, 1);
  throw new LostTarget(`there is no such section. The page has ${listed(ofSubtype.map(({ name }) => quoted(name)))}.`);
}

function tablesWithField(tables: readonly DraftTable[], field: string, { add }: LayoutErratum): DraftTable[] {
  const found = tables.filter(({ rows }) => rows.some((row) => isNamed(row, field)));
  if (add && found.length > 0) throw new LostTarget('the field is there already, so it cannot be added.');
  if (add) return tables.slice(0, 1);
  const sections = new Set(found.map(({ name }) => name));
  if (sections.size > 1) throw new LostTarget(`${listed([...sections])} have such a field. Say which with "section".`);
  if (found.length > 0) return found;
  const names = tables.flatMap(({ rows }) => rows.map(({ name }) => name));
  throw new LostTarget(`there is no such field.${suggestion(field, names) || ' To add it, give "add": true.'}`);
}

function isNamed({ name }: DraftRow, field: string): boolean {
  return name.toUpperCase() === field.toUpperCase();
}

/** Of several rows with one name, the last is corrected, so that it can be renamed. */
function correctRows(rows: readonly DraftRow[], field: string, erratum: PlacedLayoutErratum): DraftRow[] {
  const all = erratum.add ? [...rows, newRow(field, erratum.at)] : rows;
  const target = all.findLast((row) => isNamed(row, field));
  return all.flatMap((row) => {
    if (row !== target) return row;
    return erratum.remove ? [] : correctRow(row, erratum);
  });
}

function newRow(name: string, at: Place): DraftRow {
  const unknown = { otherOffset: undefined, length: undefined, format: undefined };
  return { name, offset: 0, ...unknown, formatText: '', description: '', overlay: false, at };
}

function correctRow(row: DraftRow, erratum: LayoutErratum): DraftRow {
  const { elements, format, length = row.length } = erratum;
  // To repeat the page's format is a change only if the description suggests another.
  const isInDoubt = row.isFormatInDoubt === true || suggestFormat(row) !== undefined;
  const settlesFormat = format !== undefined && (format !== row.format || isInDoubt);
  return {
    ...row,
    ...(settlesFormat && { isFormatSettled: true }),
    ...(elements !== undefined && { elements, isSizeSettled: true }),
    name: erratum.rename ?? row.name,
    offset: erratum.offset ?? row.offset,
    otherOffset: erratum.offset === undefined ? row.otherOffset : undefined,
    ...(length === 'variable' ? { length: undefined, isVariable: true } : { length }),
    format: erratum.format ?? row.format,
    description: erratum.description ?? row.description,
    overlay: erratum.overlay ?? row.overlay,
  };
}

function correctSection(table: DraftTable, { rename, once, locate, at }: PlacedLayoutErratum): DraftTable {
  const name = rename === undefined ? table.name : sectionName(rename);
  const corrected = { ...table, name, once: once ?? table.once, ...(once === false && { repeats: true as const }) };
  if (!locate) return corrected;
  const { each } = locate;
  if (each !== undefined && Object.keys(locate).length === 1 && table.locators.length > 1) {
    return { ...corrected, locators: table.locators.map((it) => ({ ...it, each: { text: each, at } })) };
  }
  // An erratum need only give the part of a triplet that is wrong.
  const kept = table.locators.length === 1 && locate.triplet === undefined ? table.locators[0] : undefined;
  const locator: DraftLocator = { ...kept };
  for (const key of LOCATOR_KEYS) {
    const text = locate[key];
    const isNew = text !== locator[key]?.text || locator[key]?.rival !== undefined;
    if (text !== undefined && isNew) locator[key] = { text, at };
  }
  const replaced = LOCATOR_KEYS.flatMap((key) => (locate[key] === undefined ? [] : (REPLACES[key] ?? [])));
  const remaining = LOCATOR_KEYS.filter((key) => locator[key] && (key in locate || !replaced.includes(key)));
  return { ...corrected, locators: [Object.fromEntries(remaining.map((key) => [key, locator[key]]))] };
}
