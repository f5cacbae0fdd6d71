// The fourth stage: from the model to the text of files.
import { diagnostic, type Diagnostic, type Place } from '../diagnostic.js';
import type { View } from '../model.js';
import { ownershipMark } from '../output/mark.js';
import type { RenderedFile } from '../source.js';
import { lineComments } from './comment.js';
import { describe } from './descriptor.js';
import { emitIndex, type IndexEntry } from './index-module.js';
import { emitModule } from './module.js';
import { camelCase, fileStem } from './names.js';
import type { Render } from './templates.js';

export { compileTemplates, TemplateError } from './templates.js';
export type { IndexEntry };

export interface EmitSettings {
  runtimeImport: string;
  importExtension: string;
}

export interface EmittedView extends IndexEntry {
  module: RenderedFile;
  diagnostics: Diagnostic[];
}

export function emitView(
  view: View,
  placeOf: (field: string) => Place,
  settings: EmitSettings,
  render: Render,
): EmittedView {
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
  return { view: view.name, stem, exports, module: codeFile(`${stem}.ts`, text, view.name, render), diagnostics };
}

export function emitIndexFile(entries: readonly IndexEntry[], settings: EmitSettings, render: Render): RenderedFile {
  return codeFile('index.ts', emitIndex(entries, settings.importExtension, render), '', render);
}

function codeFile(name: string, body: string, view: string, render: Render): RenderedFile {
  const header = lineComments(`${ownershipMark(name)}\n${render('header', { view })}`);
  return { name, text: `${header}\n\n${body.trimEnd()}\n` };
}
