import { diagnostic, startOf, type Diagnostic } from '../read/diagnostic.js';
import { checkView } from './errata/check.js';
import { applyErrata, type PlacedErratum } from './errata/index.js';
import type { Page } from '../read/source.js';
import { parse, type ParsedView } from './parse/index.js';
import { read } from '../read/index.js';

interface PageModel {
  views: ParsedView[];
  diagnostics: Diagnostic[];
}

/** Reads and parses one page, applies the errata to its views, and checks them. */
export async function pageToModel(page: Page, errata: readonly PlacedErratum[]): Promise<PageModel> {
  const result = await read(page);
  if ('failure' in result) {
    return result.mayBePage ? { views: [], diagnostics: [result.failure] } : notAPage(page, result.failure);
  }
  const { views, diagnostics } = parse(result.tree, page.file);
  if (views.length === 0 && diagnostics.length === 0) {
    const message = 'This is no view page: it has no header with File and Statement.';
    return notAPage(page, diagnostic('error', startOf(page.file), message));
  }
  const corrected = views.map((view) => applyErrata(view, errata));
  return {
    views: corrected.map(({ parsed }) => parsed),
    diagnostics: [...diagnostics, ...corrected.flatMap((it) => [...it.diagnostics, ...checkView(it.parsed)])],
  };
}

/** Reports a file that is no page. That is an error if the user named the file, and else only a note. */
function notAPage(page: Page, error: Diagnostic): PageModel {
  if (page.named) return { views: [], diagnostics: [error] };
  return { views: [], diagnostics: [{ ...error, severity: 'note', message: `Passed over. ${error.message}` }] };
}
