// The command `describe`.
import { covers, valuesOf, type FieldDescriptor, type ViewDescriptor } from '../core/descriptor.js';
import { formatListedValue, rulesOf } from '../core/field.js';
import type { System } from '../core/system.js';
import { listed } from '../core/wording.js';
import { loadModules, type ModuleFlags } from './modules.js';
import { allViews, viewNamed } from './names.js';
import { print } from './output.js';
import { formatSentence, formatTable, type Cell } from './table.js';

interface DescribeFlags extends ModuleFlags {
  os?: System;
}

export async function describe(name: string | undefined, { os, module }: DescribeFlags): Promise<void> {
  const userExports = await loadModules(module);
  const views = allViews(userExports.views);
  const text = name === undefined ? await overview(views, os) : await details(viewNamed(views, name), os);
  await print(text);
}

function table(titles: readonly string[], rows: readonly Cell[][]): Promise<string> {
  return formatTable(
    titles.map((title) => ({ title })),
    rows,
  );
}

function overview(views: readonly ViewDescriptor[], os: System | undefined): Promise<string> {
  const shown = views.filter(({ systems }) => !os || systems.includes(os));
  const rows = shown.map(({ name, file, statements, systems }) => [
    name,
    String(file),
    statements.join(', '),
    systems.join(', '),
  ]);
  return table(['VIEW', 'FILE', 'STATEMENTS', 'SYSTEMS'], rows);
}

async function details(view: ViewDescriptor, os: System | undefined): Promise<string> {
  const system = os && view.systems.includes(os) ? os : undefined;
  const isShown = ({ systems }: { systems?: readonly System[] }): boolean => !system || covers(systems, system);
  const fields = Object.values(view.fields)
    .filter(isShown)
    .map((field) => fieldRow(field, system));
  const errors = view.errors
    .filter(isShown)
    .map(({ code, text, systems }) => [String(code), text, (systems ?? view.systems).join(', ')]);
  const heading = `${view.name}, file ${view.file}, on ${listed(view.systems)}. Takes ${listed(view.statements)}.`;
  return [
    await formatSentence(heading),
    await table(['FIELD', 'FORMAT', 'DE', 'NOTES'], fields),
    await table(['CODE', 'TEXT', 'SYSTEMS'], errors),
  ].join('\n');
}

/** A field's row in the table. Each note has a line of its own. */
function fieldRow(field: FieldDescriptor, system: System | undefined): Cell[] {
  const format = field.occurrences === undefined ? field.format : `${field.format} x ${field.occurrences}`;
  return [field.name, format, field.descriptor ? 'D' : '', notesOn(field, system)];
}

function notesOn(field: FieldDescriptor, system: System | undefined): string[] {
  const values = valuesOf(field, system).map(
    ({ value, pattern, statement }) => formatListedValue(pattern ?? value) + (statement ? ` (${statement})` : ''),
  );
  const notes: string[] = [];
  if (values.length > 0) notes.push(values.join(', ') + (field.open ? ', ...' : ''));
  notes.push(...rulesOf(field));
  if (field.systems) notes.push(`on ${listed(field.systems)}`);
  return notes;
}
