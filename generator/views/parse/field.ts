// Joins all that a page says about one field: its rows in the field tables, and its descriptions.
import type { Place } from '../../read/diagnostic.js';
import { ASSUMED_OCCURRENCES, dynamicLengthMessage, unknownCountMessage } from '../assumed-size.js';
import { printFormat, type Field, type Format } from '../model.js';
import type { Vocabulary } from '../prose/cursor.js';
import { claimsOf, type Claim } from './rules/claims.js';
import { reportConflicts } from './conflicts.js';
import type { Description } from './descriptions.js';
import { systemsOfField, systemsOfRow } from './rules/field-systems.js';
import type { ScopedRow } from './field-table.js';
import { announcesValues, proseOf, readFieldText, type FieldText } from './field-text.js';
import { valuesOf } from './values/field-values.js';
import { relevanceOf } from './rules/relevance.js';
import type { Reporter } from './reporter.js';
import { requirementsOf, speaksOfOmission } from './rules/requirements.js';
import { union } from './systems.js';
import { reportUnclear } from './rules/unclear-sentences.js';
import { splitIntoPassages } from './values/passages.js';

/** A field, with the texts that it was read from. */
export interface ParsedField {
  field: Field;
  /** Where its first row stands. */
  at: Place;
  texts: FieldText[];
}

export type Rows = readonly [ScopedRow, ...ScopedRow[]];

export function joinField(
  rows: Rows,
  format: Format,
  entries: readonly Description[],
  viewVocabulary: Vocabulary,
  reporter: Reporter,
): ParsedField {
  const [first] = rows;
  const { name, descriptor } = first;
  const inRows = rows.map((row) => ({ row, split: splitIntoPassages(name, row.remarks) }));
  const inEntries = entries.map((entry) => ({ entry, split: splitIntoPassages(name, entry.lines) }));
  const listed = [...inRows, ...inEntries].flatMap(({ split }) => split.passages.flatMap(({ values }) => values));
  const vocabulary = { ...viewVocabulary, field: name, values: byLowerCase(listed.map(({ value }) => value)) };

  const remarks = inRows.map(({ row, split }) => {
    const text = readFieldText(split, { isRemark: true, systems: [] }, vocabulary, reporter);
    return { ...text, systems: systemsOfRow(row, text, reporter) };
  });
  const descriptions = inEntries.map(({ entry, split }) => {
    const systems = entries.length > 1 ? entry.systems : [];
    return readFieldText(split, { isRemark: false, systems }, vocabulary, reporter);
  });
  const texts = [...remarks, ...descriptions];
  for (const sentence of texts.flatMap(({ sentences }) => sentences)) {
    if (!announcesValues(sentence)) reportUnclear(sentence, texts, vocabulary, reporter);
  }

  const inTables = remarks.map((text) => text.systems).reduce(union);
  const systems = systemsOfField(inTables, descriptions, vocabulary, reporter);
  const occurrences = resolveUnknownSize(rows, entries, reporter);
  reportConflicts(rows, { format, occurrences, systems }, inTables, entries, reporter);
  // The remarks speak of no more systems than the field has.
  if (systems !== inTables) for (const text of remarks) text.systems = [];

  const claims = limitClaims(claimsOf(texts, systems), first, reporter);
  const relevant = relevanceOf(texts, claims, vocabulary);
  const omissions = texts.flatMap(({ sentences }) => sentences.filter(speaksOfOmission));
  const required = requirementsOf({ claims, relevant, omissions, systems, vocabulary }, reporter);
  const field: Field = {
    name,
    format,
    occurrences,
    descriptor,
    systems,
    remarks: [...new Set(rows.map(remarksOf))].join(' ').trim(),
    description: descriptions.map(proseOf).filter(Boolean).join(' ').replace(/:$/, '.'),
    ...valuesOf(first, { format, systems }, texts, reporter),
    relevant,
    required,
    ...(isOutput(claims, texts) && { role: 'output' }),
  };
  return { field, at: first.at, texts };
}

/** Each rule about a field is weighed against each other one. Real fields have fewer than ten. */
const MAX_RULES = 200;

function limitClaims(claims: Claim[], { name, at }: ScopedRow, reporter: Reporter): Claim[] {
  if (claims.length <= MAX_RULES) return claims;
  reporter.error(
    at,
    `${name} has more than ${MAX_RULES} rules in its sentences, which is the limit. Join or remove some.`,
  );
  return [];
}

export function byLowerCase(names: readonly string[]): Map<string, string> {
  return new Map(names.map((name) => [name.toLowerCase(), name]));
}

function remarksOf({ remarks }: ScopedRow): string {
  const joined = remarks.map(({ text }) => text).join(' ');
  return joined.replace(/ ([,.;:])(?= |$)/g, '$1');
}

/** A field is only an output if the page says so of all its systems, and nowhere that it is an input too. */
function isOutput(claims: readonly Claim[], texts: readonly FieldText[]): boolean {
  const stated = claims.filter(({ kind, certainty }) => kind === 'output' && certainty === 'rule');
  if (stated.length === 0) return false;
  const speaksOfInput = ({ sentences }: FieldText): boolean =>
    sentences.some(({ text }) =>
      /\binput(?: (?:field|parameter|for|in|with|and|or)\b| ?\/|\.?$)|\bas (?:an )?input\b|\bspecify\b/i.test(text),
    );
  const isInput = claims.some(({ kind }) => kind === 'required') || texts.some(speaksOfInput);
  if (!isInput && stated.some(({ systems }) => systems.length === 0)) return true;
  for (const { sentence } of stated) sentence.overruled = 'the field may be an input too';
  return false;
}

/** Gives a field's occurrences. Where the page leaves its count or its length open, this says what is assumed. */
function resolveUnknownSize(
  rows: readonly [ScopedRow, ...ScopedRow[]],
  descriptions: readonly Description[],
  reporter: Reporter,
): number {
  const [{ name, at, format, isDynamic, occurrences }] = rows;
  if (isDynamic && format) {
    reporter.warnUnlessCorrected(at, name, 'format', dynamicLengthMessage(name), { format: printFormat(format) });
  }
  if (occurrences !== undefined) return occurrences;
  const stated = [...rows, ...descriptions].find((it) => (it.occurrences ?? 1) > 1)?.occurrences;
  if (stated !== undefined) return stated;
  reporter.warnUnlessCorrected(at, name, 'occurrences', unknownCountMessage(name), {
    occurrences: ASSUMED_OCCURRENCES,
  });
  return ASSUMED_OCCURRENCES;
}
