// All the pure stages, for one page. This module loads the parser and the emitter, which takes most of a run's time.
import { analysePage } from './analyse.js';
import { hasFailed, type Diagnostic, type Place } from './diagnostic.js';
import {
  compileTemplates,
  emitIndexFile,
  emitView,
  TemplateError,
  type EmitSettings,
  type EmittedView,
  type IndexEntry,
} from './emit/index.js';
import type { Render } from './emit/templates.js';
import { readErrata, type PlacedErratum } from './errata/index.js';
import type { Page } from './inputs.js';
import type { RenderedFile, Source } from './source.js';
import type { TemplateSources } from './templates.js';

export interface CompiledPage {
  views: { name: string; at: Place }[];
  /** Empty after an error. */
  emitted: Omit<EmittedView, 'diagnostics'>[];
  diagnostics: Diagnostic[];
}

export interface CompiledIndex {
  files: RenderedFile[];
  diagnostics: Diagnostic[];
}

export class Compiler {
  /** Those of the errata files themselves. */
  readonly diagnostics: Diagnostic[];
  readonly #errata: PlacedErratum[];
  readonly #settings: EmitSettings;
  readonly #render: Render;

  constructor(errata: readonly Source[], templates: TemplateSources, settings: EmitSettings) {
    const files = errata.map(readErrata);
    this.diagnostics = files.flatMap((file) => file.diagnostics);
    this.#errata = files.flatMap((file) => file.errata);
    this.#settings = settings;
    this.#render = compileTemplates(templates);
  }

  page(page: Page): CompiledPage {
    const { views, diagnostics } = analysePage(page, this.#errata);
    const compiled: CompiledPage = {
      views: views.map(({ view, at }) => ({ name: view.name, at })),
      emitted: [],
      diagnostics,
    };
    if (hasFailed(diagnostics)) return compiled;
    try {
      for (const { view, at, places } of views) {
        const { diagnostics: more, ...emitted } = emitView(
          view,
          (field) => places.get(field) ?? at,
          this.#settings,
          this.#render,
        );
        compiled.emitted.push(emitted);
        compiled.diagnostics = compiled.diagnostics.concat(more);
      }
    } catch (error) {
      compiled.diagnostics.push(templateFailure(error));
    }
    return compiled;
  }

  index(entries: readonly IndexEntry[]): CompiledIndex {
    try {
      return { files: [emitIndexFile(entries, this.#settings, this.#render)], diagnostics: [] };
    } catch (error) {
      return { files: [], diagnostics: [templateFailure(error)] };
    }
  }
}

function templateFailure(error: unknown): Diagnostic {
  if (error instanceof TemplateError) return error.diagnostic;
  throw error;
}
