import { quoted } from '../../../runtime/core/wording.js';
import type { Statement, System, View } from '../model.js';
import type { Findings } from './findings.js';
import { cellIn, cellsOf, isName, squeezed, type Cell, type Line } from './lines.js';
import { kindOfOpener } from './outline.js';
import { leadingSystems, SYSTEM } from './systems.js';

type Label = 'file' | 'op-sys' | 'statement' | 'task';

/** The table under a page's title. `title` and `end` are indexes of lines. */
export interface Header {
  title: number | undefined;
  first: Line;
  end: number;
  entries: Map<Label, Cell>;
}

/** How far above its header a title may stand; a list of contents can come between them. */
const TITLE_REACH = 20;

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
  if (!first || !labelled(first)) return undefined;
  const entries = new Map<Label, Cell>();
  let entry: Cell | undefined;
  let end = start;
  for (; end < start + 50; end++) {
    const line = lines[end];
    const found = line && labelled(line);
    if (found && !entries.has(found.label)) entries.set(found.label, (entry = found.cell));
    else if (entry && line?.tight && !found && continuesEntry(line, lines[end - 1])) entry.text += `\n${line.text}`;
    else break;
  }
  // Prose may begin with "File" or "Task" too. A header has a file number or a statement in its plain form.
  const isPlain =
    /^\d+$/.test(entries.get('file')?.text ?? '') || /^(?:FIND|PROCESS)\b/.test(entries.get('statement')?.text ?? '');
  return entries.size > 1 && isPlain ? { title: findTitle(lines, start, earliest), first, end, entries } : undefined;
}

function continuesEntry(line: Line, previous: Line | undefined): boolean {
  const closedRow = previous?.kind === 'row' && !previous.trimmed;
  return (
    !kindOfOpener(line) &&
    !/^Notes?:/i.test(line.text) &&
    (line.kind === 'row' ? line.cells[0]?.text === '' : !closedRow)
  );
}

function labelled(line: Line): { label: Label; cell: Cell } | undefined {
  const match = /^(File(?: Number)?|Op-? ?Sys|Operating Systems?|Statements?|Task)(?: ?: ?| |$)/i.exec(line.text);
  if (!match?.[1] || line.kind === 'heading') return undefined;
  const labels: Record<string, Label> = { f: 'file', o: 'op-sys', s: 'statement', t: 'task' };
  const text = line.text.slice(match[0].length);
  const label = labels[match[1].charAt(0).toLowerCase()];
  return label && { label, cell: { text, at: (cellsOf(line)?.[1] ?? cellIn(line, text)).at } };
}

function findTitle(lines: readonly Line[], header: number, earliest: number): number | undefined {
  const from = Math.max(earliest, header - TITLE_REACH);
  const above = lines.slice(from, header);
  const names = (line: Line): boolean =>
    line.kind !== 'item' && isName(nameIn(line).toUpperCase()) && !kindOfOpener({ ...line, kind: 'text' });
  const marked = above.findLastIndex((line) => names(line) && (line.kind === 'heading' || isName(nameIn(line))));
  const nearest = above.at(-1);
  // A lone word just above the header is the title unless a heading stands higher up and the word has no hyphen.
  if (nearest && names(nearest) && (marked < 0 || nearest.text.includes('-') || above[marked]?.kind !== 'heading')) {
    return header - 1;
  }
  return marked < 0 ? undefined : from + marked;
}

function nameIn(title: Line): string {
  return title.text.replace(/^View:? | View$/i, '');
}

type Facts = Pick<View, 'name' | 'file' | 'systems' | 'statements' | 'task'>;

export function readHeader({ entries, first }: Header, title: Line | undefined, findings: Findings): Facts {
  if (!title) findings.error(first.at, 'No view name stands above this header. Add a title such as "# MY-VIEW".');
  const [file, statement] = [entries.get('file'), entries.get('statement')];
  if (!/^\d{1,9}$/.test(file?.text ?? '')) {
    const found = file ? `, not ${quoted(file.text)}` : '';
    findings.error(file?.at ?? first.at, `The header needs a row File with the view's file number${found}.`);
  }
  const statements = statementsIn(statement?.text ?? '');
  if (statements.length === 0) {
    findings.error(statement?.at ?? first.at, 'The header needs a row Statement that names FIND, PROCESS or both.');
  }
  return {
    name: title ? nameIn(title).toUpperCase() : '',
    file: Number(file?.text),
    systems: readSystems(entries.get('op-sys'), findings),
    statements,
    task: squeezed(entries.get('task')?.text ?? ''),
  };
}

/** In a sentence, "find" and "process" may be ordinary words, so capitals are preferred. */
function statementsIn(text: string): Statement[] {
  const named = (flags: string): Statement[] =>
    (['FIND', 'PROCESS'] as const).filter((word) => new RegExp(`\\b${word}\\b`, flags).test(text));
  return named('').length > 0 ? named('') : named('i');
}

/** "z/OS (JES2 only), z/VSE", and "z/OS, z/VSE BS2000 is not supported." */
const ASIDE = new RegExp(String.raw` ?\([^()]{1,80}\)(?=(?:,| and|, and) ${SYSTEM})`, 'gi');
const RUN_ON = new RegExp(String.raw`(?<=\w)(?<! and| or) ${SYSTEM} (?:is|has|does)\b.*`, 'i');

function readSystems(cell: Cell | undefined, findings: Findings): System[] {
  if (!cell || /^(?:all\b.*)?$/i.test(cell.text)) return [];
  // A note may follow the list, and may itself mention a system that the view lacks.
  const [list = '', ...more] = cell.text.split('\n');
  const whole = more.filter((line) => /^[,.]?$/.test(leadingSystems(line).rest));
  const { systems, rest } = leadingSystems([list, ...whole].join(' ').replace(ASIDE, '').replace(RUN_ON, ''));
  const known = 'Known are OS/390 or z/OS, VSE/ESA or z/VSE, and BS2000.';
  if (systems.length === 0) findings.error(cell.at, `Op-Sys names no known system in ${quoted(list)}. ${known}`);
  else if (/^(?:,|and) ?[A-Za-z]*[A-Z]/.test(rest))
    findings.warn(cell.at, `Op-Sys goes on with ${quoted(rest)}, which is left out. ${known}`);
  return systems;
}
