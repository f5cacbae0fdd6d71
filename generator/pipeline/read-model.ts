import { collectDdms, ddmsToModel, pageToModel, type CorrectedView, type FileModel } from '../views/page-to-model.js';
import { checkViewSet } from './collisions.js';
import { compareText, hasFailed, inFileOrder, type Diagnostic } from '../read/diagnostic.js';
import { isDdmFile } from '../read/ddm-file.js';
import { noteMistypedViews, readErrata } from '../views/errata/index.js';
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
  const { ok, views, diagnostics } = await readViews(options);
  const sorted = views.map(({ view }) => view).sort((a, b) => compareText(a.name, b.name));
  return { ok, model: { version: 1, views: sorted }, diagnostics };
}

/** Like `readModel`, but each view comes with what it was read from. */
export async function readViews(
  options: Options,
): Promise<{ ok: boolean; views: CorrectedView[]; diagnostics: Diagnostic[] }> {
  const resolved = resolveSettings(options);
  if ('diagnostics' in resolved) return { ok: false, views: [], ...resolved };
  const { settings } = resolved;
  const inputs = await loadInputs(settings);
  const errataFiles = readErrata(inputs.errata);
  const ddms = collectDdms(inputs.pages.filter(isDdmFile));

  const models: FileModel[] = [];
  for (const page of inputs.pages) {
    if (!isDdmFile(page)) models.push(await pageToModel(page, ddms, errataFiles.errata));
  }
  const viewsWithPage = models.flatMap(({ views }) => views.map(({ view }) => view.name));
  models.push(ddmsToModel(ddms, viewsWithPage, errataFiles.errata));

  const views = models.flatMap((model) => model.views);
  const found = [inputs, errataFiles, ...models].flatMap((it) => it.diagnostics);
  const placedViews = views.map(({ view, at }) => ({ name: view.name, at }));
  const notes = noteMistypedViews(
    errataFiles.errata,
    placedViews.map(({ name }) => name),
  );
  const diagnostics = inFileOrder([...found, ...notes, ...checkViewSet(placedViews, found, settings)]);
  return { ok: !hasFailed(diagnostics, settings.strict), views, diagnostics };
}
