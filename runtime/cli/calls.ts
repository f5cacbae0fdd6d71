// The commands `find` and `process`.
import { fieldsOf, type ViewDescriptor } from '../core/descriptor.js';
import type { System } from '../core/system.js';
import { withLogons, type LogonFlags } from './logons.js';
import { loadModules, type ModuleFlags } from './modules.js';
import { allViews, fieldNamed, viewNamed } from './names.js';
import { actionRequest, searchRequest } from './operands.js';
import type { OutputFormat } from './output.js';
import { printRows, type Layout } from './rows.js';

export interface CallFlags extends LogonFlags, ModuleFlags {
  select?: string[];
  limit?: number;
  node?: number | string;
  format: OutputFormat;
}

export async function runFind(name: string, operands: readonly string[], flags: CallFlags): Promise<void> {
  const { views, services } = await loadModules(flags.module);
  const view = viewNamed(allViews(views), name);
  const { request, where } = searchRequest(view, operands);
  await withLogons({ ...flags, services }, async (logons) => {
    const { client, system } = logons.clientFor(view, request, flags.node);
    const layout = layoutOf(view, system, flags.select);
    const rows = client.find(view, request, { where, select: layout.properties, limit: flags.limit, node: flags.node });
    await printRows(rows.batches(), flags.format, layout);
  });
}

export async function runProcess(name: string, operands: readonly string[], flags: CallFlags): Promise<void> {
  const { views, services } = await loadModules(flags.module);
  const view = viewNamed(allViews(views), name);
  const request = actionRequest(view, operands);
  await withLogons({ ...flags, services }, async (logons) => {
    const { client, system } = logons.clientFor(view, request, flags.node);
    const layout = layoutOf(view, system, flags.select);
    const row = await client.process(view, request, { select: layout.properties, node: flags.node });
    await printRows([[row]], flags.format, layout);
  });
}

function layoutOf(view: ViewDescriptor, system: System, select: readonly string[] | undefined): Layout {
  const fields = select?.map((name) => fieldNamed(view, name)) ?? fieldsOf(view, system);
  const properties = new Set(fields.map(([property]) => property));
  return { view, properties: [...properties], isUserSelection: select !== undefined };
}
