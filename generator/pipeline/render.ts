import { Cache, codeDigest, digest } from '../project/cache.js';
import { checkViews } from './collisions.js';
import type { ConvertedPage, PageConverter } from './page-converter.js';
import { compareText, hasFailed, inFileOrder, type Diagnostic } from '../read/diagnostic.js';
import { loadInputs } from '../project/inputs.js';
import { resolveSettings, type Options, type Settings } from '../project/settings.js';
import type { RenderedFile } from '../read/source.js';
import { loadTemplates } from '../project/templates.js';

/** What `render` gives. */
export interface RenderResult {
  /** There was no error; under `strict`, no warning either. */
  ok: boolean;
  /** A module for each view, then the index. Empty unless `ok`. */
  files: RenderedFile[];
  /** With the setting `docs`: a reference page for each view, then their index. */
  docs: RenderedFile[];
  diagnostics: Diagnostic[];
}

/** Gives the files that `generate` would write, and writes nothing. For snapshot tests. */
export async function render(options: Options = {}): Promise<RenderResult> {
  const resolved = resolveSettings(options);
  return 'settings' in resolved
    ? renderWith(resolved.settings, new Cache())
    : { ok: false, files: [], docs: [], ...resolved };
}

export async function renderWith(settings: Settings, cache: Cache): Promise<RenderResult> {
  const inputs = await loadInputs(settings);
  const { templates, diagnostics: templateDiagnostics } = loadTemplates(settings);
  const emitSettings = {
    runtimeImport: settings.runtimeImport,
    importExtension: settings.importExtension,
    docs: settings.docs !== undefined,
  };
  const context = digest(
    codeDigest(),
    JSON.stringify([emitSettings, templates]),
    ...inputs.errata.flatMap(({ file, content }) => [file, content]),
  );
  cache.open(settings.cache);

  // The parser and the emitter are loaded only if the cache lacks something.
  let loading: Promise<PageConverter> | undefined;
  const compiled = <T>(
    key: readonly (string | Uint8Array)[],
    work: (compiler: PageConverter) => T | Promise<T>,
  ): Promise<T> =>
    cache.get(digest(context, ...key), async () => {
      loading ??= import('./page-converter.js').then(
        ({ PageConverter }) => new PageConverter(inputs.errata, templates, emitSettings),
      );
      return work(await loading);
    });

  const pages: ConvertedPage[] = [];
  for (const page of inputs.pages)
    pages.push(
      await compiled(['page', page.file, String(page.named), page.content], (compiler) => compiler.page(page)),
    );
  const emitted = pages.flatMap((page) => page.emitted).sort((a, b) => compareText(a.entry.view, b.entry.view));
  const entries = emitted.map(({ entry }) => entry);
  const index = await compiled(['index', JSON.stringify(entries)], (compiler) => compiler.index(entries));

  const found = [...templateDiagnostics, ...[inputs, ...pages, index].flatMap((it) => it.diagnostics)];
  const diagnostics = inFileOrder([
    ...found,
    ...checkViews(
      pages.flatMap((page) => page.views),
      found,
      settings,
    ),
  ]);
  const ok = !hasFailed(diagnostics, settings.strict);
  const all = ok ? [...emitted, index] : [];
  return {
    ok,
    files: all.flatMap(({ module }) => module ?? []),
    docs: all.flatMap(({ reference }) => reference ?? []),
    diagnostics,
  };
}
