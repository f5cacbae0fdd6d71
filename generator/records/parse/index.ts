// From the lines of a page to a draft of each layout in it. A page is a series of tables, with prose between them.
import type { Root } from 'mdast';
import { MAX_TYPE } from '../../../runtime/core/records/header.js';
import { quoted } from '../../../runtime/core/wording.js';
import { diagnostic, type Diagnostic } from '../../read/diagnostic.js';
import { linesOf } from '../../read/lines.js';
import type { Draft, DraftTable } from '../draft.js';
import { toPageLines, type PageLine } from './cells.js';
import { isExtension } from './extensions.js';
import { headAt, looksLikeHead, namelessHeadAt, type Head } from './head.js';
import { opensLocator, readSectionProse } from './locators.js';
import { rowAt } from './row.js';
import { isStrayRow } from './stray-rows.js';
import { findSubtypeHeading, isUnclearSubtypeHeading, subtypesIn, type SubtypeHeading } from './subtypes.js';
import { RowCollector } from './table.js';
import { findSectionHeading, findTitle, isPlainlyHeading, nameOfHeading, saysSection, type Title } from './titles.js';

const USUAL_HEAD = '"Offsets Name Length Format Description"';
const NO_TITLE = 'No title says which record type this table describes. Write "Record type 200" or the like above it.';
const UNKNOWN_HEAD = `The head of this table is not understood. It needs the columns ${USUAL_HEAD}, and no others.`;

const UNCLEAR_SUBTYPE =
  'The subtypes of this heading cannot be read, so it changes nothing. Write "Subtype 2", "Subtypes 2-9" or "All subtypes".';

/** A file that is no layout page gives no draft, and no diagnostic. */
export function parseLayouts(tree: Root, file: string): { drafts: Draft[]; diagnostics: Diagnostic[] } {
  const lines = toPageLines(linesOf(tree, file));
  const parser = new PageParser();
  for (let index = 0; index < lines.length;) index = parser.readAt(lines, index);
  parser.finish();
  return parser;
}

class PageParser {
  readonly drafts: Draft[] = [];
  readonly diagnostics: Diagnostic[] = [];
  /** The lines since the last row. What they are shows only at the next row or head. */
  #prose: PageLine[] = [];
  #head: Head | undefined;
  #draft: Draft | undefined;
  #subtype: SubtypeHeading | undefined;
  #rows: RowCollector | undefined;
  /** The last table is an extension of the header, with a heading of its own. */
  #isInExtension = false;
  /** The table that a head with no heading of its own opens, unless its first row goes on with the last table. */
  #repeatedHead: DraftTable | undefined;

  /** Reads what begins at a line, and gives the index of the line after it. */
  readAt(lines: readonly PageLine[], index: number): number {
    const line = lines[index];
    if (!line) return lines.length;
    const head = headAt(lines, index) ?? (this.#mayBeginTable() ? namelessHeadAt(lines, index) : undefined);
    if (head) {
      this.#head = head.head;
      if (!this.#isAtExtension()) this.#beginTable(line);
      if (!head.head.columns.includes('name')) this.#rows?.noteMissingNames(line);
      return head.end;
    }
    const row = this.#head && rowAt(lines, index, this.#head, this.#repeatedHead ? -1 : (this.#rows?.lastOffset ?? -1));
    if (row) {
      // A section may have been pasted without the head of its table.
      if (this.#prose.some(isPlainlyHeading)) this.#beginTable(line);
      this.#settleRepeatedHead(row.row.decimal ?? row.row.hexadecimal ?? 0);
      this.#addProseToRows();
      this.#rows?.addRow(row.row, line);
      return row.end;
    }
    if (looksLikeHead(line)) this.#refuseHead(line);
    else this.#prose.push(line);
    return index + 1;
  }

  finish(): void {
    const isFirst = this.#head === undefined && this.diagnostics.length === 0;
    const title = isFirst ? findTitle(this.#prose, true) : undefined;
    const row = this.#prose.find(isStrayRow);
    if (title && row) {
      this.diagnostics.push(diagnostic('error', row.at, `This table has no head. Write ${USUAL_HEAD} above it.`));
    }
    this.#endTable(this.#prose.findIndex(isPlainlyHeading));
  }

  /** Whether a heading or title has been met. Without one, a table that has no names is part of a description. */
  #mayBeginTable(): boolean {
    if (!this.#draft) return findTitle(this.#prose, true) !== undefined;
    return findSectionHeading(withoutEndOfRow(this.#prose, this.#rows)) !== undefined;
  }

  /** Whether a head only goes on with the table, after a line that begins an extension and is no heading. */
  #isAtExtension(): boolean {
    const last = this.#prose.at(-1);
    const hasHeading = this.#prose.some(isPlainlyHeading) || findSubtypeHeading(this.#prose.slice(0, -1), false);
    return (
      this.#rows !== undefined && last !== undefined && isExtension(last) && last.text.endsWith(':') && !hasHeading
    );
  }

  /** Gives the table the lines between two of its rows. */
  #addProseToRows(): void {
    const prose = this.#prose.splice(0);
    const extension = prose.findLast(isExtension);
    const end = extension ? prose.indexOf(extension) : prose.length;
    this.#rows?.addDescription(prose.slice(0, end));
    if (!extension) return;
    this.#rows?.beginExtension(extension);
    this.#rows?.addDescription(prose.slice(end + 1));
  }

  #refuseHead(line: PageLine): void {
    if (this.#draft ?? findTitle(this.#prose, true)) this.diagnostics.push(diagnostic('error', line.at, UNKNOWN_HEAD));
    this.#endTable(0);
    this.#head = undefined;
    this.#rows = undefined;
  }

  /**
   * Gives the last row the lines that follow it with no gap, up to the index of a heading or else -1. It gives the
   * remaining lines, of which none may be a row.
   */
  #endTable(headingIndex: number): PageLine[] {
    const prose = this.#prose;
    const rows = this.#rows;
    if (!rows) return prose;
    const ends = [
      headingIndex,
      prose.findIndex((line, index) => endsDescription(line, prose[index - 1])),
      prose.length,
    ];
    const end = Math.min(...ends.filter((index) => index >= 0));
    rows.addDescription(prose.slice(0, end));
    const rest = prose.slice(end);
    for (const line of rest) if (isStrayRow(line)) rows.doubtRow(line);
    return rest;
  }

  #beginTable(head: PageLine): void {
    const locatorIndex = this.#prose.findLastIndex(isPlainlyHeading);
    const headingsEnd = this.#prose.findIndex((line, index) => index > locatorIndex && opensLocator(line));
    const candidates = headingsEnd < 0 ? this.#prose : this.#prose.slice(0, headingsEnd);
    const title = findTitle(candidates, !this.#draft);
    const afterTitle = candidates.slice(title ? candidates.indexOf(title.line) + 1 : 0);
    const heading = findSectionHeading(afterTitle);
    const subtype = findSubtypeHeading(withoutEndOfRow(afterTitle, this.#rows), !this.#draft || title !== undefined);

    const indexes = [title?.line, subtype?.line, heading].flatMap((line) => (line ? this.#prose.indexOf(line) : []));
    const prose = this.#endTable(indexes.length > 0 ? Math.min(...indexes) : -1);
    const after = (line: PageLine | undefined): PageLine[] => prose.slice(line ? prose.indexOf(line) + 1 : 0);
    this.#prose = [];
    if (title) this.#beginLayout(title, linesUpTo(after(title.line), [heading, subtype?.line]));
    const opensExtension = subtype !== undefined && isExtension(subtype.line);
    // Of extensions that follow each other, the last does not head the sections below it.
    const isOneOfSeries = opensExtension && this.#isInExtension;
    this.#isInExtension = opensExtension;
    if (isOneOfSeries) this.#subtype = undefined;
    else if (subtype && !isForOneSection(subtype, heading)) this.#subtype = subtype;
    else if (heading && heading.depth > 0 && heading.depth < (this.#subtype?.line.depth ?? 0))
      this.#subtype = undefined;

    const draft = this.#draft;
    if (!draft) {
      if (this.diagnostics.length === 0) this.diagnostics.push(diagnostic('error', head.at, NO_TITLE));
      return;
    }
    const matters = ({ text }: PageLine): boolean => this.#subtype?.subtypes !== undefined || /\d/.test(text);
    const unclear = subtype ? undefined : afterTitle.filter(isUnclearSubtypeHeading).find(matters);
    if (unclear) draft.doubts.push({ text: unclear.text, at: unclear.at, message: UNCLEAR_SUBTYPE });
    const defaultName = opensExtension ? 'header' : '';
    this.#addTable(draft, {
      name: heading ? nameOfHeading(heading) : defaultName,
      at: (heading ?? head).at,
      subtypes: (subtype ?? this.#subtype)?.subtypes,
      ...readSectionProse(heading || !title ? after(heading) : []),
      rows: [],
    });
  }

  #beginLayout({ types, text, disagreement, line }: Title, introduction: readonly PageLine[]): void {
    this.#subtype = { subtypes: subtypesIn(text), line };
    // Each section is a web page of its own, and each may have been pasted with the title.
    this.#draft = this.drafts.find((draft) => draft.types.join() === types.join());
    if (this.#draft) return;
    const description = introduction.map((it) => it.text).join(' ');
    this.#draft = { types, title: text, description, at: line.at, tables: [], doubts: [], errata: [] };
    this.drafts.push(this.#draft);
    if (types.some((type) => type > MAX_TYPE)) {
      this.diagnostics.push(diagnostic('error', line.at, `Record types go up to ${MAX_TYPE}. Correct the title.`));
    }
    if (disagreement === undefined) return;
    const message = `The two numbers in ${quoted(disagreement)} disagree; using the decimal one. Correct the title.`;
    this.#draft.doubts.push({ text: line.text, at: line.at, message });
  }

  /** Begins a table, or goes on with the last if only its head is repeated, as on a new sheet of a PDF. */
  #addTable(draft: Draft, table: DraftTable): void {
    const last = draft.tables.at(-1);
    const isSameSection = last && ['', last.name].includes(table.name) && last.subtypes === table.subtypes;
    const mayGoOn = this.#rows && isSameSection && table.locators.length === 0;
    this.#repeatedHead = mayGoOn ? table : undefined;
    if (!mayGoOn) this.#openTable(draft, table);
  }

  #settleRepeatedHead(firstOffset: number): void {
    const table = this.#repeatedHead;
    this.#repeatedHead = undefined;
    const startsAgain = firstOffset < (this.#rows?.lastOffset ?? 0) || firstOffset === 0;
    if (table && this.#draft && startsAgain) this.#openTable(this.#draft, table);
  }

  #openTable(draft: Draft, table: DraftTable): void {
    draft.tables.push(table);
    this.#rows = new RowCollector(table, draft.doubts);
  }
}

/** An empty line ends a description, but not one before or within a list of bits or values. */
function endsDescription(line: PageLine, previous: PageLine | undefined): boolean {
  const isInList = /^(?:(?:bits?|values?|meaning)\b|\d|X')/i.test(line.text) || /^[\d-]+$/.test(previous?.text ?? '');
  return !line.followsDirectly && !isInList;
}

/** Whether a subtype is named in a section's heading or below it, as in "Close section (subtype 2)". */
function isForOneSection({ line }: SubtypeHeading, heading: PageLine | undefined): boolean {
  if (line === heading) return saysSection(line.text) && !/^sub-?type/i.test(line.text);
  return heading !== undefined && line.at.line > heading.at.line;
}

/** Drops the lines that go on with the description of a table's last row, if a gap shows where that ends. */
function withoutEndOfRow(lines: readonly PageLine[], rows: RowCollector | undefined): readonly PageLine[] {
  const gap = lines.findIndex((line) => !line.followsDirectly || line.kind === 'heading');
  return rows && gap > 0 ? lines.slice(gap) : lines;
}

function linesUpTo(lines: readonly PageLine[], ends: readonly (PageLine | undefined)[]): readonly PageLine[] {
  const end = lines.findIndex((line) => ends.includes(line) || line.kind === 'heading');
  return end < 0 ? lines : lines.slice(0, end);
}
