import { pageToModel } from '../views/page-to-model.js';
import { checkViewSet } from './collisions.js';
import { compareText, hasFailed, inFileOrder, type Diagnostic } from '../read/diagnostic.js';
import { readErrata } from '../views/errata/index.js';
import { loadInputs } from '../project/inputs.js';
import type { Model } from '../views/model.js';
import { resolveSettings, type Options } from '../project/settings.js';

/** What `readModel` gives. */
export interface ModelResult {
  /** There was no error; under `strict`, no warning either. */
  ok: boolean;
  /** After an error it holds what could be read. */
  model: Model;
  diagnostics: Diagnostic[];
}

/** Reads the pages and applies the errata. It writes nothing. */
export async function readModel(options: Options = {}): Promise<ModelResult> {
  const resolved = resolveSettings(options);
  if ('diagnostics' in resolved) return { ok: false, model: { version: 1, views: [] }, ...resolved };
  const { settings } = resolved;
  const inputs = await loadInputs(settings);
  const errataFiles = readErrata(inputs.errata);
  const pages = [];
  for (const page of inputs.pages) pages.push(await pageToModel(page, errataFiles.errata));
  const views = pages.flatMap((page) => page.views);
  const found = [inputs, errataFiles, ...pages].flatMap((it) => it.diagnostics);
  const placedViews = views.map(({ view, at }) => ({ name: view.name, at }));
  const diagnostics = inFileOrder([...found, ...checkViewSet(placedViews, found, settings)]);
  return {
    ok: !hasFailed(diagnostics, settings.strict),
    model: { version: 1, views: views.map(({ view }) => view).sort((a, b) => compareText(a.name, b.name)) },
    diagnostics,
  };
}
