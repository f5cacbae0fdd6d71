import * as layouts from 'esy-views/records';
import { SmfError } from 'esy-views/smf';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ebcdic, record } from '../../../support/dump-builder.js';
import { importLayouts, layoutPage } from '../../../support/layouts.js';
import { type14, type30, type4 } from '../../../support/record-builder.js';

const bytesOf = (value, length) =>
  Buffer.from(
    BigInt.asUintN(8 * length, BigInt(value))
      .toString(16)
      .padStart(2 * length, '0'),
    'hex',
  );
const asValue = (value, isBig) => (isBig ? value : Number(value));
const days = fc.date({ min: new Date('1900-01-01'), max: new Date('2155-12-31'), noInvalidDate: true });
const dayOfYear = (date) => Math.floor((date - Date.UTC(date.getUTCFullYear(), 0, 0)) / 86_400_000);
const isoOf = (date) => date.toISOString().slice(0, 10);
const withLength = (max, make) => fc.integer({ min: 1, max }).chain(make);

/** A field's format and bytes, with the value that they stand for. */
const fields = fc.oneof(
  withLength(12, (length) =>
    fc.bigInt(0n, 256n ** BigInt(length) - 1n).map((it) => ['binary', bytesOf(it, length), asValue(it, length > 6)]),
  ),
  withLength(12, (length) => {
    const limit = 256n ** BigInt(length) / 2n;
    return fc.bigInt(-limit, limit - 1n).map((it) => ['signed', bytesOf(it, length), asValue(it, length > 6)]);
  }),
  withLength(12, (length) => {
    const limit = 10n ** BigInt(2 * length - 1) - 1n;
    const packed = (it) => bytesOf(`0x${it < 0 ? -it : it}${it < 0 ? 'D' : 'C'}`, length);
    return fc.bigInt(-limit, limit).map((it) => ['packed', packed(it), asValue(it, length > 8)]);
  }),
  fc.stringMatching(/^[A-Z0-9 ]{1,60}$/).map((it) => ['EBCDIC', ebcdic(it), it.trimEnd()]),
  days.map((it) => ['packed-date', bytesOf(`0x${(it.getUTCFullYear() - 1900) * 1000 + dayOfYear(it)}F`, 4), isoOf(it)]),
  days.map((it) => ['year-day', bytesOf((it.getUTCFullYear() - 1900) * 0x10000 + dayOfYear(it), 3), isoOf(it)]),
  fc.constantFrom('packed-date', 'tod-clock').map((it) => [it, Buffer.alloc(it === 'tod-clock' ? 8 : 4), undefined]),
  fc.nat().map((it) => ['hundredths', bytesOf(it, 4), it / 100]),
  fc.nat().map((it) => ['128us', bytesOf(it, 4), (it * 128) / 1e6]),
  fc.nat().map((it) => ['microseconds', bytesOf(it, 8), it / 1e6]),
  fc.nat().map((it) => ['tod-duration', bytesOf(it * 4096, 8), it / 1e6]),
  fc.tuple(fc.nat(), fc.nat(999)).map(([milliseconds, rest]) => {
    const microseconds = BigInt(milliseconds - Date.UTC(1900, 0, 1)) * 1000n + BigInt(rest);
    const text = new Date(milliseconds).toISOString().replace('Z', `${String(rest).padStart(3, '0')}Z`);
    return ['tod-clock', bytesOf(microseconds * 4096n + 4095n, 8), text];
  }),
);

/** A section's fields, each after a gap, with how often it occurs and how many bytes are cut from its end. */
const sections = fc.record({
  rows: fc.array(fc.tuple(fc.nat(3), fields), { minLength: 1, maxLength: 12 }),
  once: fc.boolean(),
  count: fc.nat(3),
  cut: fc.oneof(fc.constant(0), fc.nat(20)),
});

function caseOf({ rows, once, count: wantedCount, cut }, type) {
  const whole = Buffer.concat(rows.flatMap(([gap, [, bytes]]) => [Buffer.alloc(gap, 0xff), bytes]));
  const section = whole.subarray(0, Math.max(whole.length - cut, 1));
  const count = once ? Math.min(wantedCount, 1) : wantedCount;
  const values = {};
  let offset = 0;
  const lines = rows.map(([gap, [format, bytes, value]], index) => {
    const start = offset + gap;
    offset = start + bytes.length;
    if (offset <= section.length && value !== undefined) values[`F${index}`] = value;
    return `${start}|${start.toString(16)}|F${index}|${bytes.length}|${format}|Text.`;
  });
  const prose = `Offset VOF\nLength VLN\nNumber VON\n${once ? 'It appears only once.' : ''}`;
  const bytes = record({ type, length: 32 + section.length * count });
  Buffer.concat([bytesOf(32, 4), bytesOf(section.length, 2), bytesOf(count, 2), ...Array(count).fill(section)]).copy(
    bytes,
    24,
  );
  const volume = once ? count > 0 && { volume: values } : { volume: Array(count).fill(values) };
  const expected = { VOF: 32, VLN: section.length, VON: count, ...volume };
  return { page: layoutPage({ title: `Record type ${type}`, prose, rows: lines }), bytes, expected, type };
}

test('a random layout decodes what was encoded by it', async () => {
  // All layouts are generated in one run, since a run costs more than a hundred records.
  const cases = fc.sample(sections, 60).map((section, index) => caseOf(section, 130 + index));
  const { exports, diagnostics } = await importLayouts(...cases.map(({ page }) => page));
  expect(diagnostics).toEqual([]);
  for (const { page, bytes, expected, type } of cases) {
    expect(exports[`Smf${type}`].decode(bytes), page).toStrictEqual(expected);
  }
});

/** Small numbers make sections that nearly fit, which is where a check can be off by one. */
const edits = fc.array(fc.tuple(fc.nat(150), fc.oneof(fc.constantFrom(0, 0, 0, 1, 2, 0x80, 0xff), fc.nat(255))), {
  size: 'large',
});
const bases = fc.oneof(
  fc.constantFrom(type30({ excp: [{}, {}] }), type4({ devices: [1, 2] }), type14()),
  fc.nat(700).map((length) => Buffer.alloc(length)),
  fc.uint8Array({ maxLength: 400, size: 'max' }),
);

// `decode` reads through a view of exactly the record's bytes, so a read out of bounds would throw a RangeError.
test.each(Object.keys(layouts))('no bytes make %s throw anything but an SmfError', (name) => {
  const layout = layouts[name];
  const outcomes = new Set();
  const property = fc.property(bases, edits, fc.nat(40), (base, changes, cut) => {
    const bytes = Uint8Array.from(base.subarray(0, Math.max(base.length - cut, 0)));
    for (const [at, byte] of changes) bytes[at] = byte;
    bytes[0] = bytes.length >> 8;
    bytes[1] = bytes.length;
    bytes[5] = layout.type;
    try {
      layout.decode(bytes);
      outcomes.add('decoded');
    } catch (error) {
      if (!(error instanceof SmfError)) throw error;
      outcomes.add('refused');
    }
  });
  fc.assert(property, { numRuns: 300 });
  expect(outcomes).toEqual(new Set(['decoded', 'refused']));
});
