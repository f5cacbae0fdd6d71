// Every record here is synthetic, except in the tests on the real dumps.
import { readFileSync } from 'node:fs';
import { build } from 'esbuild';
import * as layouts from 'esy-views/records';
import { readSmf, SmfError } from 'esy-views/smf';
import { expect, test } from 'vitest';
import { FieldReader } from '../../../../runtime/core/records/field-reader.js';
import { corpus, corpusTest } from '../../../support/corpus.js';
import { record } from '../../../support/dump-builder.js';
import { nightlyBatch, type14, type30, type4 } from '../../../support/record-builder.js';
import { ROOT } from '../../../support/scratch.js';

const { Smf14, Smf15, Smf26, Smf30, Smf4 } = layouts;

async function all(records) {
  const found = [];
  for await (const it of records) found.push(it);
  return found;
}

/** A record whose EXCP triplet counts more entries than it has. */
function overrunning() {
  const bytes = type30({ excp: [{ ddName: 'SYSIN' }] });
  bytes.writeUInt16BE(900, 102);
  return bytes;
}

/** The rows that a decoded record has in a table such as `30` or `30.excp`. */
function rowsIn(table, decoded) {
  const [, section] = table.split('.');
  if (section) return decoded[section].map((fields) => ({ offset: decoded.offset, ...fields }));
  const onceOnly = Object.values(decoded).filter((it) => typeof it === 'object' && !Array.isArray(it));
  return [Object.assign({}, decoded, ...onceOnly)];
}

corpusTest.each(['MVS-G0001', 'MVS-G0002', 'TEST115', 'TEST116', 'TESTCHL'])(
  'all rows of %s are as expected',
  async (name) => {
    const lines = readFileSync(corpus('smf', `${name}.fields.jsonl`), 'utf8')
      .trim()
      .split('\n');
    const expected = lines.map((line) => JSON.parse(line));
    for (const table of new Set(expected.map((row) => row.table))) {
      const records = await all(readSmf(corpus('smf', `${name}.dat`)).records(layouts[`Smf${parseInt(table)}`]));
      const wanted = expected.filter((row) => row.table === table);
      // The expected times are rounded to microseconds.
      const inJson = (value = null) =>
        typeof value === 'string' || value === null ? value : Number(Number(value).toFixed(6));
      const cut = (row) =>
        Object.fromEntries(Object.keys(wanted[0]).map((key) => [key, inJson({ ...row, table }[key])]));
      expect(records.flatMap((decoded) => rowsIn(table, decoded)).map(cut)).toEqual(wanted);
    }
  },
);

test('the sample dump is what its builder writes', () => {
  expect(readFileSync(`${ROOT}/docs/examples/synthetic-jobs.smf`).equals(nightlyBatch())).toBe(true);
});

test('a once-only section is an object, and any other an array', () => {
  const bytes = type30({ program: 'SORT', cpu: { CPT: 1.23 }, excp: [{ ddName: 'IN', blocks: 7 }, { ddName: 'OUT' }] });
  expect(Smf30.decode(bytes)).toMatchObject({
    identification: { SMF30PGM: 'SORT', SMF30STD: '2026-01-31', SMF30SIT: 43_140 },
    processor: { SMF30CPT: 1.23 },
    io: { SMF30TEX: expect.any(BigInt) },
    excp: [{ SMF30DDN: 'IN', SMF30BLK: 7 }, { SMF30DDN: 'OUT' }],
  });
});

test('a triplet with an offset and a length but no count gives no section', () => {
  const decoded = Smf30.decode(type30({ continuation: true }));
  expect(decoded.SMF30COF).toBeGreaterThan(0);
  expect(decoded).not.toHaveProperty('processor');
});

test('a field that ends beyond its section is absent', () => {
  const { processor } = Smf30.decode(type30({ lengths: { processor: 11 } }));
  expect(Object.keys(processor)).toEqual(['SMF30TFL', 'SMF30CPT']);
});

test('type 4 finds its CPU time behind its devices', () => {
  expect(Smf4.decode(type4({ devices: [5, 6, 7], tcb: 2.5 }))).toMatchObject({
    device: [{ SMF4EXCP: 5 }, { SMF4EXCP: 6 }, { SMF4EXCP: 7 }],
    cpu: { SMF4SETM: 2.5 },
  });
});

test('type 14 has its date of opening only in the z/OS form', () => {
  expect(Smf14.decode(type14({ opened: new Date('2026-01-30') }))).toMatchObject({
    SMF14OPD: '2026-01-30',
    volume: [{ SMFSRTEV: 'VOL001' }],
  });
  const older = type14();
  older.write('0126030f', 268, 'hex');
  expect(Smf14.decode(older)).not.toHaveProperty('SMF14OPD');
});

test('type 26 walks its sections by their flags and lengths', () => {
  const bytes = record({ type: 26, length: 50 + 100 + 32, fill: 0 });
  bytes.write('0002a000', 46, 'hex');
  bytes.writeUInt16BE(100, 50);
  bytes.write('002000000000002a', 150, 'hex');
  const decoded = Smf26.decode(bytes);
  expect(decoded.actuals.SMF26ICD).toBe(42);
  expect(decoded).not.toHaveProperty('events');
});

test('text follows the code page', () => {
  const bytes = type14({ dsname: 'A@' });
  expect(Smf14.decode(bytes).JFCBDSNM).toBe('A@');
  expect(Smf14.decode(bytes, { codePage: '273' }).JFCBDSNM).toBe('A§');
});

test.each([
  ['another type', type4(), 'format', /type 4, not 30/],
  ['a record that is cut short', type30().subarray(0, 200), 'cut', /has 200 of its/],
  [
    'a section outside the record',
    overrunning(),
    'damaged',
    /excp section at byte \d+ \(900 × 30 bytes\) lies outside/,
  ],
])('decode refuses %s', (_, bytes, reason, message) => {
  expect(() => Smf30.decode(bytes)).toThrow(
    expect.objectContaining({ reason, message: expect.stringMatching(message) }),
  );
});

test('a second occurrence of a once-only section is reported, not dropped', () => {
  const bytes = type30();
  bytes.writeUInt16BE(2, 54);
  expect(() => Smf30.decode(bytes)).toThrow(/2 completion sections/);
});

test('records gives one type, with the header of each', async () => {
  const dump = Buffer.concat([type14(), type14({ type: 15, jobName: 'WRITER' })]);
  expect(await all(readSmf(dump).records(Smf15))).toMatchObject([
    { offset: 292, type: 15, jobName: 'WRITER', timestamp: '2026-01-31T12:00:00.00', SMF14JBN: 'WRITER' },
  ]);
});

test('records throws at a bad record with its offset, after the good ones', async () => {
  const good = type30();
  const offsets = [];
  const loop = async () => {
    for await (const { offset } of readSmf(Buffer.concat([good, overrunning(), good])).records(Smf30))
      offsets.push(offset);
  };
  const error = await loop().catch((it) => it);
  expect(error).toBeInstanceOf(SmfError);
  expect(error.offset).toBe(good.length);
  expect(offsets).toEqual([0]);
});

test('with onSkip, a bad record is reported and costs no other', async () => {
  const skips = [];
  const dump = Buffer.concat([overrunning(), type30()]);
  expect(await all(readSmf(dump, { onSkip: (skip) => skips.push(skip) }).records(Smf30))).toHaveLength(1);
  expect(skips).toEqual([{ offset: 0, length: overrunning().length, cause: expect.stringContaining('excp') }]);
});

test.each([
  ["export { Smf17 } from 'esy-views/records';", ['SMF17']],
  ["export * from 'esy-views/views';", []],
])('the bundle of %j holds the types %j', async (contents, types) => {
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: ROOT },
    bundle: true,
    write: false,
    format: 'esm',
  });
  expect([...new Set(outputFiles[0].text.match(/SMF\d+/g))]).toEqual(types);
});

test.each([
  ['123c', 123],
  ['123f', 123],
  ['123b', -123],
  ['000d', 0],
  ['0000', 0],
  ['1230', undefined],
  ['0001', undefined],
  ['1a3c', undefined],
])('the packed bytes %s give %s, in a short field and in a long one', (hex, value) => {
  const reader = new FieldReader('037');
  const { buffer } = Uint8Array.from(Buffer.from(hex.padStart(18, '0'), 'hex'));
  reader.moveTo(new DataView(buffer), 0, 9);
  expect(reader.packed(7, 2)).toBe(value);
  expect(reader.bigPacked(0, 9)).toBe(value === undefined ? undefined : BigInt(value));
});
