// Turns the model into the text of files: a module and a reference page for each view, and an index of each kind.
import { diagnostic, type Diagnostic, type Place } from '../../read/diagnostic.js';
import type { Field, View } from '../model.js';
import { codeFile, markdownFile, type EmitSettings, type EmittedFiles } from '../../code/files.js';
import { toDescriptor } from '../descriptor.js';
import { erratumText } from '../parse/correctable-warning.js';
import { emitIndex, type IndexEntry } from './index-module.js';
import { emitModule } from './module.js';
import { camelCase, fileStem } from '../../code/names.js';
import { referenceData, referenceIndexData } from './reference.js';
import type { FillTemplate } from '../../code/templates.js';

export type { IndexEntry };

export function emitView(
  view: View,
  placeOf: (field: string) => Place,
  settings: EmitSettings,
  fillTemplate: FillTemplate,
): EmittedFiles & { entry: IndexEntry; diagnostics: Diagnostic[] } {
  const converted = toDescriptor(view);
  const { statements, exports } = emitModule(view, converted, settings.runtimeImport, fillTemplate);
  const stem = fileStem(view.name);
  return {
    entry: { view: view.name, task: view.task, stem, exports },
    module: codeFile(`${stem}.ts`, statements, view.name, fillTemplate),
    reference: settings.docs
      ? markdownFile(`${stem}.md`, fillTemplate('reference', referenceData(view, converted)))
      : undefined,
    diagnostics: warnOfNumberedProperties(view.name, converted.fields, placeOf),
  };
}

/** Warns of each field whose property got a number, because an earlier field has the same name in camelCase. */
function warnOfNumberedProperties(
  view: string,
  fields: ReadonlyMap<string, Field>,
  placeOf: (field: string) => Place,
): Diagnostic[] {
  return [...fields].flatMap(([property, { name }]) => {
    if (property === camelCase(name)) return [];
    const erratum = erratumText(view, name, { rename: `${name}-${property.split('_').at(-1) ?? ''}` });
    const message = `${name} and an earlier field are both ${camelCase(name)} in camelCase; using ${property}. Rename one in errata.json: ${erratum}`;
    return [diagnostic('warning', placeOf(name), message)];
  });
}

export function emitIndexes(
  entries: readonly IndexEntry[],
  settings: EmitSettings,
  fillTemplate: FillTemplate,
): EmittedFiles {
  return {
    module: codeFile('index.ts', [emitIndex(entries, settings.importExtension, fillTemplate)], '', fillTemplate),
    reference: settings.docs
      ? markdownFile('index.md', fillTemplate('reference-index', referenceIndexData(entries)))
      : undefined,
  };
}
