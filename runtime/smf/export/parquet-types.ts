// The Parquet type of each kind of column, and how a value is turned into what that type stores.
import type { SchemaElement } from 'hyparquet-writer';
import { getOrInsert } from '../../core/maps.js';
import { MILLISECONDS_A_DAY } from '../header.js';
import type { ColumnType, Value } from '../query/column.js';

export interface ParquetType {
  element: Omit<SchemaElement, 'name'>;
  /** Absent if the value is stored as it is. */
  convert?: (value: NonNullable<Value>) => unknown;
}

const TO_MILLISECONDS = 'YYYY-MM-DDTHH:MM:SS.fff'.length;

const TEXT: ParquetType = {
  element: { type: 'BYTE_ARRAY', converted_type: 'UTF8', logical_type: { type: 'STRING' } },
};

export const PARQUET_TYPES: Record<ColumnType, ParquetType> = {
  int32: { element: { type: 'INT32' } },
  int64: { element: { type: 'INT64' }, convert: (value) => BigInt(value as number | bigint) },
  // With the newer `logical_type` too, the library writes a file that DuckDB refuses.
  uint64: { element: { type: 'INT64', converted_type: 'UINT_64' } },
  // No integer of Parquet is longer than 8 bytes.
  digits: { ...TEXT, convert: String },
  float: { element: { type: 'DOUBLE' } },
  seconds: { element: { type: 'DOUBLE' } },
  text: TEXT,
  hex: TEXT,
  address: TEXT,
  names: TEXT,
  date: {
    element: { type: 'INT32', converted_type: 'DATE', logical_type: { type: 'DATE' } },
    convert: (value) => daysSince1970(value as string),
  },
  // A header's time is that of the system's wall clock. The older `converted_type` would declare it to be UTC.
  // It comes as milliseconds, which spares writing and parsing a text.
  timestamp: {
    element: { type: 'INT64', logical_type: { type: 'TIMESTAMP', isAdjustedToUTC: false, unit: 'MICROS' } },
    convert: (value) => BigInt((value as number) * 1000),
  },
  instant: {
    element: {
      type: 'INT64',
      converted_type: 'TIMESTAMP_MICROS',
      logical_type: { type: 'TIMESTAMP', isAdjustedToUTC: true, unit: 'MICROS' },
    },
    convert: (value) => microsecondsSince1970(value as string),
  },
};

/** Few dates occur, and there are at most some hundred thousand. */
const days = new Map<string, number>();

function daysSince1970(date: string): number {
  return getOrInsert(days, date, () => Date.parse(date) / MILLISECONDS_A_DAY);
}

function microsecondsSince1970(instant: string): bigint {
  const milliseconds = Date.parse(`${instant.slice(0, TO_MILLISECONDS)}Z`);
  return BigInt(milliseconds * 1000 + parseInt(instant.slice(TO_MILLISECONDS)));
}
