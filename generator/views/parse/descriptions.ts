import { quoted } from '../../../runtime/core/wording.js';
import type { Place } from '../../read/diagnostic.js';
import type { Format, System } from '../model.js';
import { COPY_AGAIN, type Findings } from './findings.js';
import { cellIn, cellsOf, isName, NAME, squeezed, type Cell, type Line } from './lines.js';
import { FORMAT_LIKE, MULTIPLE, parseMultiple, readFormat } from './notation.js';
import type { Part } from './outline.js';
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

const ENTRY = new RegExp(String.raw`^(${NAME}) (\( ?${FORMAT_LIKE} ?\)(?: ?\(?${MULTIPLE}\)?)?)(?: (.*))?$`);
const BARE_ENTRY = new RegExp(String.raw`^(${NAME}) (${FORMAT_LIKE}(?: ${MULTIPLE})?)(?: (.*))?$`);
const SEVERAL = new RegExp(String.raw`^([A-Z][^()]{1,200}) \( ?${FORMAT_LIKE} ?\)`);

/** Whether a line opens an entry even though no head stands above it. */
export function looksLikeEntry(line: Line): boolean {
  const match = ENTRY.exec(line.text);
  return match !== null && line.kind !== 'item' && leadingSystems(match[3] ?? '').rest === '';
}

export function readDescriptions({ kind, opener, lines }: Part, findings: Findings): Description[] {
  const heads = kind === 'description-table' ? opener.text : '';
  const explained = /Explanation|Description/i.test(heads);
  const hasSystems = heads === '' || /Operating|Op-Sys/i.test(heads);
  const entries: Description[] = [];
  let inTable = false;
  for (const [index, line] of lines.entries()) {
    const isFirst = index === 0 && heads !== '';
    const last = entries.at(-1);
    if (isFirst || looksLikeEntry(line) || (inTable && ENTRY.test(line.text))) {
      const entry = readEntry(line, hasSystems, explained, findings);
      if (!entry) return entries;
      entries.push(entry);
      inTable = true;
    } else if (last && inTable && explained && hasSystems && isForFurtherSystems(line)) {
      const { systems, rest } = leadingSystems(line.text);
      last.systems = union(last.systems, systems);
      last.lines.push(asProse(line, `${systems.join(', ')}: ${rest}`));
    } else {
      last?.lines.push(line);
      inTable = false;
    }
  }
  if (heads !== '' && lines.length === 0) findings.error(opener.at, `No field stands under this head. ${COPY_AGAIN}`);
  // Entries that share a table share the text under it.
  for (const [index, entry] of [...entries.entries()].reverse()) {
    const next = entries[index + 1];
    if (entry.lines.length === 0 && next?.at.line === entry.at.line + 1 && !explained && heads !== '')
      entry.lines = next.lines;
  }
  return entries;
}

function isForFurtherSystems(line: Line): boolean {
  const isContinuation = line.kind === 'row' ? line.cells[0]?.text === '' : line.tight;
  return isContinuation && leadingSystems(line.text).systems.length > 0;
}

function readEntry(line: Line, hasSystems: boolean, explained: boolean, findings: Findings): Description | undefined {
  const [nameCell, formatCell, ...others] = cellsOf(line) ?? splitSpaced(line);
  const name = nameCell?.text.replace(/-\s/g, '-').toUpperCase() ?? '';
  const several = isName(name) && formatCell ? undefined : SEVERAL.exec(line.text)?.[1];
  if (several !== undefined) {
    findings.warn(
      line.at,
      `${quoted(several)} is not the name of one field, so its description is not used. Give each field its own, or use errata.`,
    );
    return undefined;
  }
  if (!nameCell || !formatCell || !isName(name)) {
    const cause = 'it needs a name and a format, and must not be broken across lines';
    findings.error(line.at, `${quoted(line.text)} is no row of a field description: ${cause}. ${COPY_AGAIN}`);
    return undefined;
  }
  const [, format = '', multiple] =
    new RegExp(String.raw`^([^]*?)(?:\s?\(?(${MULTIPLE})\)?)?$`, 'i').exec(formatCell.text.slice(0, 100)) ?? [];
  const after = squeezed(others.map(({ text }) => text).join(' '));
  const { systems, rest } = hasSystems
    ? leadingSystems(after.replace(/^all\b(?: (?:operating )?systems)?/i, ''))
    : { systems: [], rest: after };
  if (!explained && rest !== '' && systems.length === 0 && systemsIn(rest).length === 0) {
    findings.warn(
      others[0]?.at ?? line.at,
      `${quoted(rest)} names no known system, and is taken as part of the description of ${name}.`,
    );
  }
  return {
    name,
    at: nameCell.at,
    formatAt: formatCell.at,
    format: readFormat({ text: format, at: formatCell.at }, name, findings),
    occurrences: multiple === undefined ? undefined : parseMultiple(multiple),
    systems,
    lines: /^[.,]?$/.test(rest) ? [] : [asProse(line, rest)],
  };
}

function splitSpaced(line: Line): Cell[] {
  const pieces: (string | undefined)[] = (ENTRY.exec(line.text) ?? BARE_ENTRY.exec(line.text))?.slice(1) ?? [];
  return pieces.map((text) => cellIn(line, text ?? ''));
}

function asProse(line: Line, text: string): Line {
  return { ...line, kind: 'text', text, raw: text, cells: [] };
}

/** Drops a last line that only leads over to the next entry: "... are as follows:", or that entry's name as a title. */
export function withoutLeadIn(lines: readonly Line[], next: Description | undefined): readonly Line[] {
  const last = lines.at(-1);
  const leadsOver =
    last &&
    next &&
    (/\bfields\b.*as follows:$/i.test(last.text.slice(-200)) || (last.text === next.name && last.kind === 'heading'));
  return leadsOver ? lines.slice(0, -1) : lines;
}
