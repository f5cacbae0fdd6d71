import { createHash } from 'node:crypto';
import { createReadStream, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { decodeEbcdic, readSmf, SmfError } from 'esy-views/smf';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { corpus, corpusTest } from '../../support/corpus.js';
import { dump, ebcdic, record, sample, SAMPLE } from '../../support/dump-builder.js';
import { keepScratchInMemory, scratch } from '../../support/scratch.js';

async function read(source, options = {}) {
  const records = [];
  try {
    for await (const it of readSmf(source, options))
      records.push({ ...it, bytes: Buffer.from(it.bytes).toString('base64') });
    return { records, offsets: records.map(({ offset }) => offset) };
  } catch (error) {
    if (!(error instanceof SmfError)) throw error;
    return { records, offsets: records.map(({ offset }) => offset), error };
  }
}

async function* inChunks(bytes, sizes) {
  let at = 0;
  for (let turn = 0; at < bytes.length; turn++) {
    const end = at + sizes[turn % sizes.length];
    yield bytes.subarray(at, end);
    at = end;
  }
}

corpusTest.each(['TEST115', 'TEST116', 'TESTCHL', 'MVS-G0001', 'MVS-G0002'])(
  'the real dump %s gives the expected records, forwards and backwards',
  async (name) => {
    const wanted = readFileSync(corpus('smf', `${name}.expected.tsv`), 'utf8')
      .trimEnd()
      .split('\n')
      .slice(1);
    for (const backward of [false, true]) {
      const lines = [];
      for await (const { offset, type, subtype, timestamp, systemId, jobName, bytes } of readSmf(
        corpus('smf', `${name}.dat`),
        { backward },
      )) {
        lines.push(
          [
            offset,
            bytes.length,
            type,
            subtype,
            timestamp,
            systemId,
            jobName,
            createHash('sha1').update(bytes).digest('hex').slice(0, 12),
          ].join('\t'),
        );
      }
      expect(backward ? lines.reverse() : lines).toEqual(wanted);
    }
  },
);

/**
 * Gives a `read` that uses the windows and batches of the read before it again, uncleared. They take 7 MiB, and with
 * thousands of new ones the time goes into collecting garbage.
 */
function readerWithUsedWindows() {
  const allocate = Buffer.allocUnsafeSlow;
  const windows = [];
  let taken = 0;
  const spy = vi.spyOn(Buffer, 'allocUnsafeSlow');
  spy.mockImplementation((size) => (size > 2 ** 20 ? (windows[taken++] ??= allocate(size)) : allocate(size)));
  onTestFinished(() => spy.mockRestore());
  return (source, options) => {
    taken = 0;
    spy.mockClear();
    return read(source, options);
  };
}

const facts = fc
  .record({
    type: fc.constantFrom(0, 14, 30, 80, 115, 255, 1153),
    subtype: fc.constantFrom(0, 1, 231, 65535),
    length: fc.oneof({ weight: 9, arbitrary: fc.integer({ min: 68, max: 600 }) }, fc.integer({ min: 68, max: 32_756 })),
    time: fc.date({ min: new Date('1970-01-01'), max: new Date('2099-12-31'), noInvalidDate: true }),
    system: fc.stringMatching(/^[A-Z][A-Z0-9]{0,3}$/),
    jobName: fc.stringMatching(/^[A-Z0-9]{0,8}$/),
    fill: fc.nat(255),
  })
  .map((it) => ({
    ...it,
    subtype: it.type === 14 ? 0 : it.subtype,
    jobName: [14, 30, 80].includes(it.type) ? it.jobName : '',
  }));

const layout = fc.record({
  framing: fc.constantFrom('rdw', 'bdw', 'record'),
  size: fc.oneof(fc.integer({ min: 9, max: 99 }), fc.integer({ min: 100, max: 32_750 })),
  extended: fc.boolean(),
  padded: fc.boolean(),
});
const chunkSizes = fc
  .array(fc.oneof(fc.integer({ min: 1, max: 30 }), fc.integer({ min: 1, max: 9000 })), { minLength: 1, maxLength: 5 })
  .map((sizes) => [...sizes, 400]);

test('random records in every framing read back, however they are joined, packed and cut into chunks', async () => {
  keepScratchInMemory();
  const read = readerWithUsedWindows();
  const parts = fc.array(fc.tuple(fc.array(facts, { maxLength: 12 }), layout), { minLength: 1, maxLength: 3 });
  await fc.assert(
    fc.asyncProperty(parts, chunkSizes, fc.boolean(), fc.boolean(), async (dumps, sizes, gzipped, backward) => {
      let base = 0;
      const wanted = [];
      const files = dumps.map(([all, options]) => {
        const { bytes, offsets } = dump(all.map(record), options);
        for (const [index, it] of all.entries()) {
          const { type, subtype, jobName, system, time } = it;
          wanted.push({
            offset: base + offsets[index],
            type,
            subtype,
            timestamp: time.toISOString().slice(0, 22),
            systemId: system,
            jobName,
            bytes: record(it).toString('base64'),
          });
        }
        base += bytes.length;
        return gzipped ? gzipSync(bytes) : bytes;
      });
      const { records, error } = await read(inChunks(Buffer.concat(files), sizes), { backward });
      expect(error).toBeUndefined();
      expect(backward ? records.reverse() : records).toEqual(wanted);
    }),
    { numRuns: 400 },
  );
});

test('a mutated dump gives no error but our own, and the same result in any chunks', async () => {
  keepScratchInMemory();
  const read = readerWithUsedWindows();
  const mutation = fc.tuple(fc.nat(), fc.nat(40), fc.uint8Array({ maxLength: 6 }), fc.boolean());
  await fc.assert(
    fc.asyncProperty(
      fc.array(facts, { minLength: 1, maxLength: 8 }),
      layout,
      fc.array(mutation, { minLength: 1, maxLength: 4 }),
      chunkSizes,
      fc.record({ skip: fc.boolean(), backward: fc.boolean(), gzipped: fc.boolean() }),
      async (all, options, mutations, sizes, { skip, backward, gzipped }) => {
        const { bytes: whole, offsets } = dump(all.map(record), options);
        let bytes = gzipped ? gzipSync(whole) : whole;
        for (const [where, removed, inserted, atHeader] of mutations) {
          const at = atHeader && !gzipped ? offsets[where % offsets.length] + (where % 7) : where % (bytes.length + 1);
          bytes = Buffer.concat([
            bytes.subarray(0, at),
            inserted,
            bytes.subarray(at + (removed > 20 ? inserted.length : removed)),
          ]);
        }
        async function readNotingSkips(source) {
          const skips = [];
          const result = await read(source, { backward, onSkip: skip ? (it) => skips.push(it) : undefined });
          return { ...result, skips };
        }
        const atOnce = await readNotingSkips(bytes);
        const piecemeal = await readNotingSkips(inChunks(bytes, sizes));
        // How much zlib unpacks before it notices damage depends on the chunks.
        if (!gzipped) expect(piecemeal).toEqual(atOnce);
        expect(new Set(atOnce.offsets).size).toBe(atOnce.offsets.length);
        for (const { offset, length } of atOnce.skips) {
          expect(atOnce.offsets.filter((start) => start >= offset && start < offset + length)).toEqual([]);
          // Gzip data can break off between two records.
          if (gzipped) continue;
          expect(length).toBeGreaterThan(0);
          expect(offset + length).toBeLessThanOrEqual(bytes.length);
        }
      },
    ),
    { numRuns: 1500 },
  );
});

const TEN = Array.from({ length: 10 }, (_, index) => record({ jobName: `JOB${index}`, length: 200 }));
const LAYOUTS = [
  { framing: 'rdw' },
  { framing: 'rdw', size: 90 },
  { framing: 'bdw', size: 700 },
  { framing: 'record' },
];

test.each(LAYOUTS)('a dump that is cut anywhere gives its whole records, then the offset: %j', async (options) => {
  const { bytes, offsets } = dump(TEN, options);
  for (let length = offsets[2] + 1; length < offsets[5]; length += 7) {
    const { offsets: found, error } = await read(bytes.subarray(0, length));
    const whole = offsets.findLastIndex((offset) => offset <= length);
    expect(found).toEqual(offsets.slice(0, whole));
    if (length !== offsets[whole])
      expect(error).toMatchObject({
        reason: 'cut',
        offset: offsets[whole],
        message: expect.stringContaining(`offset ${offsets[whole]}`),
      });
  }
});

test.each(LAYOUTS)('damage ends the reading, or is skipped and reported: %j', async (options) => {
  const { bytes, offsets } = dump(TEN, options);
  bytes.fill(0x55, offsets[4], offsets[4] + 30);
  expect(await read(bytes)).toMatchObject({
    offsets: offsets.slice(0, 4),
    error: { reason: 'damaged', offset: offsets[4] },
  });
  expect(await read(bytes, { backward: true })).toMatchObject({
    offsets: offsets.slice(0, 4).reverse(),
    error: { offset: offsets[4] },
  });
  const skips = [];
  expect((await read(bytes, { onSkip: (skip) => skips.push(skip) })).offsets).toEqual(offsets.toSpliced(4, 1));
  expect(skips).toEqual([{ offset: offsets[4], length: offsets[5] - offsets[4], cause: expect.any(String) }]);
  expect((await read(bytes, { backward: true, onSkip: () => {} })).offsets).toEqual(offsets.toSpliced(4, 1).reverse());
  expect((await read(bytes, { start: offsets[8] })).offsets).toEqual(offsets.slice(8));
});

test('a false length is blamed on its own record, and hides no other', async () => {
  const { bytes, offsets } = dump(TEN);
  bytes.writeUInt16BE(555, offsets[3]);
  expect(await read(bytes)).toMatchObject({
    offsets: offsets.slice(0, 3),
    error: { offset: offsets[3], message: expect.stringContaining('length is false') },
  });
  expect((await read(bytes, { onSkip: () => {} })).offsets).toEqual(offsets.toSpliced(3, 1));
});

test('a record with a huge length is refused', async () => {
  const { bytes, offsets } = dump(TEN, { framing: 'record' });
  bytes.writeUInt32BE(0x7fff0000, offsets[3]);
  expect((await read(bytes)).error).toMatchObject({
    offset: offsets[3],
    message: expect.stringContaining('65535 bytes'),
  });
});

test('a record whose segments never end is refused', async () => {
  async function* endless() {
    yield dump(TEN, { size: 90 }).bytes.subarray(0, 86);
    for (;;) yield Buffer.concat([Buffer.from('04040300', 'hex'), Buffer.alloc(1024)]);
  }
  expect((await read(endless())).error).toMatchObject({ reason: 'damaged', offset: 0 });
});

test('gzip data that are cut, damaged or followed by others are reported after the good records', async () => {
  const { bytes, offsets } = dump(TEN);
  const packed = gzipSync(bytes, { level: 0 });
  expect(await read(packed.subarray(0, 1100))).toMatchObject({
    offsets: offsets.slice(0, 5),
    error: { reason: 'cut', offset: offsets[5] },
  });
  expect(await read(packed.subarray(0, -3))).toMatchObject({ offsets, error: { reason: 'cut' } });
  expect(await read(Buffer.concat([packed, bytes]))).toMatchObject({
    offsets,
    error: { message: expect.stringContaining('other data') },
  });
  expect(await read(Buffer.concat([packed, Buffer.alloc(80)]))).toEqual(await read(bytes));
  expect((await read(packed.fill(0, packed.length - 8))).error).toMatchObject({ reason: 'damaged' });
});

const bodies = TEN.map((bytes) => bytes.subarray(4));
const translated = (parts, encoding) =>
  Buffer.from(parts.map((part) => `${decodeEbcdic(part)}\r\n`).join(''), encoding);

test.each([
  ['no RDWs', Buffer.concat(bodies), /has no record lengths.*quote site rdw/],
  ['text mode', translated(bodies, 'latin1'), /text mode.*in binary/],
  ['text mode, with RDWs and in UTF-8', translated(TEN, 'utf8'), /text mode/],
  ['XMIT', Buffer.concat([Buffer.of(0x60, 0xe0), ebcdic('INMR01'), ...TEN]), /XMIT.*RECEIVE/],
  ['TERSE', Buffer.concat([Buffer.from('020100500c00', 'hex'), Buffer.alloc(900, 0x93)]), /TERSE.*Unpack/],
  ['ZIP', Buffer.from('PK\x03\x04 and so on'), /ZIP/],
  ['text', Buffer.from('Dear colleague,\n'), /not an SMF dump: it holds text/],
  ['zeros', Buffer.alloc(300_000), /not an SMF dump/],
])('a file of %s gets its own message', async (_, bytes, message) => {
  for (const onSkip of [undefined, () => {}]) {
    expect(await read(bytes, { onSkip })).toMatchObject({
      records: [],
      error: { reason: 'format', message: expect.stringMatching(message) },
    });
  }
});

test('an empty file has no records, gzipped or not', async () => {
  const folder = scratch({ empty: '', packed: gzipSync('') });
  for (const name of ['empty', 'packed'])
    expect(await read(join(folder, name), { backward: true })).toEqual({ records: [], offsets: [] });
});

test('a missing file and a folder are each reported as what they are', async () => {
  const folder = scratch();
  expect((await read(join(folder, 'none'))).error).toMatchObject({
    reason: 'unreadable',
    message: expect.stringMatching(/none cannot be read: there is no such file/),
  });
  expect((await read(folder)).error.message).toContain('it is a folder');
});

test('a forced framing is kept to', async () => {
  const { bytes, offsets } = dump(TEN, { framing: 'bdw', size: 700 });
  expect((await read(bytes, { framing: 'bdw' })).offsets).toEqual(offsets);
  expect((await read(bytes, { framing: 'rdw' })).error.message).toContain('has the framing bdw, not rdw');
});

test('a dump of several windows is read from any start, in both directions', async () => {
  const { bytes, offsets } = dump(Array(9000).fill(record({ length: 500 })), {
    framing: 'bdw',
    size: 3_000_000,
    extended: true,
  });
  const file = join(scratch({ dump: bytes }), 'dump');
  expect((await read(file, { start: offsets[5000] })).offsets).toEqual(offsets.slice(5000));
  expect((await read(file, { start: offsets[5000], backward: true })).offsets).toEqual(
    offsets.slice(0, 5001).reverse(),
  );
  for (const start of [offsets[9] + 1, bytes.length]) {
    for (const backward of [false, true])
      expect(await read(file, { start, backward })).toMatchObject({ records: [], error: { reason: 'start' } });
  }
});

test('headers are decoded with Db2 subtypes, empty sections and national characters', async () => {
  const db2 = record({ type: 100, subtype: 0x0300 });
  const noSection = record({ type: 30, jobName: 'HIDDEN' }).fill(0, 38, 40);
  const national = record({ jobName: 'A' }).fill(0x7c, 19, 20);
  const bytes = Buffer.concat([db2, noSection, national]);
  expect((await read(bytes)).records).toMatchObject([{ subtype: 3 }, { jobName: '' }, { jobName: 'A@' }]);
  expect((await read(bytes, { types: [14], codePage: '273' })).records).toMatchObject([{ jobName: 'A§' }]);
});

test.each([
  ['037', '¢ÝA'],
  ['1047', '¢[A'],
  ['500', '[ÝA'],
  ['273', 'ÄÝA'],
])('decodeEbcdic reads the same bytes in code page %s as %s', (codePage, text) => {
  expect(decodeEbcdic(Uint8Array.of(0x4a, 0xad, 0xc1), codePage)).toBe(text);
});

test.skipIf(process.platform !== 'linux')('leaving early closes the file, or ends the stream', async () => {
  const open = () => readdirSync('/proc/self/fd').length;
  const before = open();
  const packed = join(scratch({ packed: gzipSync(sample()) }), 'packed');
  for (const file of [SAMPLE, packed])
    for (const backward of [false, true]) for await (const it of readSmf(file, { backward })) if (it) break;
  expect(open()).toBe(before);
  const stream = createReadStream(SAMPLE, { highWaterMark: 100 });
  for await (const it of readSmf(stream)) if (it) break;
  expect(stream.destroyed).toBe(true);
  expect(stream.bytesRead).toBeLessThan(1000);
});

test('the sample in docs/examples is what the builder makes', () => {
  expect(readFileSync(SAMPLE).equals(sample())).toBe(true);
});

test.each([0x30, 0x8000])(
  'a length in a block that is %i too high is not taken for the end of the block',
  async (excess) => {
    const { bytes, offsets } = dump(Array(9).fill(record({ length: 200, fill: 0xc1 })), { framing: 'bdw' });
    bytes.writeUInt16BE(bytes.readUInt16BE(offsets[3]) + excess, offsets[3]);
    expect(await read(bytes)).toMatchObject({
      offsets: offsets.slice(0, 3),
      error: { reason: 'damaged', offset: offsets[3] },
    });
  },
);

test('a length that reaches past the end of the file is damage if records follow, not a cut', async () => {
  const { bytes, offsets } = dump(TEN);
  bytes.writeUInt16BE(30_000, offsets[3]);
  expect((await read(bytes)).error).toMatchObject({ reason: 'damaged', offset: offsets[3] });
});

test('skipping finds records after any amount of damage at the start', async () => {
  expect((await read(Buffer.concat([Buffer.alloc(2e6), ...TEN]), { onSkip: () => {} })).records).toHaveLength(10);
});

test('a stream that fails before it is read is reported as unreadable', async () => {
  expect((await read(createReadStream(join(scratch(), 'none')), { backward: true })).error).toMatchObject({
    reason: 'unreadable',
  });
});

test('readSmf refuses wrong options', () => {
  expect(() => readSmf(SAMPLE, { type: 14 })).toThrow('Did you mean types?');
  expect(() => readSmf(SAMPLE, { types: ['14'] })).toThrow('must be number');
});

test('options that change after the call do not change what it reads', async () => {
  const options = { backward: false };
  const records = readSmf(SAMPLE, options);
  options.backward = true;
  const offsets = [];
  for await (const { offset } of records) offsets.push(offset);
  expect(offsets.length).toBeGreaterThan(1);
  expect(offsets).toEqual((await read(SAMPLE)).offsets);
});
