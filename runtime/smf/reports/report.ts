import type { Column } from '../query/column.js';
import type { Visitor } from '../query/cursor.js';

/** A column that the compiler holds to a property of the `Row` that programs get. */
export type ColumnOf<Row, Source> = {
  [Name in keyof Row]: Column<Source> & {
    name: Name;
    read: (source: Source) => Row[Name] | (null extends Row[Name] ? undefined : never);
  };
}[keyof Row];

/** A report gathers its rows from the records that it visits. */
export interface Report<Row> {
  visitors: Visitor[];
  /** The records that make its rows, as in `type 14 or 15`. */
  needs: string;
  columns: Column<Row>[];
  chart: Chart<Row>;
  /** The rows, and the notes on them. */
  finish(): { rows: Row[]; notes: string[] };
}

/** How a terminal shows the top rows. */
export interface Chart<Row> {
  /** What the rows are, and what ranks them: `steps`, and `CPU time`. */
  noun: string;
  rankedBy: string;
  columnNames: string[];
  /** The columns that are shown only if a row has a value other than 0. */
  rareNames?: string[];
  /** The columns that a narrow terminal does without, in the order in which they go. */
  optionalNames?: string[];
  /** The length of a row's bar. */
  size: (row: Row) => number;
  hasFailed?: (row: Row) => boolean;
}
