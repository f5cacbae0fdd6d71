// Turns the model into the text of files: a module and a reference page for each view, and an index of each kind.
import { diagnostic, type Diagnostic, type Place } from '../../read/diagnostic.js';
import type { Field, View } from '../model.js';
import { ownershipMark } from '../../output/mark.js';
import type { RenderedFile } from '../../read/source.js';
import { lineComments } from '../../code/comment.js';
import { toDescriptor } from '../descriptor.js';
import { emitIndex, type IndexEntry } from './index-module.js';
import { emitModule } from './module.js';
import { camelCase, fileStem } from '../../code/names.js';
import { referenceData, referenceIndexData } from './reference.js';
import type { FillTemplate } from '../../code/templates.js';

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
  fillTemplate: FillTemplate,
): EmittedFiles & { entry: IndexEntry; diagnostics: Diagnostic[] } {
  const converted = toDescriptor(view);
  const { text, exports } = emitModule(view, converted, settings.runtimeImport, fillTemplate);
  const stem = fileStem(view.name);
  return {
    entry: { view: view.name, task: view.task, stem, exports },
    module: codeFile(`${stem}.ts`, text, view.name, fillTemplate),
    reference: settings.docs
      ? markdownFile(`${stem}.md`, fillTemplate('reference', referenceData(view, converted)))
      : undefined,
    diagnostics: warnOfNumberedProperties(converted.fields, placeOf),
  };
}

/** Warns of each field whose property got a number, because an earlier field has the same name in camelCase. */
function warnOfNumberedProperties(fields: ReadonlyMap<string, Field>, placeOf: (field: string) => Place): Diagnostic[] {
  return [...fields].flatMap(([property, { name }]) => {
    if (property === camelCase(name)) return [];
    const message = `${name} and an earlier field are both ${camelCase(name)} in camelCase; using ${property}. Rename one in errata.json.`;
    return [diagnostic('warning', placeOf(name), message)];
  });
}

export function emitIndexes(
  entries: readonly IndexEntry[],
  settings: EmitSettings,
  fillTemplate: FillTemplate,
): EmittedFiles {
  return {
    module: codeFile('index.ts', emitIndex(entries, settings.importExtension, fillTemplate), '', fillTemplate),
    reference: settings.docs
      ? markdownFile('index.md', fillTemplate('reference-index', referenceIndexData(entries)))
      : undefined,
  };
}

/** Puts the ownership mark and the header above a module. The mark is in no template, so that none can lose it. */
function codeFile(name: string, body: string, view: string, fillTemplate: FillTemplate): RenderedFile {
  const header = lineComments(fillTemplate('header', { view }));
  return { name, text: `// ${ownershipMark(name)}\n${header}\n${body.trimEnd()}\n` };
}

function markdownFile(name: string, body: string): RenderedFile {
  const tidyBody = body.replace(/\n{3,}/g, '\n\n').trim();
  return { name, text: `<!-- ${ownershipMark(name)} -->\n\n${tidyBody}\n` };
}
