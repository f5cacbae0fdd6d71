// Reads all field tables of a view, and gives each row what the heading and prose around its table say.
import { listed, quoted } from '../../../runtime/core/wording.js';
import type { System } from '../model.js';
import { readFieldTable, type ScopedRow } from './field-table.js';
import type { Line } from './lines.js';
import type { Section } from './outline.js';
import type { Reporter } from './reporter.js';
import { systemsIn, systemsNotIn } from './systems.js';
import { findAnnouncement } from './value-announcement.js';

/** A heading that should name a system: "Additional Fields for ...", but not "... for all systems". */
const HEADING_FOR_SOME_SYSTEMS = /^Additional\b.* (?:for|on) (?!all\b)/i;

export function readFieldTables(sections: readonly Section[], all: System[], reporter: Reporter): ScopedRow[] {
  const tables: ScopedRow[][] = [];
  let heading: Line | undefined;
  let systems = all;
  let prose: readonly Line[] = [];
  for (const [index, section] of sections.entries()) {
    if (section.kind !== 'field-table') {
      // The head of the first section is the view's title.
      heading = index > 0 ? section.head : undefined;
      prose = section.lines;
      continue;
    }
    // A table with no heading of its own continues the one before.
    if (heading) systems = systemsUnder(heading, all, reporter);
    const table = readFieldTable(section, reporter);
    // The prose after a table belongs to the next table, if one follows.
    const isLast = sections[index + 1]?.kind !== 'field-table';
    const sharedValues = valuesOfAllFields(isLast ? [...prose, ...table.prose] : prose, reporter);
    tables.push(table.rows.map((row) => ({ ...row, systems, sharedValues })));
    heading = undefined;
    prose = table.prose;
  }
  return tables.flat();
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

function valuesOfAllFields(prose: readonly Line[], reporter: Reporter): string[] {
  const text = prose.map((line) => line.text).join(' ');
  const sentence = /Possible (?:values|options) for (?:all|each)\b[^]*/i.exec(text)?.[0];
  const values = findAnnouncement(sentence ?? '', [])?.values ?? [];
  if (prose[0] && sentence !== undefined && values.length === 0) {
    reporter.warn(
      prose[0].at,
      'Possible values for all fields are announced, but none were found. Write "... are YES or NO."',
    );
  }
  return values.map(({ value }) => value);
}
