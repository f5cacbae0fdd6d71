import { collectDdms, ddmsToModel, type CorrectedView } from '../views/page-to-model.js';
import { byFirstType, checkPageSet } from './collisions.js';
import { compareText, hasFailed, inFileOrder, type Diagnostic } from '../read/diagnostic.js';
import { isDdmFile } from '../read/ddm-file.js';
import { noteMistypedViews } from '../views/errata/index.js';
import { loadInputs } from '../project/inputs.js';
import type { Layout } from '../records/model.js';
import { readErrata } from './errata.js';
import { errataHint, type Hinted } from './hint.js';
import type { Model } from './model.js';
import { readPage, type PageModel } from './read-page.js';
import { resolveSettings, type Options } from '../project/settings.js';

/** What `readModel` gives. */
export interface ModelResult extends Hinted {
  /** There was no error; under `strict`, no warning either. */
  ok: boolean;
  /** After an error it holds what could be read. */
  model: Model;
  diagnostics: Diagnostic[];
}

/** Reads the pages and applies the errata. It writes nothing. */
export async function readModel(options: Options = {}): Promise<ModelResult> {
  const { views, layouts, ...outcome } = await readPages(options);
  const sorted = views.map(({ view }) => view).sort((a, b) => compareText(a.name, b.name));
  const records = layouts.toSorted(byFirstType);
  return { ...outcome, model: { version: 1, views: sorted, records } };
}

/** Like `readModel`, but each view comes with what it was read from. */
export async function readPages(
  options: Options,
): Promise<{ ok: boolean; views: CorrectedView[]; layouts: Layout[]; diagnostics: Diagnostic[] } & Hinted> {
  const resolved = resolveSettings(options);
  if ('diagnostics' in resolved) return { ok: false, views: [], layouts: [], ...resolved };
  const { settings } = resolved;
  const inputs = await loadInputs(settings);
  const errata = readErrata(inputs.errata);
  const ddms = collectDdms(inputs.pages.filter(isDdmFile));

  const models: PageModel[] = [];
  for (const page of inputs.pages) {
    if (!isDdmFile(page)) models.push(await readPage(page, ddms, errata));
  }
  const viewsWithPage = models.flatMap(({ views }) => views.map(({ view }) => view.name));
  models.push({ ...ddmsToModel(ddms, viewsWithPage, errata.views), layouts: [] });

  const views = models.flatMap((model) => model.views);
  const found = [inputs, errata, ...models].flatMap((it) => it.diagnostics);
  const placedViews = views.map(({ view, at }) => ({ name: view.name, at }));
  const names = placedViews.map(({ name }) => name);
  const notes = noteMistypedViews(errata.views, names);
  const uncorrectedViews = errata.uncorrectedViews.filter((name) => names.includes(name));
  const layouts = models.flatMap((model) => model.layouts);
  const placedTypes = layouts.map(({ layout, at }) => ({ types: layout.types, at }));
  const diagnostics = inFileOrder([...found, ...notes, ...checkPageSet(placedViews, placedTypes, found, settings)]);
  return {
    ok: !hasFailed(diagnostics, settings.strict),
    views,
    layouts: layouts.map(({ layout }) => layout),
    diagnostics,
    ...errataHint(uncorrectedViews, settings),
  };
}
