// The stages up to the model, for one page.
import { diagnostic, startOf, type Diagnostic } from '../read/diagnostic.js';
import { checkView } from './errata/check.js';
import { applyErrata, type PlacedErratum } from './errata/index.js';
import type { Page } from '../read/source.js';
import { parse, type ParsedView } from './parse/index.js';
import { read } from '../read/index.js';

export async function pageToModel(
  page: Page,
  errata: readonly PlacedErratum[],
): Promise<{ views: ParsedView[]; diagnostics: Diagnostic[] }> {
  const passOver = (failure: Diagnostic): { views: []; diagnostics: Diagnostic[] } => ({
    views: [],
    diagnostics: [page.named ? failure : { ...failure, severity: 'note', message: `Passed over. ${failure.message}` }],
  });
  const result = await read(page);
  if ('failure' in result)
    return result.mayBePage ? { views: [], diagnostics: [result.failure] } : passOver(result.failure);
  const { views, diagnostics } = parse(result.tree, page.file);
  if (views.length === 0 && diagnostics.length === 0) {
    return passOver(
      diagnostic('error', startOf(page.file), 'This is no view page: it has no header with File and Statement.'),
    );
  }
  const corrected = views.map((view) => applyErrata(view, errata));
  return {
    views: corrected.map(({ parsed }) => parsed),
    diagnostics: [...diagnostics, ...corrected.flatMap((it) => [...it.diagnostics, ...checkView(it.parsed)])],
  };
}
