// Builds synthetic SMF dumps. Their headers are as the format has them; their bodies are filler.
// Run as a program, it writes the sample in docs/examples.
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** What every EBCDIC code page agrees on. It shares nothing with the reader's tables. */
export function ebcdic(text) {
  const runs = [
    ['A', 0xc1, 9],
    ['J', 0xd1, 9],
    ['S', 0xe2, 8],
    ['0', 0xf0, 10],
    [' ', 0x40, 1],
  ];
  return Buffer.from(
    [...text].map((character) => {
      const distance = (first) => character.charCodeAt(0) - first.charCodeAt(0);
      const [first, code] = runs.find(([start, , count]) => distance(start) >= 0 && distance(start) < count);
      return code + distance(first);
    }),
  );
}

/** A record with its RDW. `time` is a Date, read as UTC. A `jobName` is stored for types 14, 30 and 80. */
export function record({
  type = 14,
  subtype = 0,
  length = 100,
  time = new Date('2026-01-31T12:00:00Z'),
  system = 'SYNT',
  jobName = '',
  fill = 0x40,
} = {}) {
  const bytes = Buffer.alloc(length, fill);
  const year = time.getUTCFullYear();
  const day = Math.floor((time - Date.UTC(year, 0, 0)) / 86_400_000);
  bytes.writeUInt32BE(length * 0x10000);
  bytes.writeUInt8(type > 255 ? 0x7e : subtype ? 0x5e : 0x1e, 4);
  bytes.writeUInt8(type > 255 ? 126 : type, 5);
  bytes.writeUInt32BE(Math.floor((time - Date.UTC(year, 0, day)) / 10), 6);
  bytes.writeUInt32BE(parseInt(`${(year - 1900) * 1000 + day}f`, 16), 10);
  ebcdic(system.padEnd(4)).copy(bytes, 14);
  if (subtype || type > 255) bytes.writeUInt16BE(subtype, 22);
  if (type > 255) bytes.writeUInt16BE(type, 52);
  if (type === 30) bytes.write('0000003c00080001', 32, 'hex');
  const nameAt = { 14: 18, 30: 60, 80: 54 }[type];
  if (nameAt) ebcdic(jobName.padEnd(8)).copy(bytes, nameAt);
  return bytes;
}

function word(value) {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}

/**
 * Frames records, and gives the dump with each record's offset. `size` is that of a block, or for RDWs of a segment.
 * `extended` writes 31-bit BDWs, and `padded` ends each block with a null segment.
 */
export function dump(records, { framing = 'rdw', size = 32_760, extended = false, padded = false } = {}) {
  const [parts, offsets] = [[], []];
  let [written, block, used] = [0, [], 0];
  const flush = () => {
    if (block.length === 0) return;
    if (framing === 'bdw' && padded) block.push(word(0x80000000), Buffer.alloc(3));
    const content = Buffer.concat(block);
    const head =
      framing === 'bdw' ? [word(extended ? 0x80000004 + content.length : (content.length + 4) * 0x10000)] : [];
    parts.push(...head, content);
    [written, block, used] = [written + head.length * 4 + content.length, [], 0];
  };
  for (const bytes of records) {
    for (let at = 4; at < bytes.length;) {
      if (framing !== 'bdw' || size - used < 9) flush();
      const end = framing === 'record' ? bytes.length : Math.min(bytes.length, at + Math.min(size - used - 8, 32_000));
      const kind = at === 4 ? (end === bytes.length ? 0 : 1) : end === bytes.length ? 2 : 3;
      if (at === 4) offsets.push(written + used + (framing === 'bdw' ? 4 : 0));
      block.push(
        word(framing === 'record' ? end - at : (end - at + 4) * 0x10000 + kind * 0x100),
        bytes.subarray(at, end),
      );
      [used, at] = [used + end - at + 4, end];
    }
  }
  flush();
  return { bytes: Buffer.concat(parts), offsets };
}

/** A morning of invented batch jobs on a system called SYNT. */
export function sample() {
  const at = (minutes) => new Date(Date.UTC(2026, 0, 31, 6) + minutes * 60_000);
  const jobs = Array.from({ length: 40 }, (_, index) => {
    const [jobName, start] = [`SYNTH${String(index + 1).padStart(3, '0')}`, 40 * Math.sqrt(index)];
    return [
      record({ type: 30, subtype: 1, length: 180, jobName, time: at(start) }),
      record({ type: 14, length: 120, jobName, time: at(start + 0.5) }),
      record({ type: 30, subtype: 5, length: 400, jobName, time: at(start + 1.25) }),
    ];
  });
  const [header, trailer] = [2, 3].map((type) => record({ type, length: 18, time: at(300) }));
  return dump([header, ...jobs.flat(), trailer], { framing: 'bdw', size: 4096 }).bytes;
}

export const SAMPLE = fileURLToPath(new URL('../../docs/examples/synthetic.smf', import.meta.url));

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(SAMPLE, sample());
