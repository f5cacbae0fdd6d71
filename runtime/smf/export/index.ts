// `esyctl smf --export`.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { RecordLayout } from '../../core/records/layout.js';
import { codeOf, counted, listed, printable } from '../../core/wording.js';
import { DUMP_HEADER_TYPE, DUMP_TRAILER_TYPE } from '../header.js';
import { CliError } from '../../cli/cli-error.js';
import { print, printNote } from '../../cli/output.js';
import type { SmfFlags } from '../../cli/smf/flags.js';
import { RecordCursor, type Visitor } from '../query/cursor.js';
import { loadLayouts } from '../query/layouts.js';
import { tablesOf, visitRows, type Table } from '../query/tables.js';
import { StagedFiles } from './staged-files.js';
import type { OpenWriter, TableWriter } from './table-writer.js';
import { openCsv, openJsonLines } from './text.js';

type ExportFormat = 'parquet' | 'csv' | 'jsonl';

/** The file of one table. It is made when the table's first row comes. */
interface TableFile {
  table: Table;
  name: string;
  rows: number;
  writer?: TableWriter;
}

export async function exportTables(
  dumps: readonly string[],
  folder: string,
  format: ExportFormat,
  flags: SmfFlags,
): Promise<void> {
  const layouts = await loadLayouts(flags);
  const openWriter = await loadWriter(format);
  // The fields of a once-only section are in its type's table.
  const tables = layouts.flatMap((layout) => tablesOf(layout, dumps)).filter(({ section }) => !section?.once);
  const files = tables.map((table): TableFile => ({
    table,
    name: `smf${table.name.replace('.', '-')}.${format}`,
    rows: 0,
  }));

  const cursor = await withStagedFiles(folder, async (staged) => {
    const open = ({ table, name }: TableFile): TableWriter => openWriter(table.columns, staged.create(name));
    const visitors = layouts.map((layout) => visitorFor(layout, files, open));
    const walker = new RecordCursor(visitors, flags);
    await walker.walk(dumps, () => true);
    for (const { writer } of files) writer?.end();
    return walker;
  });

  const written = files.filter(({ rows }) => rows > 0);
  const lines = written.map(({ name, rows }) => `${printable(join(folder, name))}: ${counted(rows, 'row')}\n`);
  await print(lines.join(''));
  if (written.length === 0) printNote('No file was written, since no record is of a type that has a layout.');
  notePassedOver(cursor.passedOver);
  noteOlderFiles(folder, format, written);
}

async function loadWriter(format: ExportFormat): Promise<OpenWriter> {
  if (format !== 'parquet') return format === 'csv' ? openCsv : openJsonLines;
  const { parquetWriters } = await import('./parquet.js');
  return parquetWriters();
}

async function withStagedFiles<Result>(
  folder: string,
  work: (staged: StagedFiles) => Promise<Result>,
): Promise<Result> {
  let staged: StagedFiles | undefined;
  try {
    staged = new StagedFiles(folder);
    const result = await work(staged);
    await staged.commit();
    return result;
  } catch (error) {
    const code = codeOf(error);
    if (code === undefined) throw error;
    throw new CliError(
      `The export to ${folder} failed (${code}). Name a folder that you may write to, with free space.`,
    );
  } finally {
    staged?.close();
  }
}

function visitorFor(
  layout: RecordLayout,
  files: readonly TableFile[],
  open: (file: TableFile) => TableWriter,
): Visitor {
  const adders = files
    .filter(({ table }) => table.layout === layout)
    .map((file) => {
      const addRow = (cursor: RecordCursor): void => {
        file.writer ??= open(file);
        file.writer.add(cursor);
        file.rows++;
      };
      return { table: file.table, addRow };
    });
  return {
    layout,
    visit(cursor) {
      for (const { table, addRow } of adders) visitRows(table, cursor, addRow);
    },
  };
}

function notePassedOver(countsByType: Float64Array): void {
  const isData = (type: number): boolean => type !== DUMP_HEADER_TYPE && type !== DUMP_TRAILER_TYPE;
  const counts = [...countsByType.entries()].filter(([type, count]) => count > 0 && isData(type));
  if (counts.length === 0) return;
  const records = counted(
    counts.reduce((sum, [, count]) => sum + count, 0),
    'record',
  );
  const types = listed(counts.map(([type]) => type));
  printNote(`Passed over ${records}, since there is no layout for type ${types}. --module adds your own.`);
}

/** A query over the folder would mix the tables of an earlier export with those of this one. */
function noteOlderFiles(folder: string, format: ExportFormat, written: readonly TableFile[]): void {
  const isTable = (name: string): boolean => /^smf\d/.test(name) && name.endsWith(`.${format}`);
  const older = readdirSync(folder).filter((name) => isTable(name) && !written.some((file) => file.name === name));
  if (older.length > 0) printNote(`${folder} also holds ${listed(older.sort())}, from an earlier export.`);
}
