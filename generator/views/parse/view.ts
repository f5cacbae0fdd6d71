import { groupBy } from '../../../runtime/core/maps.js';
import { suggestion } from '../../../runtime/core/wording.js';
import type { Place } from '../../read/diagnostic.js';
import { printFormat, type Field, type System, type View } from '../model.js';
import { NO_VOCABULARY, type Vocabulary } from '../prose/cursor.js';
import { relaxAlternatives } from './rules/alternatives.js';
import { noteClosingCall } from './rules/closing-call.js';
import { noteDoubtfulInputs } from './rules/doubtful-inputs.js';
import { nameMeantBy } from './name-meant.js';
import type { CorrectableWarning } from './correctable-warning.js';
import { readAllDescriptions, type Description } from './descriptions.js';
import { markDeprecated } from './deprecation.js';
import { readErrorTable } from './error-table.js';
import type { ScopedRow } from './field-table.js';
import { readFieldTables } from './field-tables.js';
import type { FieldText, ReadSentence } from './field-text.js';
import { byLowerCase, joinField, type ParsedField } from './field.js';
import type { HeaderFacts } from './header.js';
import type { Line } from '../../read/lines.js';
import { readLooseProse, type LooseLines } from './rules/loose-prose.js';
import { reportMissingHeads } from './missing-heads.js';
import { isAppendixHeading, orderIn, splitIntoSections, type Section } from './outline.js';
import { Reporter } from './reporter.js';
import { openIncompleteFunctions } from './values/further-functions.js';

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
  /** For `esygen explain`: what each field was read from, by its name on the page. */
  sources: Map<string, { at: Place; field: Field; texts: FieldText[] }>;
  /** The sentences that belong to no field. */
  looseSentences: ReadSentence[];
}

type ByName<T> = Map<string, [T, ...T[]]>;

/** This bounds the search for a "Did you mean" suggestion. */
const MAX_SUGGESTION_CANDIDATES = 500;

/** `title` is the line that opens the view, and `body` are the lines after its header. */
export function readView(facts: HeaderFacts, title: Line, body: readonly Line[], reporter: Reporter): ParsedView {
  const tables = readFieldTables(splitIntoSections(title, body), facts.systems, reporter);
  const rows = groupBy(tables.rows, ({ name }) => name);
  // A heading can open a field's description only once the field tables have given the names.
  const sections = splitIntoSections(title, body, new Set(rows.keys()));
  const errors = sections
    .filter(({ kind }) => kind === 'error-table')
    .flatMap((section) => readErrorTable(section, facts.systems, reporter));
  const described = readAllDescriptions(sections, reporter);
  const descriptions = groupBy([...tables.descriptions, ...described.entries], ({ name }) => name);
  reportMissingHeads(sections, reporter);
  if (rows.size === 0 && reporter.diagnostics.length === 0) {
    const head = 'It begins with the head "Dictionary Field Name, F/L, Mu, DE, Remarks".';
    reporter.error(title.at, `${facts.name} has no field table. ${head}`);
  }

  const vocabulary = vocabularyOf(rows, descriptions);
  const parsed = [...rows].flatMap(([name, own]) => {
    const [{ format }] = own;
    return format ? [joinField(own, format, descriptions.get(name) ?? [], vocabulary, reporter)] : [];
  });
  relaxAlternatives(parsed, reporter);
  openIncompleteFunctions(parsed, reporter);
  noteDoubtfulInputs(parsed, reporter);
  noteClosingCall(parsed, reporter);
  const unlisted = readUnlistedFields(descriptions, rows, facts.systems, vocabulary, reporter);
  const loose = looseLinesOf(sections, new Map([...tables.prose, ...described.prose]));
  const looseSentences = loose.flatMap((lines) => readLooseProse(lines, vocabulary, reporter));
  markDeprecated([...parsed, ...unlisted], looseSentences);
  const order = orderIn(sections);
  return {
    view: { ...facts, ...(order !== '' && { order }), fields: parsed.map(({ field }) => field), errors, errata: [] },
    at: title.at,
    places: new Map([...rows].map(([name, [first]]) => [name, descriptions.get(name)?.[0].at ?? first.at])),
    looseSentences,
    correctableWarnings: reporter.correctableWarnings,
    unlistedFields: unlisted.map(({ field }) => field),
    sources: new Map([...parsed, ...unlisted].map((it) => [it.field.name, it])),
  };
}

/** Reads FUNCTION ahead of the other fields, since their sentences refer to its values. */
function vocabularyOf(rows: ByName<ScopedRow>, descriptions: ByName<Description>): Vocabulary {
  const vocabulary = { ...NO_VOCABULARY, fields: new Set(rows.keys()) };
  const own = rows.get('FUNCTION');
  const format = own?.[0].format;
  if (!own || !format) return vocabulary;
  const { field } = joinField(own, format, descriptions.get('FUNCTION') ?? [], vocabulary, new Reporter());
  return { ...vocabulary, functions: byLowerCase(field.values.map(({ value }) => value).filter(Boolean)) };
}

/** The lines of each section that none of the readers above has taken. `leftOver` has them for some, by their head. */
function looseLinesOf(sections: readonly Section[], leftOver: ReadonlyMap<Line, Line[]>): LooseLines[] {
  let isInAppendix = false;
  return sections.map((section): LooseLines => {
    const { kind, head, lines } = section;
    isInAppendix = kind === 'other' && (isInAppendix || isAppendixHeading(head));
    if (kind === 'fields') return { lines, place: 'beside-fields' };
    if (kind === 'field-table') return { lines: leftOver.get(head) ?? [], place: 'beside-fields' };
    if (kind === 'error-table') return { lines: lines.filter(isProseUnderErrors), place: 'elsewhere' };
    if (kind !== 'other' && kind !== 'errors') return { lines: leftOver.get(head) ?? [], place: 'elsewhere' };
    // A table of no known kind is a section of its own, whose head is its first row.
    return { lines: head.kind === 'row' ? [head, ...lines] : lines, place: isInAppendix ? 'appendix' : 'elsewhere' };
  });
}

/** In a table with spaces for borders, a row is a line of text that begins with its code, or goes on with one. */
function isProseUnderErrors({ kind, text, followsDirectly }: Line): boolean {
  return kind !== 'row' && !followsDirectly && !/^\d/.test(text);
}

/** Reports each description of a field that no table lists, and reads it as a field of its own. */
function readUnlistedFields(
  descriptions: ByName<Description>,
  rows: ByName<ScopedRow>,
  systems: System[],
  vocabulary: Vocabulary,
  reporter: Reporter,
): ParsedField[] {
  const undescribed = [...rows.keys()].filter((name) => !descriptions.has(name)).slice(0, MAX_SUGGESTION_CANDIDATES);
  const fields: ParsedField[] = [];
  for (const [name, entries] of descriptions) {
    if (rows.has(name)) continue;
    // The format does not matter: an erratum that gives the description to a field keeps that field's own.
    const [{ at, format = { type: 'A', length: 1 } as const }] = entries;
    const message = `${name} is described but stands in no field table.${suggestion(name, undescribed)}`;
    const meant = nameMeantBy(name, undescribed);
    const changes = meant ? { field: meant, describedAs: name } : { add: true, format: printFormat(format) };
    reporter.warnUnlessCorrected(at, name, 'describedAs', message, changes);
    const size = { format, isDynamic: false, occurrences: entries[0].occurrences ?? 1 };
    const row = { name, at, ...size, descriptor: false, remarks: [], footnoteMark: '', systems, sharedValues: [] };
    // These warnings would be about a field that is not in the view.
    fields.push(joinField([row], format, entries, vocabulary, new Reporter()));
  }
  return fields;
}
