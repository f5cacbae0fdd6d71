import { DUMP_HEADER_TYPE } from './header.js';

const TYPES: Partial<Record<number, string>> = {
  0: 'IPL',
  2: 'Dump header',
  3: 'Dump trailer',
  4: 'Step end',
  5: 'Job end',
  6: 'Printed output',
  7: 'Data lost',
  8: 'I/O configuration',
  9: 'Device online',
  10: 'Allocation recovery',
  11: 'Device offline',
  14: 'Data set read',
  15: 'Data set written',
  17: 'Data set scratched',
  18: 'Data set renamed',
  19: 'Disk volume',
  20: 'Job start',
  21: 'Tape errors',
  22: 'Configuration',
  23: 'SMF status',
  25: 'JES3 allocation',
  26: 'Job purge',
  30: 'Address space work',
  32: 'TSO commands',
  34: 'TSO step end',
  35: 'TSO logoff',
  40: 'Dynamic allocation',
  42: 'DFSMS statistics',
  43: 'JES start',
  45: 'JES stop',
  60: 'VVDS update',
  61: 'Catalog define',
  62: 'VSAM open',
  63: 'VSAM entry defined',
  64: 'VSAM status',
  65: 'Catalog delete',
  66: 'Catalog alter',
  67: 'VSAM entry deleted',
  68: 'VSAM entry renamed',
  69: 'VSAM data space',
  70: 'RMF processors',
  71: 'RMF paging',
  72: 'RMF workload',
  73: 'RMF channels',
  74: 'RMF devices',
  75: 'RMF page data sets',
  76: 'RMF trace',
  77: 'RMF enqueues',
  78: 'RMF storage and I/O queuing',
  79: 'RMF Monitor II',
  80: 'Security event',
  81: 'RACF start',
  83: 'RACF audit',
  88: 'System logger',
  89: 'Product usage',
  90: 'System status',
  92: 'File system',
  99: 'WLM decisions',
  100: 'Db2 statistics',
  101: 'Db2 accounting',
  102: 'Db2 performance',
  110: 'CICS',
  113: 'Hardware counters',
  115: 'MQ statistics',
  116: 'MQ accounting',
  118: 'TCP/IP',
  119: 'TCP/IP',
  120: 'WebSphere',
};

/** The types of generated/records. They are listed so that a summary need not load their decoders. */
export const DECODED_TYPES: readonly number[] = [4, 5, 6, 7, 14, 15, 17, 18, 26, 30, 62, 64, 65, 115, 116];

/** The subtypes of type 2 that hold digital signatures of other records, and open no dump. */
const SIGNATURES: Partial<Record<number, string>> = {
  1: 'Signature group',
  2: 'Signature interval',
};

export function isSignature(type: number, subtype: number): boolean {
  return type === DUMP_HEADER_TYPE && SIGNATURES[subtype] !== undefined;
}

/** A short name for a common record type, or `''`. */
export function typeName(type: number, subtype = 0): string {
  if (isSignature(type, subtype)) return SIGNATURES[subtype] ?? '';
  return TYPES[type] ?? '';
}
