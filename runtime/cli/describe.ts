// The command `describe`.
import { covers, valuesOf, type FieldDescriptor, type ViewDescriptor } from '../core/descriptor.js';
import { rulesOf } from '../core/field-rules.js';
import { shown } from '../core/field.js';
import type { System } from '../core/system.js';
import { listed } from '../core/wording.js';
import { viewNamed, VIEWS } from './names.js';
import { print } from './output.js';
import { formatTable } from './table.js';

export async function describe(name: string | undefined, { os }: { os?: System }): Promise<void> {
  await print(await (name === undefined ? overview(os) : details(viewNamed(name), os)));
}

function table(titles: readonly string[], rows: readonly string[][]): Promise<string> {
  return formatTable(
    titles.map((title) => ({ title })),
    rows,
  );
}

function overview(os: System | undefined): Promise<string> {
  const views = VIEWS.filter(({ systems }) => !os || systems.includes(os));
  const rows = views.map(({ name, file, statements, systems }) => [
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
    .flatMap((field) => {
      const [first = '', ...more] = notesOn(field, system);
      const format = field.format + (field.occurrences === undefined ? '' : ` x ${field.occurrences}`);
      return [[field.name, format, field.descriptor ? 'D' : '', first], ...more.map((note) => ['', '', '', note])];
    });
  const errors = view.errors
    .filter(isShown)
    .map(({ code, text, systems }) => [String(code), text, (systems ?? view.systems).join(', ')]);
  return [
    `${view.name}, file ${view.file}, on ${listed(view.systems)}. Takes ${listed(view.statements)}.\n`,
    await table(['FIELD', 'FORMAT', 'DE', 'NOTES'], fields),
    await table(['CODE', 'TEXT', 'SYSTEMS'], errors),
  ].join('\n');
}

function notesOn(field: FieldDescriptor, system: System | undefined): string[] {
  const values = valuesOf(field, system).map(
    ({ value, pattern, statement }) => shown(pattern ?? value) + (statement ? ` (${statement})` : ''),
  );
  return [
    ...(values.length > 0 ? [`${values.join(', ')}${field.open ? ', ...' : ''}`] : []),
    ...rulesOf(field),
    ...(field.systems ? [`on ${listed(field.systems)}`] : []),
  ];
}
