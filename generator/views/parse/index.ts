import type { Root } from 'mdast';
import { diagnostic, type Diagnostic } from '../../read/diagnostic.js';
import { COPY_AGAIN, Findings } from './findings.js';
import { findHeaders, readHeader } from './header.js';
import { linesOf } from './lines.js';
import { kindOfOpener, outline } from './outline.js';
import { readView, type ParsedView } from './view.js';

export type { ParsedView };

/** The second stage: from a syntax tree to the views in it. A file that is no view page gives none, and no diagnostic. */
export function parse(tree: Root, file: string): { views: ParsedView[]; diagnostics: Diagnostic[] } {
  const lines = linesOf(tree, file);
  const headers = findHeaders(lines);
  const results = headers.map((header, index) => {
    const next = headers[index + 1];
    const body = lines.slice(header.end, next && (next.title ?? lines.indexOf(next.first, header.end)));
    const title = header.title === undefined ? undefined : lines[header.title];
    const findings = new Findings();
    const facts = readHeader(header, title, findings);
    const opener = title ?? header.first;
    return { parsed: readView(facts, opener.at, outline(opener, body), findings), findings };
  });

  const diagnostics = results.flatMap(({ findings }) => findings.diagnostics);
  const beforeFirst = headers[0] ? lines.slice(0, lines.indexOf(headers[0].first)) : lines;
  const orphan = beforeFirst.find(
    (line) => kindOfOpener(line) === 'field-table' || /^Dictionary Field Name$/i.test(line.text),
  );
  if (orphan) {
    const needed = 'A page opens with its title and the rows File and Statement, each on one line.';
    diagnostics.push(
      diagnostic('error', orphan.at, `No header stands above this field table. ${needed} ${COPY_AGAIN}`),
    );
  }
  return { views: results.map(({ parsed }) => parsed).filter(({ view }) => view.name !== ''), diagnostics };
}
