// Accounts for the prose and tables that belong to no field. A rule there is not enforced, since it is not certain what
// it is about, but it is reported.
import { quoted } from '../../../../runtime/core/wording.js';
import type { Clause } from '../../prose/clause.js';
import type { Vocabulary } from '../../prose/cursor.js';
import { readSentence } from '../../prose/read-sentence.js';
import type { Reading } from '../../prose/reading.js';
import { sentencesOf, type Sentence } from '../../prose/sentences.js';
import type { ReadSentence } from '../field-text.js';
import type { Line } from '../../../read/lines.js';
import type { Reporter } from '../reporter.js';
import { reportOverruled, reportUnclear } from './unclear-sentences.js';
import { reportUnusedTable, tablesAmong } from '../unused-tables.js';

/** Lines that no table or description has taken. */
export interface LooseLines {
  lines: readonly Line[];
  /** Around a field table, a sentence can only be about its fields. An example or appendix may hold anything. */
  place: 'beside-fields' | 'elsewhere' | 'appendix';
}

/** A field's name is sought among so many of the first words of a sentence: "Note: the field VOLUME ...". */
const MAX_WORDS_BEFORE_NAME = 5;

export function readLooseProse(
  { lines, place }: LooseLines,
  vocabulary: Vocabulary,
  reporter: Reporter,
): ReadSentence[] {
  const tables = tablesAmong(lines);
  if (place !== 'appendix') for (const table of tables) reportUnusedTable(table, reporter);
  const rows = new Set(tables.flat());
  return sentencesOf(lines.filter((line) => !rows.has(line))).map((sentence) => {
    const field = sentence.words.slice(0, MAX_WORDS_BEFORE_NAME).find(({ text }) => vocabulary.fields.has(text))?.text;
    if (field !== undefined) return readAboutField(sentence, { ...vocabulary, field }, reporter);
    return place === 'beside-fields' ? readAboutTable(sentence, vocabulary, reporter) : asProse(sentence);
  });
}

function asProse(sentence: Sentence): ReadSentence {
  return { reading: { kind: 'prose' }, ...sentence };
}

function readAboutField(sentence: Sentence, vocabulary: Vocabulary, reporter: Reporter): ReadSentence {
  const read: ReadSentence = { reading: readSentence(sentence.words, vocabulary, false), ...sentence };
  reportUnclear(read, [], vocabulary, reporter);
  const clause = restrictionIn(read.reading);
  if (!clause) return read;
  read.overruled = "it stands in neither the field's remarks nor its description";
  reportOverruled(read, clause, vocabulary, reporter);
  return read;
}

function readAboutTable(sentence: Sentence, vocabulary: Vocabulary, reporter: Reporter): ReadSentence {
  const read: ReadSentence = { reading: readSentence(sentence.words, vocabulary, false), ...sentence };
  if (valuesOfAllFields(read).length > 0) return read;
  const requiresFields = /\bfields\b.{0,40}\bare (?:required|mandatory)\.?$/i.test(sentence.text.slice(-100));
  if (read.reading.kind !== 'unclear' && !restrictionIn(read.reading) && !requiresFields) return asProse(sentence);

  read.overruled = 'it belongs to no field';
  const problem = `${quoted(sentence.text)} looks like a rule but belongs to no field, so it restricts nothing.`;
  const remedy = /values|options/i.test(sentence.text)
    ? 'Write "Possible values for all fields: ON or OFF."'
    : 'Put it in the remarks of each field.';
  reporter.warnUnlessIgnored(sentence.at, sentence.text, `${problem} ${remedy}`);
  return read;
}

function restrictionIn(reading: Reading): Clause | undefined {
  if (reading.kind !== 'rule') return undefined;
  return reading.clauses.find(({ kind }) => kind !== 'neutral' && kind !== 'optional' && kind !== 'also');
}

/** The values in a sentence such as "Possible values for all fields: ON or OFF." */
export function valuesOfAllFields({ words, reading }: ReadSentence): string[] {
  if (reading.kind !== 'rule' || !words.some(({ key }) => key === 'all' || key === 'each')) return [];
  return reading.clauses.flatMap((clause) => (clause.kind === 'values' ? clause.values.map((it) => it.spelling) : []));
}
