import { join } from 'node:path';
import { formatDiagnostic, generate, readModel } from 'esy-views/generator';
import { expect } from 'vitest';
import { readErrata } from '../../generator/pipeline/errata.js';
import { readPage as readSource } from '../../generator/pipeline/read-page.js';
import { collectDdms } from '../../generator/views/page-to-model.js';
import { project, scratch } from './scratch.js';

/** A small page with tabs between its cells. In the arguments a `|` stands for a tab. */
export function page({
  name = 'PRINTER',
  systems = 'OS/390, BS2000/OSD',
  statement = 'FIND / PROCESS',
  fields = ['QUEUE|A8||D|'],
  rest = '',
} = {}) {
  const opSysRow = systems ? `Op-Sys|${systems}\n` : '';
  const text = `# ${name}

File|77
${opSysRow}Statement|${statement}
Task|Runs printers.

## Common Fields for all Operating Systems

Dictionary Field Name|F/L|Mu|DE|Remarks
${fields.join('\n')}

${rest}
`;
  return text.replaceAll('|', '\t');
}

/** An entry under "Field Descriptions", for `rest`. */
export const entry = (name, format, text, systems = '') =>
  `Field Name|Type/Length|Operating System\n${name}|(${format})|${systems}\n\n${text}\n\n`;

/** Reads one page into a model. `messages` are its diagnostics, as they are printed. */
export async function readPage(content, errata = undefined, file = 'page.md') {
  const cwd = scratch({ [file]: content, 'errata.json': JSON.stringify({ errata: errata ?? [] }, null, 2) });
  const { model, diagnostics, ok } = await readModel({ cwd, pages: file, errata: 'errata.json' });
  const [view] = model.views;
  const field = (name) => view.fields.find((it) => it.name === name);
  return { ok, views: model.views, view, field, messages: diagnostics.map(formatDiagnostic) };
}

const NO_ERRATA = readErrata({ builtIn: [], appliesBuiltIn: false, own: [] });

/** Like `readPage`, but with no files and no settings. It is for properties, which read hundreds of pages. */
export async function parsePage(text) {
  const source = { file: 'page.md', content: Buffer.from(text), named: true };
  const { views, diagnostics } = await readSource(source, collectDdms([]), NO_ERRATA);
  return { view: views[0]?.view, messages: diagnostics.map(formatDiagnostic) };
}

/** Generates modules in a new project and imports their index. */
export async function importPages(pages, errata = []) {
  const files = Object.fromEntries(pages.map((text, index) => [`spec/${index}.md`, text]));
  const cwd = project({ ...files, 'spec/errata.json': JSON.stringify({ errata }) });
  const result = await generate({ cwd });
  expect(result.diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
  return { cwd, ...result, exports: await import(join(cwd, 'generated/index.ts')) };
}
