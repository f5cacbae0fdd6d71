// Reads all field tables of a view, and gives each row what the heading and prose around its table say.
import { listed, quoted } from '../../../runtime/core/wording.js';
import type { System } from '../model.js';
import { NO_VOCABULARY } from '../prose/cursor.js';
import { readSentence } from '../prose/read-sentence.js';
import { sentencesOf } from '../prose/sentences.js';
import { readCombinedTable } from './combined-table.js';
import type { Description } from './descriptions.js';
import { readFieldTable, type ScopedRow } from './field-table.js';
import type { Line } from '../../read/lines.js';
import { valuesOfAllFields } from './rules/loose-prose.js';
import type { Section } from './outline.js';
import type { Reporter } from './reporter.js';
import { systemsIn, systemsNotIn } from './systems.js';
import { makeValue } from './values/words.js';

/** A heading that should name a system: "Additional Fields for ...", but not "... for all systems". */
const HEADING_FOR_SOME_SYSTEMS = /^Additional\b.* (?:for|on) (?!all\b)/i;

export interface FieldTables {
  rows: ScopedRow[];
  /** Those that stand in a table's own rows. */
  descriptions: Description[];
  /** For the head of each field table, the lines under it that are no rows. */
  prose: Map<Line, Line[]>;
}

export function readFieldTables(sections: readonly Section[], all: System[], reporter: Reporter): FieldTables {
  const result: FieldTables = { rows: [], descriptions: [], prose: new Map() };
  let heading: Line | undefined;
  let systems = all;
  let prose: readonly Line[] = [];
  for (const [index, section] of sections.entries()) {
    if (section.kind !== 'field-table' && section.kind !== 'combined-table') {
      // The head of the first section is the view's title.
      heading = index > 0 ? section.head : undefined;
      prose = section.lines;
      continue;
    }
    // A table with no heading of its own continues the one before.
    if (heading) systems = systemsUnder(heading, all, reporter);
    const entries = section.kind === 'combined-table' ? readCombinedTable(section, reporter) : undefined;
    const table = entries ? { rows: entries.map(({ row }) => row), prose: [] } : readFieldTable(section, reporter);
    // The prose after a table belongs to the next table, if one follows.
    const isLast = sections[index + 1]?.kind !== 'field-table';
    const sharedValues = sharedValuesIn(isLast ? [...prose, ...table.prose] : prose);
    for (const row of table.rows) result.rows.push({ systems, sharedValues, ...row });
    for (const { description } of entries ?? []) result.descriptions.push(description);
    result.prose.set(section.head, table.prose);
    heading = undefined;
    prose = table.prose;
  }
  return result;
}

function systemsUnder({ text, at }: Line, all: System[], reporter: Reporter): System[] {
  const named = systemsIn(text);
  if (named.length === 0 && HEADING_FOR_SOME_SYSTEMS.test(text)) {
    reporter.warn(at, `The heading ${quoted(text)} names no known system; its fields are taken to exist on all.`);
  }
  const unsupported = systemsNotIn(named, all);
  if (unsupported.length > 0)
    reporter.warn(at, `This heading names ${listed(unsupported)}, which Op-Sys does not. Mend one of the two.`);
  return named.length > 0 ? named : all;
}

function sharedValuesIn(prose: readonly Line[]): string[] {
  const spellings = sentencesOf(prose).flatMap((sentence) =>
    valuesOfAllFields({ ...sentence, reading: readSentence(sentence.words, NO_VOCABULARY, false) }),
  );
  return spellings.map((spelling) => makeValue(spelling, '', []).value);
}
