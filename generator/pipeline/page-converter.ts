// Turns pages into the text of files, with no I/O. This module loads the parser and the emitter, which takes most of
// the time of a run, so it is imported only when the cache lacks something.
import type { EmitSettings, EmittedFiles } from '../code/files.js';
import { ModuleSyntaxError } from '../code/printer.js';
import type { TemplateSources } from '../code/template-sources.js';
import { compileTemplates, TemplateError, type FillTemplate } from '../code/templates.js';
import { diagnostic, hasFailed, startOf, type Diagnostic, type Place } from '../read/diagnostic.js';
import type { ErrataSources, Page, Source } from '../read/source.js';
import type { LayoutEntry } from '../records/emit/index.js';
import type { PlacedLayout } from '../records/page-to-layouts.js';
import { emitIndexes, emitView, type IndexEntry } from '../views/emit/index.js';
import { noteMistypedViews } from '../views/errata/index.js';
import { collectDdms, ddmsToModel, type CorrectedView, type Ddms } from '../views/page-to-model.js';
import type { PlacedTypes, PlacedView } from './collisions.js';
import { readErrata, type Errata } from './errata.js';
import { readPage, type PageModel } from './read-page.js';

const CORRECT_TEMPLATE =
  'Correct this template, or remove it to use the built-in one. Its helper "literal" quotes text.';
const REPORT_FAULT = 'This is a fault of esygen. Report it with the page, and leave the page out until it is mended.';

export interface ConvertedPage {
  views: PlacedView[];
  layouts: PlacedTypes[];
  /** The files of each view and of each layout. There are none after an error. */
  viewFiles: (EmittedFiles & { entry: IndexEntry })[];
  layoutFiles: (EmittedFiles & { entry: LayoutEntry })[];
  diagnostics: Diagnostic[];
}

/** The indexes of the modules and of the reference pages. A kind of page that the run does not have gets none. */
export interface EmittedIndexes {
  ofViews?: EmittedFiles;
  ofLayouts?: EmittedFiles;
  /** The built-in views that the run has without our errata. */
  uncorrectedViews: string[];
  diagnostics: Diagnostic[];
}

export class PageConverter {
  readonly #errata: Errata;
  readonly #ddms: Ddms;
  readonly #settings: EmitSettings;
  readonly #fillTemplate: FillTemplate;
  /** The only template that gives code. The others give comments or Markdown. */
  readonly #indexTemplate: Place;

  constructor(
    errataFiles: ErrataSources,
    ddmFiles: readonly Source[],
    templates: TemplateSources,
    settings: EmitSettings,
  ) {
    this.#errata = readErrata(errataFiles);
    this.#ddms = collectDdms(ddmFiles);
    this.#settings = settings;
    this.#fillTemplate = compileTemplates(templates);
    this.#indexTemplate = startOf(templates.index.file);
  }

  async convertPage(page: Page): Promise<ConvertedPage> {
    return this.#emit(await readPage(page, this.#ddms, this.#errata));
  }

  /** Converts the DDMs that have no page. The others were joined with their pages. */
  convertDdms(viewsWithPage: readonly string[]): Promise<ConvertedPage> {
    return this.#emit({ ...ddmsToModel(this.#ddms, viewsWithPage, this.#errata.views), layouts: [] });
  }

  async #emit({ views, layouts, diagnostics }: PageModel): Promise<ConvertedPage> {
    const converted: ConvertedPage = {
      views: views.map(({ view, at }) => ({ name: view.name, at })),
      layouts: layouts.map(({ layout, at }) => ({ types: layout.types, at })),
      viewFiles: [],
      layoutFiles: [],
      diagnostics,
    };
    if (hasFailed(diagnostics)) return converted;
    for (const view of views) this.#emitView(view, converted);
    for (const layout of layouts) await this.#emitLayout(layout, converted);
    return converted;
  }

  #emitView({ view, at, places }: CorrectedView, { viewFiles, diagnostics }: ConvertedPage): void {
    const placeOf = (field: string): Place => places.get(field) ?? at;
    try {
      const { diagnostics: warnings, ...files } = emitView(view, placeOf, this.#settings, this.#fillTemplate);
      viewFiles.push(files);
      for (const warning of warnings) diagnostics.push(warning);
    } catch (error) {
      diagnostics.push(emitFailure(error, at, REPORT_FAULT));
    }
  }

  async #emitLayout({ layout, at }: PlacedLayout, { layoutFiles, diagnostics }: ConvertedPage): Promise<void> {
    const { emitLayout } = await import('../records/emit/index.js');
    const entry = { types: layout.types, title: layout.title };
    try {
      layoutFiles.push({ ...emitLayout(layout, this.#settings, this.#fillTemplate), entry });
    } catch (error) {
      diagnostics.push(emitFailure(error, at, REPORT_FAULT));
    }
  }

  /** Emits the indexes. Problems in the errata files are reported here, since they too concern the whole run. */
  async emitIndexes(views: readonly IndexEntry[], layouts: readonly LayoutEntry[]): Promise<EmittedIndexes> {
    const names = views.map(({ view }) => view);
    const indexes: EmittedIndexes = {
      uncorrectedViews: this.#errata.uncorrectedViews.filter((name) => names.includes(name)),
      diagnostics: [...this.#errata.diagnostics, ...noteMistypedViews(this.#errata.views, names)],
    };
    try {
      if (views.length > 0) indexes.ofViews = emitIndexes(views, this.#settings, this.#fillTemplate);
    } catch (error) {
      indexes.diagnostics.push(emitFailure(error, this.#indexTemplate, CORRECT_TEMPLATE));
    }
    try {
      if (layouts.length > 0) {
        const { emitLayoutIndexes } = await import('../records/emit/index.js');
        indexes.ofLayouts = emitLayoutIndexes(layouts, this.#settings, this.#fillTemplate);
      }
    } catch (error) {
      indexes.diagnostics.push(emitFailure(error, startOf('.'), REPORT_FAULT));
    }
    return indexes;
  }
}

/** Reports a template that fails, or a module with a syntax error. The place and the remedy are for the latter. */
function emitFailure(error: unknown, at: Place, remedy: string): Diagnostic {
  if (error instanceof TemplateError) return error.diagnostic;
  if (error instanceof ModuleSyntaxError) return diagnostic('error', at, `${error.message} ${remedy}`);
  throw error;
}
