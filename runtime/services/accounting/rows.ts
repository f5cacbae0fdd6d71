// From records to the rows of ACCOUNTING. Criteria are tested on the bytes, and only the fields needed are decoded.
import { Accounting, type AccountingRow, type AccountingTypes } from '../../../generated/accounting.js';
import { lengthOf } from '../../core/format.js';
import type { Search } from '../../core/service.js';
import type { Batch } from '../../smf/batch.js';
import { MAX_RECORD } from '../../smf/cursor.js';
import { MAX_TYPE, subtypeAt, typeAt } from '../../core/records/header.js';
import { HeaderDecoder, hundredthsAt } from '../../smf/header.js';
import { OBJECTS_PER_BATCH } from '../../smf/scan.js';

type Property = keyof AccountingRow;
type Row = Partial<AccountingRow>;

/** What all rows of one search have in common. */
export type Constants = Pick<AccountingRow, 'fileId' | 'dsname' | 'direction' | 'startRba' | 'volser' | 'active'>;

/** Reads one field of the record at `at`. `segmentStart` is where the row's segment begins in the record. */
type Getter = (batch: Batch, at: number, length: number, segmentStart: number) => AccountingRow[Property];

/** A record is delivered in segments of this many bytes, a row for each. */
const SEGMENT_LENGTH = lengthOf(Accounting, 'record');

/** Those of a record's fields that criteria are tested on, cheapest first. RECORD-TYPE has a table of its own. */
export const HEADER_FIELDS = [
  'subType',
  'recordLength',
  'rba',
  'time',
  'date',
  'datx',
  'systemId',
  'jobName',
  'timx',
] as const;

/** Takes the search's criteria over, and gives the function that turns a batch of records into batches of rows. */
export function planRows(search: Search<AccountingTypes>, constants: Constants): (batch: Batch) => Generator<Row[]> {
  const decoder = new HeaderDecoder(search.session.node.codePage);
  const getters = gettersOf(decoder);
  const byType = search.take('recordType');
  const wantedTypes = Uint8Array.from({ length: MAX_TYPE + 1 }, (_, type) => Number(byType?.(type) ?? true));
  const tests = HEADER_FIELDS.flatMap((property) => {
    const test = search.take(property) as ((value: unknown) => boolean) | undefined;
    const get = getters[property];
    if (!test || !get) return [];
    return (batch: Batch, at: number, length: number) => test(get(batch, at, length, 0));
  });
  const bySegment = search.take('segmentNumber');
  const segmentStarts = Array.from({ length: Math.ceil(MAX_RECORD / SEGMENT_LENGTH) }, (_, index) => index)
    .filter((index) => bySegment?.(index + 1) ?? true)
    .map((index) => index * SEGMENT_LENGTH);
  const build = rowBuilder(search, constants, decoder, getters);
  const maxRows = Math.min(search.limit(), OBJECTS_PER_BATCH);
  search.vouch();

  /** Adds the rows of the records from `from` on until there are enough, and gives the index to go on from. */
  function collect(batch: Batch, from: number, rows: Row[]): number {
    const { view, starts, lengths, count } = batch;
    let index = from;
    for (; index < count && rows.length < maxRows; index++) {
      const at = starts[index] ?? 0;
      const length = lengths[index] ?? 0;
      if (wantedTypes[typeAt(view, at, length)] === 0) continue;
      if (tests.length > 0 && !passes(batch, at, length)) continue;
      for (const segmentStart of segmentStarts) {
        if (segmentStart >= length) break;
        rows.push(build(batch, at, length, segmentStart));
      }
    }
    return index;
  }
  const passes = (batch: Batch, at: number, length: number): boolean => tests.every((test) => test(batch, at, length));

  return function* (batch) {
    let index = 0;
    while (index < batch.count) {
      const rows: Row[] = [];
      index = collect(batch, index, rows);
      if (rows.length > 0) yield rows;
    }
  };
}

function gettersOf(decoder: HeaderDecoder): Partial<Record<Property, Getter>> {
  return {
    date: ({ view }, at) => decoder.day(view, at).yyddd,
    datx: ({ view }, at) => decoder.day(view, at).iso,
    jobName: ({ view }, at, length) => decoder.jobName(view, at, length),
    rba: ({ base }, at) => base + at,
    recordLength: (_batch, _at, length) => length,
    recordType: ({ view }, at, length) => typeAt(view, at, length),
    record: (batch, at, length, segmentStart) =>
      batch.copy(at, length, segmentStart, Math.min(length - segmentStart, SEGMENT_LENGTH)),
    segmentLength: (_batch, _at, length, segmentStart) => Math.min(length - segmentStart, SEGMENT_LENGTH),
    segmentNumber: (_batch, _at, _length, segmentStart) => segmentStart / SEGMENT_LENGTH + 1,
    subType: ({ view }, at, length) => subtypeAt(view, at, length),
    systemId: ({ view }, at) => decoder.systemId(view, at),
    time: ({ view }, at) => hhmmss(hundredthsAt(view, at)),
    timx: ({ view }, at) => decoder.timestamp(view, at, 1),
  };
}

function rowBuilder(
  search: Search<AccountingTypes>,
  constants: Constants,
  decoder: HeaderDecoder,
  getters: Partial<Record<Property, Getter>>,
): (batch: Batch, at: number, length: number, segmentStart: number) => Row {
  const { id: node, name: nodeName } = search.session.node;
  const needed = search.needed();
  // A literal is several times faster than setting the fields one by one.
  if (needed.length === Object.keys(Accounting.fields).length) {
    const { active, direction, dsname, fileId, startRba, volser } = constants;
    return (batch, at, length, segmentStart): AccountingRow => {
      const { view } = batch;
      const day = decoder.day(view, at);
      const segmentLength = Math.min(length - segmentStart, SEGMENT_LENGTH);
      return {
        errorCode: 0,
        errorText: '',
        node,
        nodeName,
        active,
        date: day.yyddd,
        datx: day.iso,
        direction,
        dsname,
        fileId,
        jobName: decoder.jobName(view, at, length),
        rba: batch.base + at,
        recordLength: length,
        recordType: typeAt(view, at, length),
        record: batch.copy(at, length, segmentStart, segmentLength),
        segmentLength,
        segmentNumber: segmentStart / SEGMENT_LENGTH + 1,
        startRba,
        subType: subtypeAt(view, at, length),
        systemId: decoder.systemId(view, at),
        time: hhmmss(hundredthsAt(view, at)),
        timx: decoder.timestamp(view, at, 1),
        totalBlocks: 0,
        usedBlocks: 0,
        volser,
      };
    };
  }
  const fixed: Row = { ...constants, errorCode: 0, errorText: '', node, nodeName, totalBlocks: 0, usedBlocks: 0 };
  const template = Object.fromEntries(needed.map((property) => [property, fixed[property]]));
  const varying = needed.flatMap((property) => (getters[property] ? [{ property, get: getters[property] }] : []));
  return (batch, at, length, segmentStart) => {
    const row = { ...template };
    for (const { property, get } of varying) row[property] = get(batch, at, length, segmentStart);
    return row;
  };
}

function hhmmss(hundredths: number): number {
  const secondsOfDay = Math.floor(hundredths / 100);
  const hours = Math.floor(secondsOfDay / 3600);
  const minutes = Math.floor(secondsOfDay / 60) % 60;
  const seconds = secondsOfDay % 60;
  return hours * 10_000 + minutes * 100 + seconds;
}
