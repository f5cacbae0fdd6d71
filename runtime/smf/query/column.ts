import type { FieldType } from '../../core/records/layout.js';
import { findNamed, listed, quoted, suggestion } from '../../core/wording.js';
import { QueryError } from './errors.js';

/** A `timestamp` is a wall-clock time with no zone, and `names` is a list of texts. */
export type ColumnType = FieldType | 'timestamp' | 'names';

export type Value = number | bigint | string | readonly string[] | undefined;

/** A column works its value out only when it is asked, so a query pays only for the columns that it uses. */
export interface Column<Source> {
  name: string;
  type: ColumnType;
  read: (source: Source) => Value;
  /** For a text with several spellings: turns that of `--where` into the column's own. It throws a `QueryError`. */
  parse?: (text: string) => string;
}

/** What reading a volume's table of contents leaves in place of a data set's name: 44 bytes of X'04'. */
export const VTOC_NAME = '\u009c'.repeat(44);
export const VTOC_LABEL = '(VTOC)';

const NUMBER_TYPES: readonly ColumnType[] = ['int32', 'int64', 'uint64', 'digits', 'float', 'seconds'];

export function holdsNumbers({ type }: { type: ColumnType }): boolean {
  return NUMBER_TYPES.includes(type);
}

/** Finds a column by its name, in any letter case or dictionary spelling. `subject` is what a message calls the table. */
export function columnNamed<Source>(name: string, columns: readonly Column<Source>[], subject: string): Column<Source> {
  const column = findNamed(columns, name, (it) => it.name);
  if (column) return column;
  const names = columns.map((it) => it.name);
  const problem = `${subject} has no field ${quoted(name)}.${suggestion(name, names)}`;
  throw new QueryError(`${problem} Its fields are ${listed(names)}.`);
}

/** The columns that `--select` names, each once, or else all. */
export function selectColumns<Source>(
  names: readonly string[] | undefined,
  columns: readonly Column<Source>[],
  subject: string,
): readonly Column<Source>[] {
  return names ? [...new Set(names.map((name) => columnNamed(name, columns, subject)))] : columns;
}
