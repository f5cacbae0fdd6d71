// The rows of one table, as `esyctl smf --rows` asks for them.
import type { RecordLayout } from '../../core/records/layout.js';
import { listed, quoted } from '../../core/wording.js';
import type { Dump } from '../dump.js';
import { selectColumns } from './column.js';
import { RecordCursor, type Query } from './cursor.js';
import { QueryError } from './errors.js';
import { tablesOf, visitRows, type RecordColumn, type Table } from './tables.js';
import { parseWhere } from './where.js';

interface RowQuery {
  columns: readonly RecordColumn[];
  /** Gives the rows to `add`, and calls `flush` after each batch of records. */
  walk: (add: (row: RecordCursor) => void, flush: () => Promise<void>) => Promise<void>;
}

export function queryRows(
  name: string,
  layouts: readonly RecordLayout[],
  dumps: readonly Dump[],
  query: Query,
): RowQuery {
  const tables = layouts.flatMap((layout) => tablesOf(layout, dumps.length > 1));
  const table = tableNamed(name, tables);
  const subject = `The table ${table.name}`;
  const columns = selectColumns(query.select, table.columns, subject);
  const isWanted = parseWhere(query.where, table.columns, subject);

  function walk(add: (row: RecordCursor) => void, flush: () => Promise<void>): Promise<void> {
    let room = query.limit ?? Infinity;
    const addRow = (cursor: RecordCursor): void => {
      if (room === 0 || !isWanted(cursor)) return;
      add(cursor);
      room--;
    };
    const visit = (cursor: RecordCursor): void => visitRows(table, cursor, addRow);
    return new RecordCursor([{ layout: table.layout, visit }], query.codePage).walk(dumps, async () => {
      await flush();
      return room > 0;
    });
  }
  return { columns, walk };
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
  throw new QueryError(`There is no table ${quoted(name)}. The tables are ${names}.${ownLayout}`);
}
