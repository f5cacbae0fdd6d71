import type { Root } from 'mdast';
import { diagnostic, type Diagnostic } from '../../read/diagnostic.js';
import { Reporter } from './reporter.js';
import { findHeaders, readHeader, viewNameIn } from './header.js';
import { hasPipeTable, linesOf, type Line } from '../../read/lines.js';
import { sectionKindOf } from './outline.js';
import { openListsOfLetters } from './values/letters.js';
import { readView, type ParsedView } from './view.js';

export type { ParsedView };

/**
 * The second stage: from a syntax tree to the views in it. A file that is no view page gives none, and no
 * diagnostic.
 */
export function parse(tree: Root, file: string): { views: ParsedView[]; diagnostics: Diagnostic[] } {
  const lines = linesOf(tree, file);
  const isMarkdown = hasPipeTable(tree);
  const headers = findHeaders(lines);
  const results = headers.map((header, index) => {
    const next = headers[index + 1];
    const bodyEnd = next ? (next.titleIndex ?? next.start) : lines.length;
    const body = [...header.notes, ...lines.slice(header.end, bodyEnd)];
    const title = header.titleIndex === undefined ? undefined : asTitle(lines[header.titleIndex], isMarkdown);
    const reporter = new Reporter(viewNameIn(title), isMarkdown);
    const facts = readHeader(header, title, reporter);
    const parsed = readView(facts, title ?? header.first, body, reporter);
    openListsOfLetters(parsed.view, parsed.unlistedFields);
    return { parsed, reporter };
  });

  const diagnostics = results.flatMap(({ reporter }) => reporter.diagnostics);
  const orphan = lines.slice(0, headers[0]?.start).find(startsFieldTable);
  if (orphan) {
    const needed = 'A page opens with its title and the rows File and Statement, each on one line.';
    const remedy = new Reporter('', isMarkdown).tableRemedy(
      'Write "| File | 90 |" and "| Statement | FIND |" under the title.',
    );
    diagnostics.push(diagnostic('error', orphan.at, `No header stands above this field table. ${needed} ${remedy}`));
  }
  const views = results.map(({ parsed }) => parsed).filter(({ view }) => view.name !== '');
  return { views, diagnostics };
}

/** A name may begin with #. In Markdown, "#TAPE-POOL" is rather a heading that lacks its blank. */
function asTitle(line: Line | undefined, isMarkdown: boolean): Line | undefined {
  return isMarkdown && line?.kind === 'text' ? { ...line, text: line.text.replace(/^#+/, '') } : line;
}

/**
 * Whether a line is the head of a field table, or the first cell of a head that was broken into a line for each
 * cell.
 */
function startsFieldTable(line: Line): boolean {
  const kind = sectionKindOf(line);
  return kind === 'field-table' || kind === 'combined-table' || /^Dictionary Field Name$/i.test(line.text);
}
