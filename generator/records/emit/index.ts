// Turns layouts into the text of files: a module and a reference page for each, and an index of each kind.
import { codeFile, markdownFile, type EmitSettings, type EmittedFiles } from '../../code/files.js';
import { stringLiteral } from '../../code/literal.js';
import { escapeMarkdown } from '../../code/markdown.js';
import type { FillTemplate } from '../../code/templates.js';
import { RECORDS_FOLDER } from '../../output/plan.js';
import type { Layout } from '../model.js';
import { layoutName } from '../wording.js';
import { layoutIdentifier } from './identifiers.js';
import { emitModule } from './module.js';
import { referenceData } from './reference.js';

/** What the indexes need to know of a layout. */
export type LayoutEntry = Pick<Layout, 'types' | 'title'>;

export function emitLayout(layout: Layout, settings: EmitSettings, fillTemplate: FillTemplate): EmittedFiles {
  const path = `${RECORDS_FOLDER}/${stemOf(layout)}`;
  const statements = emitModule(layout, settings.runtimeImport);
  return {
    module: codeFile(`${path}.ts`, statements, layoutName(layout.types), fillTemplate),
    reference: settings.docs
      ? markdownFile(`${path}.md`, fillTemplate('record-reference', referenceData(layout)))
      : undefined,
  };
}

export function emitLayoutIndexes(
  entries: readonly LayoutEntry[],
  settings: EmitSettings,
  fillTemplate: FillTemplate,
): EmittedFiles {
  const exports = entries.flatMap((entry) => {
    const from = `from ${stringLiteral(`./${stemOf(entry)}${settings.importExtension}`)};`;
    return [`export { ${entry.types.map(layoutIdentifier).join(', ')} } ${from}`, `export type * ${from}`];
  });
  const layouts = entries.map((entry) => ({
    types: entry.types.join(', '),
    title: escapeMarkdown(entry.title),
    file: `${stemOf(entry)}.md`,
  }));
  return {
    module: codeFile(`${RECORDS_FOLDER}/index.ts`, [exports.join('\n')], '', fillTemplate),
    reference: settings.docs
      ? markdownFile(`${RECORDS_FOLDER}/index.md`, fillTemplate('record-reference-index', { layouts }))
      : undefined,
  };
}

function stemOf({ types: [type = 0] }: LayoutEntry): string {
  return `smf${type}`;
}
