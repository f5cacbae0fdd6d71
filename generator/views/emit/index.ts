// The fourth stage: from the model to the text of files.
import { diagnostic, type Diagnostic, type Place } from '../../read/diagnostic.js';
import type { View } from '../model.js';
import { ownershipMark } from '../../output/mark.js';
import type { RenderedFile } from '../../read/source.js';
import { lineComments } from '../../code/comment.js';
import { describe } from '../descriptor.js';
import { emitIndex, type IndexEntry } from './index-module.js';
import { emitModule } from './module.js';
import { camelCase, fileStem } from '../../code/names.js';
import { referenceData, referenceIndexData } from './reference.js';
import type { Render } from '../../code/templates.js';

export type { IndexEntry };

export interface EmitSettings {
  runtimeImport: string;
  importExtension: string;
  docs: boolean;
}

export interface EmittedFiles {
  module: RenderedFile;
  reference: RenderedFile | undefined;
}

export function emitView(
  view: View,
  placeOf: (field: string) => Place,
  settings: EmitSettings,
  render: Render,
): EmittedFiles & { entry: IndexEntry; diagnostics: Diagnostic[] } {
  const described = describe(view);
  const { text, exports } = emitModule(view, described, settings.runtimeImport, render);
  const stem = fileStem(view.name);
  const diagnostics = [...described.fields]
    .filter(([property, { name }]) => property !== camelCase(name))
    .map(([property, { name }]) =>
      diagnostic(
        'warning',
        placeOf(name),
        `${name} and an earlier field are both ${camelCase(name)} in camelCase; using ${property}. Rename one in errata.json.`,
      ),
    );
  return {
    entry: { view: view.name, task: view.task, stem, exports },
    module: codeFile(`${stem}.ts`, text, view.name, render),
    reference: settings.docs
      ? markdownFile(`${stem}.md`, render('reference', referenceData(view, described)))
      : undefined,
    diagnostics,
  };
}

export function emitIndexes(entries: readonly IndexEntry[], settings: EmitSettings, render: Render): EmittedFiles {
  return {
    module: codeFile('index.ts', emitIndex(entries, settings.importExtension, render), '', render),
    reference: settings.docs
      ? markdownFile('index.md', render('reference-index', referenceIndexData(entries)))
      : undefined,
  };
}

/** The mark is no part of a template, so that no template can lose it. */
function codeFile(name: string, body: string, view: string, render: Render): RenderedFile {
  return { name, text: `// ${ownershipMark(name)}\n${lineComments(render('header', { view }))}\n${body.trimEnd()}\n` };
}

function markdownFile(name: string, body: string): RenderedFile {
  return { name, text: `<!-- ${ownershipMark(name)} -->\n\n${body.replace(/\n{3,}/g, '\n\n').trim()}\n` };
}
