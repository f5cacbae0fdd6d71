// Reads one text about a field, which is the remarks of a row or one description, and accounts for each sentence.
import { quoted } from '../../../runtime/core/wording.js';
import type { Place } from '../../read/diagnostic.js';
import type { System, Value } from '../model.js';
import { mayQualify } from '../prose/aside.js';
import type { Clause } from '../prose/clause.js';
import type { Vocabulary } from '../prose/cursor.js';
import { readSentence } from '../prose/read-sentence.js';
import type { Reading } from '../prose/reading.js';
import { sentencesOf, type Sentence } from '../prose/sentences.js';
import type { Line } from '../../read/lines.js';
import type { Reporter } from './reporter.js';
import { tablesAmong } from './unused-tables.js';
import { announcesFunctions, type NamedList } from './values/named-lists.js';
import { makeValue } from './values/words.js';
import type { Passage, Passages } from './values/passages.js';

/** A sentence, and what it was taken for. */
export interface ReadSentence extends Sentence {
  reading: Reading;
  /** Why it has no effect although it was understood. */
  overruled?: string;
}

/** Values, and where their table, list or sentence begins. */
interface ValueList {
  values: Value[];
  at: Place;
  isSentence: boolean;
}

export interface FieldText {
  isRemark: boolean;
  /** The systems that it is about. Empty: all. */
  systems: System[];
  sentences: ReadSentence[];
  lists: ValueList[];
  /** Where values could not be read for certain. */
  unreadable: Place[];
  /** A list that may hold the values, and was taken as prose. */
  namedList: NamedList | undefined;
}

export function readFieldText(
  { passages, unreadable, namedList }: Passages,
  { isRemark, systems }: Pick<FieldText, 'isRemark' | 'systems'>,
  vocabulary: Vocabulary,
  reporter: Reporter,
): FieldText {
  const text: FieldText = { isRemark, systems, sentences: [], lists: [], unreadable: [...unreadable], namedList };
  for (const passage of passages) {
    const tableRows = reportTables(passage.prose, text, vocabulary.field, reporter);
    const sentences = sentencesOf(passage.prose).map((sentence): ReadSentence => {
      const isNoSentence = sentence.lines.some((line) => line.kind === 'heading' || tableRows.has(line as Line));
      const reading = isNoSentence ? undefined : readSentence(sentence.words, vocabulary, isRemark);
      // The spread comes last. Node 20 gives each object that grows after a spread a shape of its own, which is slow.
      return { reading: reading ?? { kind: 'prose' }, ...sentence };
    });
    joinHalves(sentences, vocabulary);
    addValues(text, sentences, passage);
    for (const sentence of sentences) text.sentences.push(sentence);
  }
  return text;
}

/** Reads a sentence together with the next one where the two are halves of one statement. */
function joinHalves(sentences: readonly ReadSentence[], vocabulary: Vocabulary): void {
  for (const [index, sentence] of sentences.entries()) {
    const next = sentences[index + 1];
    const last = clausesOf(sentence).at(-1);
    if (!next || !last) continue;
    const [opening, second] = next.words.map(({ key }) => key);
    // "Required for ADD. Also for MOVE."
    const [added] = clausesOf(next);
    const isFurtherCase = last.kind === 'required' && added?.kind === 'also' && opening === 'also' && second === 'for';
    if (isFurtherCase) next.reading = { kind: 'rule', clauses: [{ ...added, kind: 'required' }] };
    // What follows a semicolon may qualify the rule before it. An exception is weighed later, as a proviso.
    const isUnderstood = next.reading.kind === 'rule' || next.reading.kind === 'proviso' || opening === 'unless';
    const isRestriction = last.kind !== 'neutral' && last.kind !== 'optional' && last.kind !== 'default';
    if (!sentence.text.endsWith(';') || isUnderstood || !isRestriction) continue;
    sentence.reading = {
      kind: 'unclear',
      topic: last.kind,
      ...(!mayQualify(next.words, vocabulary) && { part: last }),
    };
  }
}

/** Warns of each table that is no table of values, and gives their rows. */
function reportTables(prose: readonly Line[], text: FieldText, field: string, reporter: Reporter): Set<Line> {
  const tables = tablesAmong(prose);
  for (const rows of tables) {
    const [head] = rows;
    if (rows.some(({ at }) => text.unreadable.includes(at))) continue;
    const problem = `The table ${quoted(head.text)} under ${field} is used for nothing but its description.`;
    const remedy = 'If it lists values, give it the head "Value, Explanation".';
    reporter.warnUnlessCorrected(head.at, field, 'values', `${problem} ${remedy}`, { open: true });
  }
  return new Set(tables.flat());
}

function addValues(text: FieldText, sentences: readonly ReadSentence[], { values, valuesAt }: Passage): void {
  const last = sentences.at(-1);
  // "Possible functions are:" is an announcement only where their list could be read.
  if (valuesAt && last && announcesFunctions(last.text) && !sentences.some(announcesValues))
    last.reading = { kind: 'rule', clauses: [{ kind: 'values', values: [] }] };
  const announcements = sentences.filter(announcesValues);
  // Only the last announcement can be that of the values which follow.
  const fulfilled = valuesAt ? announcements.pop() : undefined;
  if (fulfilled?.reading.kind === 'unclear') fulfilled.reading = { kind: 'prose' };
  for (const { at } of announcements) text.unreadable.push(at);

  for (const sentence of sentences) {
    for (const clause of clausesOf(sentence)) {
      if (clause.kind !== 'values' || clause.values.length === 0) continue;
      const systems = clause.systems ?? sentence.systems;
      const listed = clause.values.map(({ spelling, explanation }) => makeValue(spelling, explanation, systems));
      text.lists.push({ values: listed, at: sentence.at, isSentence: true });
    }
  }
  if (valuesAt && values.length > 0) text.lists.push({ values, at: valuesAt, isSentence: false });
}

/** Whether a sentence promises values without giving them in a form that was understood. */
export function announcesValues(sentence: ReadSentence): boolean {
  const { reading } = sentence;
  if (reading.kind === 'unclear') return reading.topic === 'values' && !reading.typo;
  return clausesOf(sentence).some((clause) => clause.kind === 'values' && clause.values.length === 0);
}

/** What a sentence says, if all of it was understood. */
export function clausesOf({ reading }: ReadSentence): Clause[] {
  return reading.kind === 'rule' ? reading.clauses : [];
}

/** A text's prose on one line, without the sentences that only list or announce values. */
export function proseOf({ sentences }: FieldText): string {
  const isAboutValues = (sentence: ReadSentence): boolean =>
    sentence.reading.kind === 'rule' && clausesOf(sentence).every(({ kind }) => kind === 'values');
  return sentences.flatMap((sentence) => (isAboutValues(sentence) ? [] : sentence.text)).join(' ');
}
