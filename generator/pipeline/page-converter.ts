// Turns pages into the text of files, with no I/O. This module loads the parser and the emitter, which takes most of
// the time of a run, so it is imported only when the cache lacks something.
import { collectDdms, ddmsToModel, pageToModel, type Ddms, type FileModel } from '../views/page-to-model.js';
import { hasFailed, type Diagnostic, type Place } from '../read/diagnostic.js';
import { emitIndexes, emitView, type EmitSettings, type EmittedFiles, type IndexEntry } from '../views/emit/index.js';
import { compileTemplates, TemplateError, type FillTemplate } from '../code/templates.js';
import { noteMistypedViews, readErrata, type PlacedErratum } from '../views/errata/index.js';
import type { Page, Source } from '../read/source.js';
import type { TemplateSources } from '../code/template-sources.js';
import type { PlacedView } from './collisions.js';

export interface ConvertedPage {
  views: PlacedView[];
  /** The files of each view. There are none after an error. */
  emitted: (EmittedFiles & { entry: IndexEntry })[];
  diagnostics: Diagnostic[];
}

/** The index module and the index of the reference pages. Both are absent if a template failed. */
export interface EmittedIndexes extends Partial<EmittedFiles> {
  diagnostics: Diagnostic[];
}

export class PageConverter {
  readonly #errata: PlacedErratum[];
  readonly #errataDiagnostics: Diagnostic[];
  readonly #ddms: Ddms;
  readonly #settings: EmitSettings;
  readonly #fillTemplate: FillTemplate;

  constructor(
    errataFiles: readonly Source[],
    ddmFiles: readonly Source[],
    templates: TemplateSources,
    settings: EmitSettings,
  ) {
    const { errata, diagnostics } = readErrata(errataFiles);
    this.#errata = errata;
    this.#errataDiagnostics = diagnostics;
    this.#ddms = collectDdms(ddmFiles);
    this.#settings = settings;
    this.#fillTemplate = compileTemplates(templates);
  }

  async convertPage(page: Page): Promise<ConvertedPage> {
    return this.#emit(await pageToModel(page, this.#ddms, this.#errata));
  }

  /** Converts the DDMs that have no page. The others were joined with their pages. */
  convertDdms(viewsWithPage: readonly string[]): ConvertedPage {
    return this.#emit(ddmsToModel(this.#ddms, viewsWithPage, this.#errata));
  }

  #emit({ views, diagnostics }: FileModel): ConvertedPage {
    const converted: ConvertedPage = {
      views: views.map(({ view, at }) => ({ name: view.name, at })),
      emitted: [],
      diagnostics,
    };
    if (hasFailed(diagnostics)) return converted;
    try {
      for (const { view, at, places } of views) {
        const placeOf = (field: string): Place => places.get(field) ?? at;
        const { diagnostics: warnings, ...emitted } = emitView(view, placeOf, this.#settings, this.#fillTemplate);
        converted.emitted.push(emitted);
        for (const warning of warnings) diagnostics.push(warning);
      }
    } catch (error) {
      diagnostics.push(templateDiagnostic(error));
    }
    return converted;
  }

  /** Emits the two indexes. Problems in the errata files are reported here, since they too concern the whole run. */
  emitIndexes(entries: readonly IndexEntry[]): EmittedIndexes {
    const views = entries.map(({ view }) => view);
    const diagnostics = [...this.#errataDiagnostics, ...noteMistypedViews(this.#errata, views)];
    try {
      return { ...emitIndexes(entries, this.#settings, this.#fillTemplate), diagnostics };
    } catch (error) {
      return { diagnostics: [...diagnostics, templateDiagnostic(error)] };
    }
  }
}

function templateDiagnostic(error: unknown): Diagnostic {
  if (error instanceof TemplateError) return error.diagnostic;
  throw error;
}
