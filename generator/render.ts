import { checkViews } from './collisions.js';
import { compareText, hasFailed, inFileOrder, type Diagnostic } from './diagnostic.js';
import { loadInputs } from './inputs.js';
import { resolveSettings, type Options, type Settings } from './settings.js';
import type { RenderedFile } from './source.js';
import { loadTemplates } from './templates.js';

/** What `render` gives. */
export interface RenderResult {
  /** There was no error; under `strict`, no warning either. */
  ok: boolean;
  /** A module for each view, then the index. Empty unless `ok`. */
  files: RenderedFile[];
  diagnostics: Diagnostic[];
}

/** Gives the files that `generate` would write, and writes nothing. For snapshot tests. */
export async function render(options: Options = {}): Promise<RenderResult> {
  const resolved = resolveSettings(options);
  return 'settings' in resolved ? renderWith(resolved.settings) : { ok: false, files: [], ...resolved };
}

export async function renderWith(settings: Settings): Promise<RenderResult> {
  const inputs = await loadInputs(settings);
  const { Compiler } = await import('./compile.js');
  const compiler = new Compiler(inputs.errata, loadTemplates(), settings);
  const pages = inputs.pages.map((page) => compiler.page(page));
  const emitted = pages.flatMap((page) => page.emitted).sort((a, b) => compareText(a.view, b.view));
  const index = compiler.index(emitted);

  const found = [inputs, compiler, ...pages, index].flatMap((it) => it.diagnostics);
  const diagnostics = inFileOrder([
    ...found,
    ...checkViews(
      pages.flatMap((page) => page.views),
      found,
      settings,
    ),
  ]);
  const ok = !hasFailed(diagnostics, settings.strict);
  return { ok, files: ok ? [...emitted.map(({ module }) => module), ...index.files] : [], diagnostics };
}
