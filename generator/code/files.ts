// Finishes the text of a generated file.
import { ownershipMark } from '../output/mark.js';
import type { RenderedFile } from '../read/source.js';
import { lineComments } from './comment.js';
import { printModule, type Statement } from './printer.js';
import type { FillTemplate } from './templates.js';

export interface EmitSettings {
  runtimeImport: string;
  importExtension: string;
  docs: boolean;
}

export interface EmittedFiles {
  module: RenderedFile;
  reference: RenderedFile | undefined;
}

/**
 * Prints a module below the ownership mark and the header. The mark is in no template, so that none can lose it.
 * Every module is made here, so none escapes the check of its syntax.
 */
export function codeFile(
  name: string,
  statements: readonly Statement[],
  view: string,
  fillTemplate: FillTemplate,
): RenderedFile {
  const header = lineComments(fillTemplate('header', { view }));
  const text = printModule(name, [`// ${ownershipMark(name)}\n${header}`, ...statements]);
  return { name, text: `${text.trimEnd()}\n` };
}

export function markdownFile(name: string, body: string): RenderedFile {
  const tidyBody = body.replace(/\n{3,}/g, '\n\n').trim();
  return { name, text: `<!-- ${ownershipMark(name)} -->\n\n${tidyBody}\n` };
}
