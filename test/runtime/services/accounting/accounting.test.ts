import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { logon } from 'esy-views';
import { Accounting } from 'esy-views/views';
import { expect, test } from 'vitest';
import { corpus, corpusTest } from '../../../support/corpus.js';
import { dump, ebcdic, record } from '../../../support/dump-builder.js';
import { codeOf } from '../../../support/nodes.js';
import { scratch } from '../../../support/scratch.js';

corpusTest.each(['TEST115', 'TEST116', 'TESTCHL', 'MVS-G0001', 'MVS-G0002'])(
  'the real dump %s gives the expected rows, forwards and backwards',
  async (name) => {
    const lines = readFileSync(corpus('smf', `${name}.expected.tsv`), 'utf8')
      .trimEnd()
      .split('\n')
      .slice(1);
    const client = await logon({ datasets: { DUMP: corpus('smf', `${name}.dat`) } });
    for (const direction of ['F', 'B']) {
      const records = [];
      for await (const row of client.find(Accounting, { fileId: 'SEQ', dsname: 'DUMP', direction })) {
        if (row.segmentNumber === 1) records.push({ row, hash: createHash('sha1') });
        records.at(-1).hash.update(row.record);
      }
      const found = records.map(({ row, hash }) =>
        [
          row.rba,
          row.recordLength,
          row.recordType,
          row.subType,
          row.timx,
          row.systemId,
          row.jobName,
          hash.digest('hex').slice(0, 12),
        ].join('\t'),
      );
      expect(direction === 'B' ? found.reverse() : found).toEqual(
        lines.map((line) => line.replace(/(:\d\d\.\d)\d/, '$1')),
      );
    }
  },
);

const RECORDS = [
  record({ type: 30, subtype: 5, length: 600, jobName: 'PAYROLL', time: new Date('2024-12-31T23:59:58.99Z') }),
  record({ type: 14, length: 253, jobName: 'BILLING', system: 'SYS2' }),
  record({ type: 1153, length: 254 }),
];
const { bytes, offsets } = dump(RECORDS);
const END_MARK = Buffer.concat([Buffer.from('000e0000', 'hex'), ebcdic('SMFEOFMARK')]);

async function accounting(settings = {}) {
  const files = {
    DUMP: bytes,
    CUT: bytes.subarray(0, -1),
    TEXT: 'hello',
    'SYS1.MAN1': Buffer.concat([bytes, END_MARK, Buffer.alloc(9000, 7)]),
  };
  const folder = scratch(files);
  const datasets = Object.fromEntries([...Object.keys(files), 'GONE'].map((name) => [name, join(folder, name)]));
  const client = await logon({ datasets, ...settings });
  return (request, options = {}) =>
    client.find(Accounting, { fileId: 'SEQ', dsname: 'DUMP', ...request }, options).toArray();
}

test('a row has every field, whether all are built at once or each by itself', async () => {
  const find = await accounting();
  const [, , row] = await find({ dsname: 'dump' });
  expect(row).toEqual({
    errorCode: 0,
    errorText: '',
    node: 148,
    nodeName: 'NODE148',
    fileId: 'SEQ',
    dsname: 'DUMP',
    direction: 'F',
    startRba: 0,
    date: 24366,
    datx: '2024-12-31',
    time: 235958,
    timx: '2024-12-31T23:59:58.9',
    systemId: 'SYNT',
    jobName: 'PAYROLL',
    rba: 0,
    recordLength: 600,
    recordType: 30,
    subType: 5,
    segmentNumber: 3,
    segmentLength: 94,
    record: new Uint8Array(94).fill(0x40),
    active: '',
    totalBlocks: 0,
    usedBlocks: 0,
    volser: '',
  });
  for (const property of Object.keys(Accounting.fields))
    expect((await find({}, { select: [property] }))[2]).toStrictEqual({ [property]: row[property] });
});

test.each([
  [{}, ['0.1', '0.2', '0.3', '1.1', '2.1', '2.2']],
  [{ direction: 'B' }, ['2.1', '2.2', '1.1', '0.1', '0.2', '0.3']],
  [{ segmentNumber: 1 }, ['0.1', '1.1', '2.1']],
  [{ segmentNumber: { gt: 1 }, recordType: [30, 1153] }, ['0.2', '0.3', '2.2']],
  [{ jobName: 'BILL*' }, ['1.1']],
  [{ systemId: 'SYNT', subType: 0, segmentLength: 1 }, ['2.2']],
  [
    {
      timx: { lt: '2025-01-01T00:00:00.0' },
      datx: '2024-*',
      date: 24366,
      time: { ge: 230000 },
      recordLength: 600,
      rba: 0,
      segmentNumber: 2,
    },
    ['0.2'],
  ],
  [{ record: Uint8Array.of(0x40) }, ['2.2']],
  [{ startRba: offsets[1], segmentNumber: 1 }, ['1.1', '2.1']],
  [{ startRba: offsets[1], segmentNumber: 1, direction: 'B' }, ['1.1', '0.1']],
])('the criteria %j find the segments %j', async (request, wanted) => {
  const find = await accounting();
  const rows = await find(request, { select: ['rba', 'segmentNumber'] });
  expect(rows.map(({ rba, segmentNumber }) => `${offsets.indexOf(rba)}.${segmentNumber}`)).toEqual(wanted);
  expect(Object.keys(rows[0])).toEqual(['rba', 'segmentNumber']);
});

test.each([
  [{ fileId: undefined }, 644],
  [{ fileId: 'TAPE' }, 644],
  [{ dsname: undefined }, 641],
  [{ dsname: 'UNKNOWN' }, 641],
  [{ dsname: 'GONE' }, 641],
  [{ dsname: 'TEXT' }, 641],
  [{ dsname: 'CUT' }, 642],
  [{ fileId: 'LIST' }, 643],
  [{ fileId: 'MANX' }, 643],
  [{ startRba: 1 }, 645],
  [{ startRba: -4 }, 645],
  [{ startRba: bytes.length, direction: 'B' }, 645],
])('the request %j fails with %i', async (request, code) => {
  const find = await accounting();
  expect(await codeOf(find(request))).toBe(code);
});

test('damage arrives after the good records, with its offset', async () => {
  expect(await (await accounting())({ dsname: 'CUT', segmentNumber: 1 }, { errors: 'fields' })).toMatchObject([
    { rba: 0, errorCode: 0 },
    { rba: 600, errorCode: 0 },
    { errorCode: 642, errorText: 'Error at byte 853 while reading SMF or VSAM file.' },
  ]);
});

test('LIST gives the data sets that SMF records into', async () => {
  const find = await accounting({ smf: ['sys1.man1', 'CUT'] });
  expect(await find({ fileId: 'LIST', dsname: undefined })).toMatchObject([
    { dsname: 'SYS1.MAN1', active: 'NO', totalBlocks: 3, usedBlocks: 1, fileId: 'LIST' },
    { dsname: 'CUT', active: 'YES', totalBlocks: 1, usedBlocks: 1 },
  ]);
  expect(await find({ fileId: 'LIST', dsname: 'SYS1.*' })).toHaveLength(1);
});

test.each([
  { recordType: 30 },
  { recordType: [14, 30], subType: 5, jobName: 'PAY*', segmentNumber: 1, datx: { ge: '2020-01-01' } },
  { recordType: 30, direction: 'B', startRba: 600 },
  { dsname: '', volser: '', active: '' },
])('LIST with %j gives the files', async (request) => {
  const find = await accounting({ smf: ['sys1.man1', 'CUT'], log: () => {} });
  const list = { fileId: 'LIST', dsname: undefined, ...request };
  expect(await find(list)).toMatchObject([{ dsname: 'SYS1.MAN1' }, { dsname: 'CUT' }]);
  expect(await find({ ...list, active: 'YES' })).toMatchObject([{ dsname: 'CUT' }]);
});

test.each([{ active: 'NO' }, { volser: 'VOL001' }, { totalBlocks: 3 }, { usedBlocks: 1 }])(
  "a listing's criterion %j is refused in a search for records",
  async (request) => {
    const find = await accounting({ smf: ['DUMP'] });
    for (const fileId of ['SEQ', 'MANX']) await expect(find({ fileId, ...request })).rejects.toThrow(/750.*LIST only/);
  },
);

test('an ignored criterion is logged once, unless the manual requires it', async () => {
  const log = [];
  const find = await accounting({ smf: ['CUT'], log: (line) => log.push(line) });
  const list = { fileId: 'LIST', dsname: undefined, recordType: 30, jobName: 'PAY*', subType: 4 };
  await find(list);
  await find(list);
  expect(log).toEqual([
    'ACCOUNTING: JOB-NAME is ignored, as FILE-ID=LIST gives files, not records.',
    'ACCOUNTING: SUB-TYPE is ignored, as FILE-ID=LIST gives files, not records.',
  ]);
});

test('MANX reads up to the end mark, or up to the record that SMF is writing', async () => {
  const find = await accounting({ smf: ['sys1.man1', 'CUT'] });
  for (const direction of ['F', 'B']) {
    expect(await find({ fileId: 'MANX', dsname: 'SYS1.MAN1', segmentNumber: 1, direction })).toHaveLength(3);
    expect(await find({ fileId: 'MANX', dsname: 'CUT', segmentNumber: 1, direction })).toHaveLength(2);
  }
});

test('MANX refuses a data set that SMF does not record into', async () => {
  const find = await accounting({ smf: ['sys1.man1', 'CUT'] });
  expect(await codeOf(find({ fileId: 'MANX' }))).toBe(641);
});

test('MANX reports a cut record in a data set that is not the active one', async () => {
  const find = await accounting({ smf: ['CUT', 'DUMP'] });
  expect(await codeOf(find({ fileId: 'MANX', dsname: 'CUT' }))).toBe(642);
});
