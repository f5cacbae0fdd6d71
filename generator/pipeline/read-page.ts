// Reads one file of pages, and tells by its content whether it describes views or record layouts.
import type { Root } from 'mdast';
import { diagnostic, startOf, type Diagnostic } from '../read/diagnostic.js';
import { read } from '../read/index.js';
import type { Stars } from '../read/inline.js';
import type { Page } from '../read/source.js';
import type { PlacedLayout } from '../records/page-to-layouts.js';
import { pageToViews, type Ddms, type FileModel } from '../views/page-to-model.js';
import type { Errata } from './errata.js';

const NO_PAGE =
  'This is no view page: it has no header with File and Statement. Nor is it a record layout, which has a table of offsets.';

export interface PageModel extends FileModel {
  layouts: PlacedLayout[];
}

export async function readPage(page: Page, ddms: Ddms, errata: Errata, stars?: Stars): Promise<PageModel> {
  const result = await read(page, stars);
  if ('failure' in result) {
    return result.mayBePage ? failedPage(result.failure) : notAPage(page, result.failure);
  }
  const model = await treeToModel(result.tree, page, ddms, errata);
  // Stars that cause a fault, as those of *YES* do in an A3, were emphasis after all.
  if (result.hasKeptStars && countFaults(model) > 0) {
    const withEmphasis = await readPage(page, ddms, errata, 'emphasis');
    if (countFaults(withEmphasis) < countFaults(model)) return withEmphasis;
  }
  return { ...model, diagnostics: [...result.notes, ...model.diagnostics] };
}

function countFaults({ diagnostics }: PageModel): number {
  return diagnostics.filter(({ severity }) => severity !== 'note').length;
}

async function treeToModel(tree: Root, page: Page, ddms: Ddms, errata: Errata): Promise<PageModel> {
  const asViews = pageToViews(tree, page.file, ddms, errata.views);
  if (asViews.views.length > 0) return { ...asViews, layouts: [] };

  // A run with views alone does not pay for loading the parser of layouts.
  const { pageToLayouts } = await import('../records/page-to-layouts.js');
  const asLayouts = pageToLayouts(tree, page.file, errata.layouts);
  if (asLayouts.layouts.length > 0) return { ...asLayouts, views: [] };
  if (asViews.diagnostics.length > 0) return { ...asViews, layouts: [] };
  if (asLayouts.diagnostics.length > 0) return { ...asLayouts, views: [] };
  return notAPage(page, diagnostic('error', startOf(page.file), NO_PAGE));
}

/** Reports a file that is no page. That is an error if the user named the file, and else only a note. */
function notAPage(page: Page, error: Diagnostic): PageModel {
  return failedPage(page.named ? error : { ...error, severity: 'note', message: `Passed over. ${error.message}` });
}

function failedPage(failure: Diagnostic): PageModel {
  return { views: [], layouts: [], diagnostics: [failure] };
}
