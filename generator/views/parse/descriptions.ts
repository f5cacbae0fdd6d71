import { quoted } from '../../../runtime/core/wording.js';
import type { Place } from '../../read/diagnostic.js';
import type { Format, System } from '../model.js';
import { WRITE_WHOLE_ROW, type Reporter } from './reporter.js';
import { asProse, cellIn, cellsOf, isName, NAME, normalizeText, type Cell, type Line } from '../../read/lines.js';
import { FORMAT_LIKE, MULTIPLE, parseMultiple, readFormat } from './notation.js';
import { nameInHeading, type Section } from './outline.js';
import { leadingSystems, systemsIn, union } from './systems.js';

/** One entry under "Field Descriptions". */
export interface Description {
  name: string;
  at: Place;
  formatAt: Place;
  format: Format | undefined;
  /** Absent unless the entry states it. */
  occurrences: number | undefined;
  systems: System[];
  lines: Line[];
}

/** "QUEUE (A8) M/3 z/OS". The groups are the name, the format with its occurrences, and the rest. */
const ENTRY = new RegExp(String.raw`^(${NAME}) (\( ?${FORMAT_LIKE} ?\)(?: ?\(?${MULTIPLE}\)?)?)(?: (.*))?$`);
/** The same without brackets: "QUEUE A8 M/3 z/OS". */
const BARE_ENTRY = new RegExp(String.raw`^(${NAME}) (${FORMAT_LIKE}(?: ${MULTIPLE})?)(?: (.*))?$`);
/** One entry for several fields: "TOKEN-1 - TOKEN-3 (A8)". */
const SHARED_ENTRY = new RegExp(String.raw`^([A-Z][^()]{1,200}) \( ?${FORMAT_LIKE} ?\)`);

/** Splits a format cell such as "(A8) M/3" into its format and its occurrences. */
const FORMAT_CELL = new RegExp(String.raw`^([^]*?)(?:\s?\(?(${MULTIPLE})\)?)?$`, 'i');
const ALL_SYSTEMS = /^all\b(?: (?:operating )?systems)?/i;

/** The columns that an entry has after its name and format. */
interface Columns {
  hasSystems: boolean;
  hasExplanation: boolean;
}

/** Whether a line opens an entry even though no head stands above it. */
export function looksLikeEntry(line: Line): boolean {
  const match = ENTRY.exec(line.text);
  return match !== null && line.kind !== 'item' && leadingSystems(match[3] ?? '').rest === '';
}

/** Reads the entries of all sections. `prose` has the lines of each section that stand before its first entry. */
export function readAllDescriptions(
  sections: readonly Section[],
  reporter: Reporter,
): { entries: Description[]; prose: Map<Line, Line[]> } {
  const prose = new Map<Line, Line[]>();
  const entries = sections.flatMap((section) => {
    const { kind, lines } = section;
    if (kind === 'field-heading') return [readUnderHeading(section, reporter)];
    if (kind !== 'descriptions' && kind !== 'description-table') return [];
    const own = readDescriptions(section, reporter);
    const firstLine = own[0]?.at.line ?? Infinity;
    if (kind === 'descriptions')
      prose.set(
        section.head,
        lines.filter(({ at }) => at.line < firstLine),
      );
    return own;
  });
  const trimmed = entries.map((entry, index) => ({
    ...entry,
    lines: [...withoutLeadIn(entry.lines, entries[index + 1])],
  }));
  return { entries: trimmed, prose };
}

/** Reads a description that has only a heading, such as "### QUEUE" or "### QUEUE (A8)", and no table of its own. */
function readUnderHeading({ head, lines }: Section, reporter: Reporter): Description {
  const { name, format: formatText } = nameInHeading(head);
  const format = formatText === undefined ? undefined : readFormat(cellIn(head, formatText), name, reporter);
  return { name, at: head.at, formatAt: head.at, format, occurrences: undefined, systems: [], lines };
}

function readDescriptions({ kind, head, lines }: Section, reporter: Reporter): Description[] {
  const isTable = kind === 'description-table';
  const columns: Columns = {
    hasSystems: !isTable || /Operating|Op-Sys/i.test(head.text),
    hasExplanation: isTable && /Explanation|Description/i.test(head.text),
  };
  const entries: Description[] = [];
  let inTable = false;
  for (const [index, line] of lines.entries()) {
    const isFirstRow = isTable && index === 0;
    const last = entries.at(-1);
    if (isFirstRow || looksLikeEntry(line) || (inTable && ENTRY.test(line.text))) {
      const entry = readEntry(line, columns, reporter);
      if (!entry) return entries;
      entries.push(entry);
      inTable = true;
    } else if (last && inTable && isRowForFurtherSystems(line, columns)) {
      const { systems, rest } = leadingSystems(line.text);
      last.systems = union(last.systems, systems);
      last.lines.push(asProse(line, `${systems.join(', ')}: ${rest}`));
    } else {
      last?.lines.push(line);
      inTable = false;
    }
  }
  if (isTable && lines.length === 0)
    reporter.error(
      head.at,
      `No field stands under this head. ${reporter.tableRemedy('Add a row such as "| QUEUE | (A8) |" right under it.')}`,
    );
  if (isTable && !columns.hasExplanation) shareTextUnderTable(entries);
  return entries;
}

/** Gives the text under a table of several entries to each of them. */
function shareTextUnderTable(entries: readonly Description[]): void {
  let next: Description | undefined;
  for (const entry of [...entries].reverse()) {
    if (entry.lines.length === 0 && next?.at.line === entry.at.line + 1) entry.lines = next.lines;
    next = entry;
  }
}

/** Whether a row has no name of its own, and explains the entry above it for other systems. */
function isRowForFurtherSystems(line: Line, { hasSystems, hasExplanation }: Columns): boolean {
  if (!hasSystems || !hasExplanation) return false;
  const isContinuation = line.kind === 'row' ? line.cells[0]?.text === '' : line.followsDirectly;
  return isContinuation && leadingSystems(line.text).systems.length > 0;
}

function readEntry(line: Line, { hasSystems, hasExplanation }: Columns, reporter: Reporter): Description | undefined {
  const [nameCell, formatCell, ...others] = cellsOf(line) ?? splitSpaced(line);
  const name = nameCell?.text.replace(/-\s/g, '-').toUpperCase() ?? '';
  const several = isName(name) && formatCell ? undefined : SHARED_ENTRY.exec(line.text)?.[1];
  if (several !== undefined) {
    const problem = `${quoted(several)} is not the name of one field, so its description is not used.`;
    reporter.warnUnlessIgnored(line.at, several, `${problem} Give each field its own.`);
    return undefined;
  }
  if (!nameCell || !formatCell || !isName(name)) {
    const cause = 'it needs a name and a format, and must not be broken across lines';
    reporter.error(
      line.at,
      `${quoted(line.text)} is no row of a field description: ${cause}. ${reporter.tableRemedy(WRITE_WHOLE_ROW)}`,
    );
    return undefined;
  }
  const [, format = '', multiple] = FORMAT_CELL.exec(formatCell.text.slice(0, 100)) ?? [];
  const afterFormat = normalizeText(others.map(({ text }) => text).join(' '));
  const { systems, rest } = hasSystems
    ? leadingSystems(afterFormat.replace(ALL_SYSTEMS, ''))
    : { systems: [], rest: afterFormat };
  const hasUnexpectedText = !hasExplanation && rest !== '';
  if (hasUnexpectedText && systems.length === 0 && systemsIn(rest).length === 0) {
    reporter.warn(
      others[0]?.at ?? line.at,
      `${quoted(rest)} names no known system, and is taken as part of the description of ${name}.`,
    );
  }
  return {
    name,
    at: nameCell.at,
    formatAt: formatCell.at,
    format: readFormat({ text: format, at: formatCell.at }, name, reporter),
    occurrences: multiple === undefined ? undefined : parseMultiple(multiple),
    systems,
    lines: /^[.,]?$/.test(rest) ? [] : [asProse(line, rest)],
  };
}

function splitSpaced(line: Line): Cell[] {
  const pieces: (string | undefined)[] = (ENTRY.exec(line.text) ?? BARE_ENTRY.exec(line.text))?.slice(1) ?? [];
  return pieces.map((text) => cellIn(line, text ?? ''));
}

/** Drops a last line that only leads over to the next entry: "... are as follows:", or that entry's name as a title. */
function withoutLeadIn(lines: readonly Line[], next: Description | undefined): readonly Line[] {
  const last = lines.at(-1);
  if (!last || !next) return lines;
  const announcesFields = /\bfields\b.*as follows:$/i.test(last.text.slice(-200));
  const isTitleOfNext = last.kind === 'heading' && last.text === next.name;
  return announcesFields || isTitleOfNext ? lines.slice(0, -1) : lines;
}
