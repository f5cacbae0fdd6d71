// Writes a file for each table that has rows.
import { readdirSync } from 'node:fs';
import type { CodePage } from '../../core/ebcdic.js';
import type { RecordLayout } from '../../core/records/layout.js';
import { codeOf, counted, listed } from '../../core/wording.js';
import type { Dump } from '../dump.js';
import { RecordCursor, type Visitor } from '../query/cursor.js';
import { ResourceError } from '../query/errors.js';
import { tablesOf, visitRows, type Table } from '../query/tables.js';
import { HeaderOnlyRecords } from './header-only.js';
import { StagedFiles } from './staged-files.js';
import { textWriters, type TableWriter } from './text.js';

interface ExportOptions {
  folder: string;
  format: 'parquet' | 'csv' | 'jsonl';
  codePage: CodePage;
  /** Removes the unfinished files at once, for a process that is about to end. */
  ending: AbortSignal;
  /** Also gets the records that tell of lost ones, and has a note on them. */
  losses: Visitor & { describe: () => string[] };
}

/** The file of one table. It is made when the table's first row comes. */
interface TableFile {
  table: Table;
  name: string;
  rows: number;
  writer?: TableWriter;
}

export async function exportTables(
  layouts: readonly RecordLayout[],
  dumps: readonly Dump[],
  { folder, format, codePage, ending, losses }: ExportOptions,
): Promise<{ written: TableFile[]; notes: string[] }> {
  const openWriter = format === 'parquet' ? (await import('./parquet.js')).parquetWriters() : textWriters(format);
  // Parquet files of several exports are read together, so their schema must not depend on the number of dumps.
  const hasFileColumn = format === 'parquet' || dumps.length > 1;
  // The fields of a once-only section are in its type's table.
  const tables = layouts.flatMap((layout) => tablesOf(layout, hasFileColumn)).filter(({ section }) => !section?.once);
  const files = tables.map((table): TableFile => ({
    table,
    name: `smf${table.name.replace('.', '-')}.${format}`,
    rows: 0,
  }));

  const staged = new StagedFiles(folder);
  const addRow = (cursor: RecordCursor, file: TableFile): void => {
    file.writer ??= openWriter(file.table.columns, staged.create(file.name));
    file.writer.add(cursor);
    file.rows++;
  };
  const headerOnly = new HeaderOnlyRecords();
  const visitors = layouts.map((layout): Visitor => {
    const watcher = layout.type === losses.layout.type ? losses : headerOnly.visitorFor(layout);
    const ofLayout = files.filter(({ table }) => table.layout === layout);
    const visit = (cursor: RecordCursor): void => {
      watcher.visit(cursor);
      for (const file of ofLayout) visitRows(file.table, cursor, () => addRow(cursor, file));
    };
    return { layout, visit };
  });
  const cursor = new RecordCursor(visitors, codePage);
  ending.addEventListener('abort', () => staged.close());
  try {
    staged.makeFolder();
    await cursor.walk(dumps, () => true);
    for (const { writer } of files) writer?.end();
    await staged.commit();
  } catch (error) {
    const code = codeOf(error);
    if (code === undefined) throw error;
    const remedy = 'Name a folder that you may write to, with free space.';
    throw new ResourceError(`The export to ${folder} failed (${code}). ${remedy}`);
  } finally {
    staged.close();
  }

  const written = files.filter(({ rows }) => rows > 0);
  const notes = [
    ...notePassedOver(cursor, layouts),
    ...headerOnly.describe(),
    ...losses.describe(),
    ...noteOlderFiles(folder, format, written),
  ];
  if (written.length === 0) notes.unshift('No file was written, since no record is of a type that has a layout.');
  return { written, notes };
}

function notePassedOver(cursor: RecordCursor, layouts: readonly RecordLayout[]): string[] {
  const counts = [...cursor.countsByType()].filter(([type]) => !layouts.some((layout) => layout.type === type));
  if (counts.length === 0) return [];
  const records = counts.reduce((sum, [, count]) => sum + count, 0);
  const types = listed(counts.map(([type]) => type));
  return [
    `Passed over ${counted(records, 'record')}, since there is no layout for type ${types}. --module adds your own.`,
  ];
}

/** A query over the folder would mix the tables of an earlier export with those of this one. */
function noteOlderFiles(folder: string, format: string, written: readonly TableFile[]): string[] {
  const isTable = (name: string): boolean => /^smf\d/.test(name) && name.endsWith(`.${format}`);
  const older = readdirSync(folder).filter((name) => isTable(name) && !written.some((file) => file.name === name));
  return older.length > 0 ? [`${folder} also holds ${listed(older.sort())}, from an earlier export.`] : [];
}
