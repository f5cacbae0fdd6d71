// `esyctl smf --rows`.
import { listed, quoted } from '../../core/wording.js';
import { CliError } from '../../cli/cli-error.js';
import type { OutputFormat } from '../../cli/output.js';
import type { SmfFlags } from '../../cli/smf/flags.js';
import { selectColumns } from './column.js';
import { RecordCursor } from './cursor.js';
import { loadLayouts } from './layouts.js';
import { printerFor } from '../../cli/printer.js';
import { tablesOf, visitRows, type Table } from './tables.js';
import { parseWhere } from './where.js';

export async function printTable(
  files: readonly string[],
  name: string,
  format: OutputFormat,
  flags: SmfFlags,
): Promise<void> {
  const tables = (await loadLayouts(flags)).flatMap((layout) => tablesOf(layout, files));
  const table = tableNamed(name, tables);
  const subject = `The table ${table.name}`;
  const printer = printerFor(format, selectColumns(flags.select, table.columns, subject), flags.select !== undefined);
  const isWanted = parseWhere(flags.where, table.columns, subject);

  let room = flags.limit ?? Infinity;
  const addRow = (cursor: RecordCursor): void => {
    if (room === 0 || !isWanted(cursor)) return;
    printer.add(cursor);
    room--;
  };
  const cursor = new RecordCursor([{ layout: table.layout, visit: (it) => visitRows(table, it, addRow) }], flags);
  let isWhole = false;
  try {
    await cursor.walk(files, async () => {
      await printer.flush();
      return room > 0;
    });
    isWhole = true;
  } finally {
    await printer.end(isWhole);
  }
}

/** Takes `30.excp` in any letter case, and also as it stands in the name of an exported file. */
function tableNamed(name: string, tables: readonly Table[]): Table {
  const [, digits = '', section] = /^(?:smf)?(\d{1,4})(?:[.-](.+))?$/i.exec(name.trim()) ?? [];
  const ofType = tables.filter(({ layout }) => digits !== '' && layout.type === Number(digits));
  const table = ofType.find((it) => it.section?.name === section?.toLowerCase() || it.section?.property === section);
  if (table) return table;
  const names = listed((ofType.length > 0 ? ofType : tables).map((it) => it.name));
  const ownLayout =
    ofType.length > 0
      ? ''
      : ' For another type, generate its layout with esygen, and give records/index.ts to --module.';
  throw new CliError(`There is no table ${quoted(name)}. The tables are ${names}.${ownLayout}`, 2);
}
