// All the pure stages. This module loads the parser and the emitter, which takes most of the time of a run.
import { pageToModel } from '../views/page-to-model.js';
import { hasFailed, type Diagnostic, type Place } from '../read/diagnostic.js';
import { emitIndexes, emitView, type EmitSettings, type EmittedFiles, type IndexEntry } from '../views/emit/index.js';
import { compileTemplates, TemplateError, type Render } from '../code/templates.js';
import { readErrata, type PlacedErratum } from '../views/errata/index.js';
import type { Page, Source } from '../read/source.js';
import type { TemplateSources } from '../code/template-sources.js';

export interface ConvertedPage {
  views: { name: string; at: Place }[];
  /** Empty after an error. */
  emitted: (EmittedFiles & { entry: IndexEntry })[];
  diagnostics: Diagnostic[];
}

export class PageConverter {
  readonly #errata: PlacedErratum[];
  readonly #errataDiagnostics: Diagnostic[];
  readonly #settings: EmitSettings;
  readonly #render: Render;

  constructor(errata: readonly Source[], templates: TemplateSources, settings: EmitSettings) {
    ({ errata: this.#errata, diagnostics: this.#errataDiagnostics } = readErrata(errata));
    this.#settings = settings;
    this.#render = compileTemplates(templates);
  }

  async page(page: Page): Promise<ConvertedPage> {
    const { views, diagnostics } = await pageToModel(page, this.#errata);
    const compiled: ConvertedPage = {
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
        for (const found of more) diagnostics.push(found);
      }
    } catch (error) {
      diagnostics.push(templateFailure(error));
    }
    return compiled;
  }

  /** All that concerns the run as a whole: the two indexes, and what is wrong with the errata files. */
  index(entries: readonly IndexEntry[]): Partial<EmittedFiles> & { diagnostics: Diagnostic[] } {
    try {
      return { ...emitIndexes(entries, this.#settings, this.#render), diagnostics: this.#errataDiagnostics };
    } catch (error) {
      return { diagnostics: [...this.#errataDiagnostics, templateFailure(error)] };
    }
  }
}

function templateFailure(error: unknown): Diagnostic {
  if (error instanceof TemplateError) return error.diagnostic;
  throw error;
}
