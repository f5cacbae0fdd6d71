// A layout as tables: one with a row for each record, and one for each section with a row for each occurrence.
import { getOrInsert } from '../../core/maps.js';
import type { LayoutField, LayoutSection, RecordLayout } from '../../core/records/layout.js';
import { columnNamed, type Column } from './column.js';
import type { RecordCursor } from './cursor.js';

export type RecordColumn = Column<RecordCursor>;

export interface Table {
  /** Such as `30` or `30.excp`. */
  name: string;
  layout: RecordLayout;
  /** Absent for the table of the records themselves. */
  section?: LayoutSection;
  columns: RecordColumn[];
}

const HEADER_COLUMNS: RecordColumn[] = [
  { name: 'offset', type: 'int64', read: (cursor) => cursor.offset },
  { name: 'type', type: 'int32', read: (cursor) => cursor.type },
  { name: 'subtype', type: 'int32', read: (cursor) => cursor.record.subtype },
  { name: 'timestamp', type: 'timestamp', read: (cursor) => cursor.timestamp() },
  { name: 'systemId', type: 'text', read: (cursor) => cursor.systemId() },
  { name: 'jobName', type: 'text', read: (cursor) => cursor.jobName() },
];

const FILE_COLUMN: RecordColumn = { name: 'file', type: 'text', read: (cursor) => cursor.file };

export function tablesOf(layout: RecordLayout, hasFileColumn: boolean): Table[] {
  const first = hasFileColumn ? [...HEADER_COLUMNS, FILE_COLUMN] : HEADER_COLUMNS;
  const sectionTables = layout.sections.map((section) => ({
    name: `${layout.type}.${section.name}`,
    layout,
    section,
    columns: [...first, ...indexColumns(section), ...section.fields.map(occurrenceColumn)],
  }));
  return [{ name: String(layout.type), layout, columns: [...first, ...recordColumns(layout)] }, ...sectionTables];
}

/** The record's own fields and those of its once-only sections. A name that comes again gets its section's in front. */
function recordColumns({ fields, sections }: RecordLayout): RecordColumn[] {
  const columns = fields.map(ownColumn);
  const names = new Set(fields.map(({ name }) => name));
  for (const section of sections.filter(({ once }) => once)) {
    for (const field of section.fields) {
      const name = names.has(field.name) ? `${section.name}.${field.name}` : field.name;
      names.add(name);
      columns.push({ ...onceColumn(field, section), name });
    }
  }
  return columns;
}

/** Reads the field of a name, in the record that the cursor is at. With no name, the value is absent. */
type FieldOf<Value> = (cursor: RecordCursor, name: string | undefined) => Value | undefined;

export interface Fields {
  text: FieldOf<string>;
  number: FieldOf<number>;
}

/** Picks single fields out of a layout's generated readers, so that a report decodes no others. */
export function fieldsOf(layout: RecordLayout): Fields {
  const columns = recordColumns(layout);
  const byName = new Map<string, RecordColumn>();
  const find = (name: string): RecordColumn => columnNamed(name, columns, `Record type ${layout.type}`);
  const read: FieldOf<unknown> = (cursor, name) =>
    name === undefined ? undefined : getOrInsert(byName, name, find).read(cursor);
  return { text: read as FieldOf<string>, number: read as FieldOf<number> };
}

/** Calls `visit` for each row that the cursor's record has in a table. */
export function visitRows({ section }: Table, cursor: RecordCursor, visit: (cursor: RecordCursor) => void): void {
  if (!section) {
    visit(cursor);
    return;
  }
  const { at, length, count, spans } = cursor.extents[section.property] ?? cursor.record.absent;
  for (let index = 0; index < count; index++) {
    const span = spans?.[index];
    cursor.sectionAt = span?.at ?? at + index * length;
    cursor.sectionLength = span?.length ?? length;
    cursor.sectionIndex = index;
    cursor.holderIndex = span?.holder;
    visit(cursor);
  }
}

function indexColumns({ index, holderIndex }: LayoutSection): RecordColumn[] {
  const columns: RecordColumn[] = [];
  if (holderIndex) columns.push({ name: holderIndex, type: 'int32', read: (cursor) => cursor.holderIndex });
  if (index) columns.push({ name: index, type: 'int32', read: (cursor) => cursor.sectionIndex });
  return columns;
}

function ownColumn({ name, type, end, read }: LayoutField): RecordColumn {
  return {
    name,
    type,
    read: ({ extents, record }) => (extents.own.length >= end ? read(record, 0, extents.own.length) : undefined),
  };
}

function onceColumn({ name, type, end, read }: LayoutField, { property }: LayoutSection): RecordColumn {
  return {
    name,
    type,
    read({ extents, record }) {
      const { at, length } = extents[property] ?? record.absent;
      return length >= end ? read(record, at, length) : undefined;
    },
  };
}

function occurrenceColumn({ name, type, end, read }: LayoutField): RecordColumn {
  return {
    name,
    type,
    read: ({ record, sectionAt, sectionLength }) =>
      sectionLength >= end ? read(record, sectionAt, sectionLength) : undefined,
  };
}
