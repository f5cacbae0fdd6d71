// From records to the rows of ACCOUNTING. Criteria are tested on the bytes, and only the fields needed are decoded.
import { Accounting, type AccountingRow, type AccountingTypes } from '../../../generated/accounting.js';
import { lengthOf } from '../../core/format.js';
import type { Search } from '../../core/service.js';
import type { Batch } from '../../smf/batch.js';
import { HeaderDecoder, hundredthsAt, MAX_TYPE, subtypeAt, typeAt } from '../../smf/header.js';
import { OBJECTS_A_BATCH } from '../../smf/scan.js';

type Property = keyof AccountingRow;
type Row = Partial<AccountingRow>;

/** What all rows of one search have in common. */
export type Constants = Pick<AccountingRow, 'fileId' | 'dsname' | 'direction' | 'startRba' | 'volser' | 'active'>;

/** Reads one field of the record that begins at `at`. `skip` is where the row's segment begins in the record. */
type Getter = (batch: Batch, at: number, length: number, skip: number) => AccountingRow[Property];

const SEGMENT = lengthOf(Accounting, 'record');

/** Those of a record's fields that criteria are tested on, cheapest first. RECORD-TYPE has a table of its own. */
const HEADER_FIELDS = [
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
    const [test, get] = [search.take(property) as ((value: unknown) => boolean) | undefined, getters[property]];
    return test && get ? [(batch: Batch, at: number, length: number) => test(get(batch, at, length, 0))] : [];
  });
  const bySegment = search.take('segmentNumber');
  const skips = Array.from({ length: Math.ceil(0xffff / SEGMENT) }, (_, index) => index)
    .filter((index) => bySegment?.(index + 1) ?? true)
    .map((index) => index * SEGMENT);
  const build = builderOf(search, constants, decoder, getters);
  const most = Math.min(search.limit(), OBJECTS_A_BATCH);
  search.vouch();

  /** Adds the rows of the records from `from` on until there are enough, and gives the index to go on from. */
  function collect(batch: Batch, from: number, rows: Row[]): number {
    const { view, starts, lengths, count } = batch;
    let index = from;
    for (; index < count && rows.length < most; index++) {
      const at = starts[index] ?? 0;
      const length = lengths[index] ?? 0;
      if (wantedTypes[typeAt(view, at, length)] === 0 || (tests.length > 0 && !passes(batch, at, length))) continue;
      for (const skip of skips) {
        if (skip >= length) break;
        rows.push(build(batch, at, length, skip));
      }
    }
    return index;
  }
  const passes = (batch: Batch, at: number, length: number): boolean => tests.every((test) => test(batch, at, length));

  return function* (batch) {
    for (let index = 0; index < batch.count;) {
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
    record: (batch, at, length, skip) => batch.copy(at, length, skip, Math.min(length - skip, SEGMENT)),
    segmentLength: (_batch, _at, length, skip) => Math.min(length - skip, SEGMENT),
    segmentNumber: (_batch, _at, _length, skip) => skip / SEGMENT + 1,
    subType: ({ view }, at, length) => subtypeAt(view, at, length),
    systemId: ({ view }, at) => decoder.systemId(view, at),
    time: ({ view }, at) => hhmmss(hundredthsAt(view, at)),
    timx: ({ view }, at) => decoder.timestamp(view, at, 1),
  };
}

function builderOf(
  search: Search<AccountingTypes>,
  { active, direction, dsname, fileId, startRba, volser }: Constants,
  decoder: HeaderDecoder,
  getters: Partial<Record<Property, Getter>>,
): (batch: Batch, at: number, length: number, skip: number) => Row {
  const { id: node, name: nodeName } = search.session.node;
  const needed = search.needed();
  // A literal is several times faster than setting the fields one by one.
  if (needed.length === Object.keys(Accounting.fields).length) {
    return (batch, at, length, skip): AccountingRow => {
      const { view } = batch;
      const day = decoder.day(view, at);
      const segmentLength = Math.min(length - skip, SEGMENT);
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
        record: batch.copy(at, length, skip, segmentLength),
        segmentLength,
        segmentNumber: skip / SEGMENT + 1,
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
  const fixed: Row = {
    errorCode: 0,
    errorText: '',
    node,
    nodeName,
    active,
    direction,
    dsname,
    fileId,
    startRba,
    totalBlocks: 0,
    usedBlocks: 0,
    volser,
  };
  const template = Object.fromEntries(needed.map((property) => [property, fixed[property]]));
  const varying = needed.flatMap((property) => (getters[property] ? [{ property, get: getters[property] }] : []));
  return (batch, at, length, skip) => {
    const row = { ...template };
    for (const { property, get } of varying) row[property] = get(batch, at, length, skip);
    return row;
  };
}

function hhmmss(hundredths: number): number {
  const seconds = Math.floor(hundredths / 100);
  return Math.floor(seconds / 3600) * 10_000 + (Math.floor(seconds / 60) % 60) * 100 + (seconds % 60);
}
