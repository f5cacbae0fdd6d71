import type { RecordLayout } from '../../core/records/layout.js';
import { columnNamed } from '../query/column.js';
import type { RecordCursor } from '../query/cursor.js';
import { recordColumns } from '../query/tables.js';

export type FieldOf<Value> = (cursor: RecordCursor) => Value | undefined;

/** Picks single fields out of a layout's generated readers, so that a report decodes no others. */
export function fieldsOf(layout: RecordLayout): {
  text: (name: string) => FieldOf<string>;
  number: (name: string) => FieldOf<number>;
} {
  const columns = recordColumns(layout);
  const readerOf = (name: string): unknown => columnNamed(name, columns, `Record type ${layout.type}`).read;
  return {
    text: (name) => readerOf(name) as FieldOf<string>,
    number: (name) => readerOf(name) as FieldOf<number>,
  };
}
