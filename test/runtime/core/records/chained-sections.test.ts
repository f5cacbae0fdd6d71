// Every record here is synthetic.
import { Smf14, Smf30 } from 'esy-views/records';
import { expect, test } from 'vitest';
import { ebcdic } from '../../../support/dump-builder.js';
import { type14, type30 } from '../../../support/record-builder.js';
import { jsonRows, withDump } from '../../../support/smf-records.js';

function extended(start, ...parts) {
  const bytes = Buffer.concat([start, ...parts.map((part) => Buffer.from(part))]);
  bytes.writeUInt16BE(bytes.length);
  return bytes;
}

function withSegment({ hiperbatch = false, stepLength = 20 } = {}) {
  const classes = [0, 28, 0, 2, ...Buffer.alloc(24, 0x40)];
  const step = [0, stepLength, 0, 3, ...ebcdic('COPY    IEBGENER')];
  const bytes = extended(type14(), Buffer.alloc(hiperbatch ? 20 : 0), [0, 50], classes, step);
  bytes[43] |= hiperbatch ? 0x0c : 0x04;
  return bytes;
}

function withAccounting(count = 3) {
  const start = type30();
  const bytes = extended(start, [4], ebcdic('D123'), [0, 2], ebcdic('R7'));
  bytes.writeUInt32BE(start.length, 64);
  bytes.writeUInt16BE(9, 68);
  bytes.writeUInt16BE(count, 70);
  return bytes;
}

test.each([false, true])('type 14 has its step and program, with Hiperbatch %s', (hiperbatch) => {
  expect(Smf14.decode(withSegment({ hiperbatch })).step).toEqual({ SMF14SPN: 'COPY', SMF14PGN: 'IEBGENER' });
});

test('type 30 has its accounting fields', async () => {
  const { rows } = await jsonRows(withDump(withAccounting()), 'a', '--rows', '30.accounting');
  expect(rows.map(({ SMF30ACT }) => SMF30ACT)).toEqual(['D123', '', 'R7']);
});

test.each([
  ['datasets', Smf14, withSegment({ stepLength: 0 })],
  ['steps', Smf30, withAccounting(4)],
])('the report %s does not mind a damaged chain', async (report, layout, bytes) => {
  expect(() => layout.decode(bytes)).toThrow('cannot be decoded');
  expect((await jsonRows(withDump(bytes), 'a', '--report', report)).rows).toHaveLength(1);
});
