import { Cache, codeDigest, digest } from '../project/cache.js';
import { byFirstType, checkPageSet } from './collisions.js';
import { errataHint, type Hinted } from './hint.js';
import type { ConvertedPage, EmittedIndexes, PageConverter } from './page-converter.js';
import { compareText, hasFailed, inFileOrder, type Diagnostic } from '../read/diagnostic.js';
import { isDdmFile } from '../read/ddm-file.js';
import { loadInputs } from '../project/inputs.js';
import { resolveSettings, type Options, type Settings } from '../project/settings.js';
import type { ErrataSources, Page, RenderedFile, Source } from '../read/source.js';
import type { LayoutEntry } from '../records/emit/index.js';
import type { IndexEntry } from '../views/emit/index.js';
import type { TemplateSources } from '../code/template-sources.js';
import { loadTemplates } from '../project/templates.js';

/** What `render` gives. */
export interface RenderResult extends Hinted {
  /** There was no error; under `strict`, no warning either. */
  ok: boolean;
  /** A module for each view, then the index; and the same for layouts, under `records/`. Empty unless `ok`. */
  files: RenderedFile[];
  /** With the setting `docs`: a reference page for each module. */
  docs: RenderedFile[];
  diagnostics: Diagnostic[];
}

/** Gives the files that `generate` would write, and writes nothing. For snapshot tests. */
export async function render(options: Options = {}): Promise<RenderResult> {
  const resolved = resolveSettings(options);
  if ('diagnostics' in resolved) return { ok: false, files: [], docs: [], diagnostics: resolved.diagnostics };
  return renderFiles(resolved.settings, new Cache());
}

/** Renders all files of a run, and takes from the cache what it can. */
export async function renderFiles(settings: Settings, cache: Cache): Promise<RenderResult> {
  const inputs = await loadInputs(settings);
  const { templates, diagnostics: templateDiagnostics } = loadTemplates(settings);
  cache.beginRun(settings.cache);
  const ddms = inputs.pages.filter(isDdmFile);
  const converter = cachingConverter({ errata: inputs.errata, ddms }, templates, settings, cache);

  const pages: ConvertedPage[] = [];
  for (const page of inputs.pages) {
    if (!isDdmFile(page)) pages.push(await converter.convertPage(page));
  }
  const viewsWithPage = pages.flatMap(({ views }) => views.map(({ name }) => name));
  if (ddms.length > 0) pages.push(await converter.convertDdms(viewsWithPage));
  const viewFiles = pages.flatMap((page) => page.viewFiles).sort((a, b) => compareText(a.entry.view, b.entry.view));
  const layoutFiles = pages.flatMap((page) => page.layoutFiles).sort((a, b) => byFirstType(a.entry, b.entry));
  const indexes = await converter.emitIndexes(
    viewFiles.map(({ entry }) => entry),
    layoutFiles.map(({ entry }) => entry),
  );

  const found = [...templateDiagnostics, ...[inputs, ...pages, indexes].flatMap((it) => it.diagnostics)];
  const views = pages.flatMap((page) => page.views);
  const layouts = pages.flatMap((page) => page.layouts);
  // The caller may change what it gets, and the converter keeps some of these for the next run.
  const diagnostics = structuredClone(inFileOrder([...found, ...checkPageSet(views, layouts, found, settings)]));
  const hint = errataHint(indexes.uncorrectedViews, settings);
  if (hasFailed(diagnostics, settings.strict)) return { ok: false, files: [], docs: [], diagnostics, ...hint };
  const outputs = [...viewFiles, indexes.ofViews, ...layoutFiles, indexes.ofLayouts].filter((it) => it !== undefined);
  return {
    ok: true,
    files: outputs.map(({ module }) => module),
    docs: outputs.flatMap(({ reference }) => reference ?? []),
    diagnostics,
    ...hint,
  };
}

interface CachingConverter {
  convertPage(page: Page): Promise<ConvertedPage>;
  convertDdms(viewsWithPage: readonly string[]): Promise<ConvertedPage>;
  emitIndexes(views: readonly IndexEntry[], layouts: readonly LayoutEntry[]): Promise<EmittedIndexes>;
}

/** The converter of the latest run. If only pages have changed, the next run reads no errata and compiles no template. */
let latest: { key: string; converter: PageConverter } | undefined;

/** Puts the cache in front of a `PageConverter`. The parser and the emitter are loaded only if it lacks something. */
function cachingConverter(
  { errata, ddms }: { errata: ErrataSources; ddms: readonly Source[] },
  templates: TemplateSources,
  settings: Settings,
  cache: Cache,
): CachingConverter {
  const emitSettings = {
    runtimeImport: settings.runtimeImport,
    importExtension: settings.importExtension,
    docs: settings.docs !== undefined,
  };
  // Every result depends on these, so they are part of every key.
  const commonKey = digest(
    codeDigest(),
    JSON.stringify([emitSettings, templates, errata.appliesBuiltIn, ddms.length]),
    ...[...errata.builtIn, ...errata.own, ...ddms].flatMap(({ file, content }) => [file, content]),
  );

  let converter: PageConverter | undefined;
  async function loadConverter(): Promise<PageConverter> {
    const { PageConverter } = await import('./page-converter.js');
    if (latest?.key !== commonKey) {
      latest = { key: commonKey, converter: new PageConverter(errata, ddms, templates, emitSettings) };
    }
    return latest.converter;
  }
  function cached<T>(key: string, convert: (converter: PageConverter) => T | Promise<T>): Promise<T> {
    return cache.getOrMake(key, async () => {
      converter ??= await loadConverter();
      return convert(converter);
    });
  }

  return {
    convertPage(page) {
      const key = digest(commonKey, 'page', page.file, String(page.named), page.content);
      return cached(key, (loaded) => loaded.convertPage(page));
    },
    convertDdms(viewsWithPage) {
      const key = digest(commonKey, 'ddms', JSON.stringify(viewsWithPage));
      return cached(key, (loaded) => loaded.convertDdms(viewsWithPage));
    },
    emitIndexes(views, layouts) {
      const key = digest(commonKey, 'index', JSON.stringify([views, layouts]));
      return cached(key, (loaded) => loaded.emitIndexes(views, layouts));
    },
  };
}
