// The commands `find` and `process`.
import { isBytes } from '../core/built-ins.js';
import { fieldsOf, type FieldDescriptor, type ViewDescriptor } from '../core/descriptor.js';
import { formatOf, kindOf } from '../core/format.js';
import type { Row } from '../core/row.js';
import type { System } from '../core/system.js';
import { withLogons, type LogonFlags } from './logons.js';
import { loadModules, type ModuleFlags } from './modules.js';
import { allViews, fieldNamed, viewNamed } from './names.js';
import { actionRequest, searchRequest } from './operands.js';
import type { OutputFormat } from './output.js';
import { printRows, type Listing, type PrintedColumn } from './printer.js';
import { toJson, toText } from './values.js';

const MAX_SHOWN_BYTES = 16;

export interface CallFlags extends LogonFlags, ModuleFlags {
  select?: string[];
  limit?: number;
  node?: number | string;
  format: OutputFormat;
}

type Method = 'find' | 'process';

export async function runCall(method: Method, name: string, operands: string[], flags: CallFlags): Promise<void> {
  const { views, services } = await loadModules(flags.module);
  const view = viewNamed(allViews(views), name);
  const search = method === 'find' ? searchRequest(view, operands) : undefined;
  const request = search?.request ?? actionRequest(view, operands);
  await withLogons({ ...flags, services }, async (logons) => {
    const client = await logons.clientFor(view, request, flags.node);
    const { os } = client.nodeFor(request, { node: flags.node });
    const listing = listingOf(view, os, flags.select);
    const select = listing.columns.map((column) => column.name);
    const options = { select, where: search?.where, limit: flags.limit, node: flags.node };
    if (search) await printRows(client.find(view, request, options).batches(), flags.format, listing);
    else await printRows([[await client.process(view, request, options)]], flags.format, listing);
  });
}

function listingOf(view: ViewDescriptor, system: System, select: readonly string[] | undefined): Listing<Row> {
  const isUserSelection = select !== undefined;
  const fields = new Map(select?.map((name) => fieldNamed(view, name)) ?? fieldsOf(view, system));
  const columns = [...fields].map(([property, field]) => columnOf(property, field, isUserSelection));
  return { columns, isUserSelection, lastResort: 'errorCode', toJson, emptyLine: '' };
}

/** Unless the user chose the fields, a table cuts long bytes short, and leaves out the node and columns of zeros. */
function columnOf(property: string, field: FieldDescriptor, isUserSelection: boolean): PrintedColumn<Row> {
  const { decimals } = formatOf(field);
  const isNumber = kindOf(field) === 'number';
  const isNode = property === 'node' || property === 'nodeName';
  const isSingleNumber = isNumber && field.occurrences === undefined;
  return {
    name: property,
    title: field.name,
    type: isNumber ? 'digits' : 'text',
    read: (row) => toText(row[property]),
    isBlank: (cell) => isNode || cell === '' || (isSingleNumber && Number(cell) === 0),
    cell({ [property]: value }) {
      if (typeof value === 'number') return value.toFixed(decimals);
      const isLong = !isUserSelection && isBytes(value) && value.length > MAX_SHOWN_BYTES;
      return isLong ? `${toText(value.subarray(0, MAX_SHOWN_BYTES))}...` : toText(value);
    },
  };
}
