// Every record here is synthetic.
import { expect } from 'vitest';
import { esyctl } from './commands.js';
import { type30 } from './record-builder.js';
import { scratch } from './scratch.js';

export const at = (time) => new Date(`2026-01-31T${time}Z`);
export const withDump = (...records) => scratch({ a: Buffer.concat(records) });

export async function jsonRows(cwd, ...args) {
  const { code, stdout, stderr } = await esyctl(['smf', ...args, '--format', 'json'], { cwd });
  expect(code, stderr).toBe(0);
  return { rows: JSON.parse(stdout), stderr };
}

export function overrunning() {
  const bytes = type30({ excp: [{}] });
  bytes.writeUInt16BE(900, 102);
  return bytes;
}

/** A record whose SMF30TEX is the greatest number of 8 bytes. */
export function withHugeCount() {
  const bytes = type30();
  return bytes.fill(0xff, bytes.readUInt32BE(40) + 64, bytes.readUInt32BE(40) + 72);
}
