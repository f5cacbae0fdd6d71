import { quoted } from '../../../runtime/core/wording.js';
import type { Statement, System, View } from '../model.js';
import { isMistyped } from '../prose/typos.js';
import type { Reporter } from './reporter.js';
import { cellIn, cellsOf, isName, normalizeText, type Cell, type Line } from '../../read/lines.js';
import { sectionKindOf } from './outline.js';
import { leadingSystems, SYSTEM, systemsOfLabel } from './systems.js';
import { restOfTask } from './task.js';

type Label = 'file' | 'op-sys' | 'statement' | 'task';

/** The table under a page's title. `titleIndex`, `start` and `end` are indexes of lines. */
export interface Header {
  titleIndex: number | undefined;
  /** The line right above the header. */
  above: Line | undefined;
  first: Line;
  start: number;
  end: number;
  entries: Map<Label, Cell>;
  /** The lines between its rows that are none of them. */
  notes: Line[];
}

/** How many lines above its header a title may stand; a list of contents can come between them. */
const MAX_TITLE_DISTANCE = 20;
const MAX_HEADER_LINES = 500;
/** How many lines a note between two rows of the header may have. */
const MAX_NOTE_LINES = 12;

/** The label that opens a row of the header, such as "File Number:" or "Op-Sys". */
const LABEL = /^(File(?: Number)?|Op-? ?Sys|Operating Systems?|Statements?|Task)(?: ?: ?| |$)/i;
const LABEL_BY_INITIAL: Record<string, Label> = { f: 'file', o: 'op-sys', s: 'statement', t: 'task' };

/** Finds where each view of a file begins. */
export function findHeaders(lines: readonly Line[]): Header[] {
  const headers: Header[] = [];
  for (let start = 0; start < lines.length; start++) {
    const header = headerAt(lines, start, headers.at(-1)?.end ?? 0);
    if (!header) continue;
    headers.push(header);
    start = header.end - 1;
  }
  return headers;
}

function headerAt(lines: readonly Line[], start: number, earliest: number): Header | undefined {
  const first = lines[start];
  if (!first || !readLabelledRow(first)) return undefined;
  const entries = new Map<Label, Cell>();
  let entry: Cell | undefined;
  const notes: Line[] = [];
  let end = start;
  for (; end < start + MAX_HEADER_LINES; end++) {
    const line = lines[end];
    if (!line) break;
    const row = readLabelledRow(line);
    if (entry && entry === entries.get('task') && row?.label === 'task' && line.kind === 'row') {
      entry.text += `\n${row.cell.text}`;
    } else if (row) {
      if (entries.has(row.label)) break;
      entry = row.cell;
      entries.set(row.label, entry);
    } else if (entry && (continuesEntry(line, lines[end - 1]) || isForFurtherSystems(line, entry, entries))) {
      entry.text += `\n${line.text}`;
    } else {
      const paragraphs =
        entry === entries.get('task') && isHeader(entries) ? takeRestOfTask(entry, lines, start, end) : [];
      if (paragraphs.length > 0) {
        // Their sentences are still read for rules, like any other prose that belongs to no field.
        notes.push(...paragraphs.filter(({ kind }) => kind !== 'row'));
        end += paragraphs.length - 1;
        continue;
      }
      if (!goesOnAfterNote(lines.slice(end, end + MAX_NOTE_LINES), entries)) break;
      notes.push(line);
      entry = undefined;
    }
  }
  if (!isHeader(entries) && !(earliest === 0 && isLoneFileRow(first, entries))) return undefined;
  const above = lines[start - 1];
  return { titleIndex: findTitle(lines, start, earliest), above, first, start, end, entries, notes };
}

/** Adds its further paragraphs to a task, and gives them. The header's lines so far are those from `start` to `end`. */
function takeRestOfTask(task: Cell | undefined, lines: readonly Line[], start: number, end: number): Line[] {
  const first = lines[start];
  // A cell with pipes or from HTML holds all of its paragraphs.
  if (!task || (first?.kind === 'row' && !first.tabSeparated)) return [];
  const ahead = lines.slice(end, start + MAX_HEADER_LINES);
  const nextRow = ahead.findIndex((line) => readLabelledRow(line) && !/[a-z]\.$/.test(line.text));
  const isCopy = lines[start - 1]?.kind !== 'heading';
  const paragraphs = restOfTask(task.text, nextRow < 0 ? ahead : ahead.slice(0, nextRow), isCopy);
  for (const { text } of paragraphs) task.text += `\n${text}`;
  return paragraphs;
}

/** Whether a line such as "BS2000: Lists tapes." goes on with a task or statement that differs by system. */
function isForFurtherSystems(line: Line, entry: Cell, entries: ReadonlyMap<Label, Cell>): boolean {
  if (entry === entries.get('file') || entry === entries.get('op-sys') || sectionKindOf(line)) return false;
  const label = cellsOf(line)?.[0]?.text;
  if (label !== undefined) return systemsOfLabel(label) !== undefined;
  return leadingSystems(entry.text).systems.length > 0 && /^: ?\S/.test(leadingSystems(line.text).rest);
}

/** Whether a further row of the header follows some lines of a note. */
function goesOnAfterNote(ahead: readonly Line[], entries: ReadonlyMap<Label, Cell>): boolean {
  if (!/^\d+$/.test(entries.get('file')?.text ?? '')) return false;
  for (const line of ahead) {
    const row = readLabelledRow(line);
    const isCertain = line.kind === 'row' || /^(?:FIND|PROCESS)\b/.test(row?.cell.text ?? '');
    if (row && isCertain) return !entries.has(row.label);
    if (sectionKindOf(line) && !/^Notes?:?$/i.test(line.text)) return false;
  }
  return false;
}

/** A page may lack all rows but File, and get its statements from an erratum. */
function isLoneFileRow(first: Line, entries: ReadonlyMap<Label, Cell>): boolean {
  return first.kind === 'row' && /^\d+$/.test(entries.get('file')?.text ?? '');
}

/** Prose may begin with "File" or "Task" too, so a header must have a file number or a statement in its plain form. */
function isHeader(entries: ReadonlyMap<Label, Cell>): boolean {
  const hasFileNumber = /^\d+$/.test(entries.get('file')?.text ?? '');
  const hasStatement = /^(?:FIND|PROCESS)\b/.test(entries.get('statement')?.text ?? '');
  return entries.size > 1 && (hasFileNumber || hasStatement);
}

function continuesEntry(line: Line, previous: Line | undefined): boolean {
  if (!line.followsDirectly || sectionKindOf(line) || /^Notes?:/i.test(line.text)) return false;
  if (line.kind === 'row') return line.cells[0]?.text === '';
  // A row with pipes or from HTML cannot continue on the next line.
  return previous?.kind !== 'row' || previous.tabSeparated;
}

function readLabelledRow(line: Line): { label: Label; cell: Cell } | undefined {
  const match = LABEL.exec(line.text);
  if (!match?.[1] || line.kind === 'heading') return undefined;
  const text = line.text.slice(match[0].length);
  const label = LABEL_BY_INITIAL[match[1].charAt(0).toLowerCase()];
  const { at } = cellsOf(line)?.[1] ?? cellIn(line, text);
  return label && { label, cell: { text, at } };
}

function findTitle(lines: readonly Line[], headerStart: number, earliest: number): number | undefined {
  const from = Math.max(earliest, headerStart - MAX_TITLE_DISTANCE);
  const above = lines.slice(from, headerStart);
  const likelyTitle = above.findLastIndex(isLikelyTitle);
  const nearest = above.at(-1);
  if (nearest && couldBeTitle(nearest)) {
    // A lone word just above the header is the title unless a heading stands higher up and the word has no hyphen.
    const hasHeading = above[likelyTitle]?.kind === 'heading';
    if (!hasHeading || nearest.text.includes('-')) return headerStart - 1;
  }
  return likelyTitle < 0 ? undefined : from + likelyTitle;
}

function couldBeTitle(line: Line): boolean {
  return line.kind !== 'item' && isName(nameIn(line).toUpperCase()) && !sectionKindOf({ ...line, kind: 'text' });
}

/** Whether a line is a name that is either a heading or in capitals. */
function isLikelyTitle(line: Line): boolean {
  return couldBeTitle(line) && (line.kind === 'heading' || isName(nameIn(line)));
}

function nameIn(title: Line): string {
  return title.text.replace(/^View:? | View$/i, '');
}

export type HeaderFacts = Pick<View, 'name' | 'file' | 'systems' | 'statements' | 'task'>;

export function viewNameIn(title: Line | undefined): string {
  return title ? nameIn(title).toUpperCase() : '';
}

export function readHeader(header: Header, title: Line | undefined, reporter: Reporter): HeaderFacts {
  const { entries, first } = header;
  if (!title) reportMissingTitle(header, reporter);
  const file = entries.get('file');
  const statement = entries.get('statement');
  if (!/^\d{1,9}$/.test(file?.text ?? '')) {
    const found = file ? `, not ${quoted(file.text)}` : '';
    reporter.error(file?.at ?? first.at, `The header needs a row File with the view's file number${found}.`);
  }
  const statements = statementsIn(statement?.text ?? '');
  if (statement) reportMistypedStatement(statement, statements, reporter);
  if (statements.length === 0) {
    const message = 'The header needs a row Statement that names FIND, PROCESS or both.';
    reporter.errorUnlessCorrected(statement?.at ?? first.at, 'statements', message, {
      statements: ['FIND', 'PROCESS'],
    });
  }
  return {
    name: viewNameIn(title),
    file: Number(file?.text),
    systems: readSystems(entries.get('op-sys'), reporter),
    statements,
    task: normalizeText(entries.get('task')?.text ?? ''),
  };
}

function reportMistypedStatement({ text, at }: Cell, found: readonly Statement[], reporter: Reporter): void {
  const words = text.match(/\b[A-Z]+\b/g) ?? [];
  const meant = (['FIND', 'PROCESS'] as const).find((it) => words.some((word) => isMistyped(word, it.toLowerCase())));
  if (meant === undefined || found.length === 0 || found.includes(meant)) return;
  const message = `${quoted(text)} gives only ${found.join()}. Did you mean ${meant} too?`;
  reporter.warnUnlessCorrected(at, '', 'statements', message, { statements: ['FIND', 'PROCESS'] });
}

function reportMissingTitle({ above, first }: Header, reporter: Reporter): void {
  const words = above?.text.toUpperCase().match(/[A-Z0-9]+/g) ?? [];
  const mayBeTitle = above?.kind === 'heading' || (above?.kind === 'text' && words.length <= 4);
  if (!mayBeTitle || words.length === 0) {
    reporter.error(first.at, 'No view name stands above this header. Add a title such as "# MY-VIEW".');
    return;
  }
  const rule = "A view's name is one word of capitals, digits and hyphens";
  reporter.error(
    above.at,
    `The title ${quoted(above.text)} is no view name. ${rule}, such as ${words.slice(0, 4).join('-')}.`,
  );
}

/**
 * The statements that a text names. In a sentence, "find" and "process" may be ordinary words, so capitals are
 * preferred.
 */
function statementsIn(text: string): Statement[] {
  const named = (flags: string): Statement[] =>
    (['FIND', 'PROCESS'] as const).filter((word) => new RegExp(`\\b${word}\\b`, flags).test(text));
  const inCapitals = named('');
  return inCapitals.length > 0 ? inCapitals : named('i');
}

/** The brackets in "z/OS (JES2 only), z/VSE". */
const ASIDE = new RegExp(String.raw` ?\([^()]{1,80}\)(?=(?:,| and|, and) ${SYSTEM})`, 'gi');
/** The sentence that runs on from the list in "z/OS, z/VSE BS2000 is not supported." */
const RUN_ON = new RegExp(String.raw`(?<=\w)(?<! and| or) ${SYSTEM} (?:is|has|does)\b.*`, 'i');

/** What is left of a list that goes on with a name we do not know, such as ", Linux". */
const FURTHER_NAME = /^(?:,|and) ?[A-Za-z]*[A-Z]/;

function readSystems(cell: Cell | undefined, reporter: Reporter): System[] {
  if (!cell || /^(?:all\b.*)?$/i.test(cell.text)) return [];
  // A note may follow the list, and may itself mention a system that the view lacks.
  const [list = '', ...more] = cell.text.split('\n');
  const furtherLists = more.filter((line) => /^[,.]?$/.test(leadingSystems(line).rest));
  const text = [list, ...furtherLists].join(' ').replace(ASIDE, '').replace(RUN_ON, '');
  const { systems, rest } = leadingSystems(text);
  const known = 'Known are OS/390 or z/OS, VSE/ESA or z/VSE, and BS2000.';
  if (systems.length === 0) reporter.error(cell.at, `Op-Sys names no known system in ${quoted(list)}. ${known}`);
  else if (FURTHER_NAME.test(rest))
    reporter.warn(cell.at, `Op-Sys goes on with ${quoted(rest)}, which is left out. ${known}`);
  return systems;
}
