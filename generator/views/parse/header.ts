import { quoted } from '../../../runtime/core/wording.js';
import type { Statement, System, View } from '../model.js';
import type { Reporter } from './reporter.js';
import { cellIn, cellsOf, isName, normalizeText, type Cell, type Line } from './lines.js';
import { sectionKindOf } from './outline.js';
import { leadingSystems, SYSTEM } from './systems.js';

type Label = 'file' | 'op-sys' | 'statement' | 'task';

/** The table under a page's title. `titleIndex`, `start` and `end` are indexes of lines. */
export interface Header {
  titleIndex: number | undefined;
  first: Line;
  start: number;
  end: number;
  entries: Map<Label, Cell>;
}

/** How many lines above its header a title may stand; a list of contents can come between them. */
const MAX_TITLE_DISTANCE = 20;
const MAX_HEADER_LINES = 50;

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
  let end = start;
  for (; end < start + MAX_HEADER_LINES; end++) {
    const line = lines[end];
    if (!line) break;
    const row = readLabelledRow(line);
    if (row) {
      if (entries.has(row.label)) break;
      entry = row.cell;
      entries.set(row.label, entry);
    } else {
      if (!entry || !continuesEntry(line, lines[end - 1])) break;
      entry.text += `\n${line.text}`;
    }
  }
  if (!isHeader(entries)) return undefined;
  return { titleIndex: findTitle(lines, start, earliest), first, start, end, entries };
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

export function readHeader({ entries, first }: Header, title: Line | undefined, reporter: Reporter): HeaderFacts {
  if (!title) reporter.error(first.at, 'No view name stands above this header. Add a title such as "# MY-VIEW".');
  const file = entries.get('file');
  const statement = entries.get('statement');
  if (!/^\d{1,9}$/.test(file?.text ?? '')) {
    const found = file ? `, not ${quoted(file.text)}` : '';
    reporter.error(file?.at ?? first.at, `The header needs a row File with the view's file number${found}.`);
  }
  const statements = statementsIn(statement?.text ?? '');
  if (statements.length === 0) {
    reporter.error(statement?.at ?? first.at, 'The header needs a row Statement that names FIND, PROCESS or both.');
  }
  return {
    name: title ? nameIn(title).toUpperCase() : '',
    file: Number(file?.text),
    systems: readSystems(entries.get('op-sys'), reporter),
    statements,
    task: normalizeText(entries.get('task')?.text ?? ''),
  };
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
