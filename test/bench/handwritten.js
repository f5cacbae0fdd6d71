// The baselines for decoding: type 14 and its volumes, read as a careful person would by hand.
import { decodeEbcdic } from 'esy-views/smf';

const CHARACTERS = [...decodeEbcdic(Uint8Array.from({ length: 256 }, (_, byte) => byte))];
const dates = new Map();

export function text(view, at, length) {
  let end = at + length;
  while (end > at && (view.getUint8(end - 1) === 0x40 || view.getUint8(end - 1) === 0)) end--;
  let result = '';
  for (; at < end; at++) result += CHARACTERS[view.getUint8(at)];
  return result;
}

function date(year, day) {
  if (day === 0) return undefined;
  const key = year * 1000 + day;
  if (!dates.has(key)) dates.set(key, new Date(Date.UTC(1900 + year, 0, day)).toISOString().slice(0, 10));
  return dates.get(key);
}

export function packedDate(view, at) {
  const word = view.getUint32(at);
  const digits = (shift) =>
    ((word >> (shift + 8)) & 15) * 100 + ((word >> (shift + 4)) & 15) * 10 + ((word >> shift) & 15);
  return date(digits(16), digits(4));
}

const yearDay = (view, at) => date(view.getUint8(at), view.getUint16(at + 1));

export function decodeType14(view, at) {
  const volume = [];
  const size = view.getUint8(at + 46);
  let entry = at + 244 + view.getUint8(at + 44);
  for (let left = view.getUint8(at + 45); left > 0; left--, entry += size) {
    volume.push({
      SMFUCBDV: view.getUint16(entry),
      SMFSRTEV: text(view, entry + 2, 6),
      SMFUCBTY: view.getUint32(entry + 8),
      SMF14NEX: view.getUint8(entry + 13),
      SMFEXCP: view.getUint32(entry + 16),
      SMF14NTA: view.getUint32(entry + 20),
    });
  }
  if (view.getUint16(at + 42) & 0x0004) throw new Error('The benchmark has no record with an extended segment.');
  return {
    volume,
    extension: [],
    SMF14JBN: text(view, at + 18, 8),
    SMF14RST: view.getUint32(at + 26) / 100,
    SMF14RSD: packedDate(view, at + 30),
    SMF14UID: text(view, at + 34, 8),
    SMF14RIN: view.getUint16(at + 42),
    SMF14SDC: view.getUint8(at + 44),
    SMF14NUC: view.getUint8(at + 45),
    SMF14SUC: size,
    SMF14SET: view.getUint8(at + 47),
    SMF14OPE: view.getUint32(at + 48) / 100,
    SMFTIOE5: text(view, at + 56, 8),
    JFCBDSNM: text(view, at + 68, 44),
    JFCBELNM: text(view, at + 112, 8),
    JFCBCRDT: yearDay(view, at + 148),
    JFCBXPDT: yearDay(view, at + 151),
    JFCBIND2: view.getUint8(at + 155),
    JFCDSORG: view.getUint16(at + 166),
    JFCRECFM: view.getUint8(at + 168),
    JFCBLKSI: view.getUint16(at + 170),
    JFCLRECL: view.getUint16(at + 172),
    JFCBNVOL: view.getUint8(at + 185),
    JFCBVOLS: text(view, at + 186, 30),
    SMFDCBOR: view.getUint16(at + 244),
    SMFDCBRF: view.getUint8(at + 246),
    SMFDCBMF: view.getUint16(at + 247),
    SMFDEBOP: view.getUint8(at + 253),
    SMF14NTU: view.getUint32(at + 256),
    SMF14NTR: view.getUint32(at + 260),
    SMF14OPD: view.getUint8(at + 44) >= 28 ? packedDate(view, at + 268) : undefined,
  };
}

const twoDigits = (number) => String(Math.floor(number)).padStart(2, '0');

/** The six cells that every row begins with. */
export function headerCells(view, at, offset) {
  const time = view.getUint32(at + 6);
  const clock = `${twoDigits(time / 360_000)}:${twoDigits((time / 6000) % 60)}:${twoDigits((time / 100) % 60)}`;
  const timestamp = `${packedDate(view, at + 10)}T${clock}.${twoDigits(time % 100)}`;
  return `${offset},${view.getUint8(at + 5)},0,${timestamp},${text(view, at + 14, 4)},${text(view, at + 18, 8)}`;
}

/** The record's line of CSV and those of its volumes, with no quoting. */
export function csvOfType14(view, at, offset) {
  const header = headerCells(view, at, offset);
  const it = decodeType14(view, at);
  const line =
    `${header},${it.SMF14JBN},${it.SMF14RST},${it.SMF14RSD ?? ''},${it.SMF14UID},${it.SMF14RIN},${it.SMF14SDC},` +
    `${it.SMF14NUC},${it.SMF14SUC},${it.SMF14SET},${it.SMF14OPE},${it.SMFTIOE5},${it.JFCBDSNM},${it.JFCBELNM},` +
    `${it.JFCBCRDT ?? ''},${it.JFCBXPDT ?? ''},${it.JFCBIND2},${it.JFCDSORG},${it.JFCRECFM},${it.JFCBLKSI},` +
    `${it.JFCLRECL},${it.JFCBNVOL},${it.JFCBVOLS},${it.SMFDCBOR},${it.SMFDCBRF},${it.SMFDCBMF},${it.SMFDEBOP},` +
    `${it.SMF14NTU},${it.SMF14NTR},${it.SMF14OPD ?? ''},,,,\n`;
  let volumes = '';
  for (const { SMFUCBDV, SMFSRTEV, SMFUCBTY, SMF14NEX, SMFEXCP, SMF14NTA } of it.volume) {
    volumes += `${header},${SMFUCBDV},${SMFSRTEV},${SMFUCBTY},${SMF14NEX},${SMFEXCP},${SMF14NTA}\n`;
  }
  return { line, volumes };
}
