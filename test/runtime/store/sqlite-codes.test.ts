import { expect, test } from 'vitest';
import { resultCodeOf } from '../../../runtime/store/sqlite-codes.js';

test.for([
  ['database is locked', 'SQLITE_BUSY'],
  ['unable to open database file: /data/database is locked', 'SQLITE_CANTOPEN'],
  ['file is not a database', 'SQLITE_NOTADB'],
  ['malformed database schema (areas)', 'SQLITE_CORRUPT'],
  ['attempt to write a readonly database', 'SQLITE_READONLY'],
  ['database or disk is full', 'SQLITE_FULL'],
  ['no such table: areas', 'ERR_SQLITE_ERROR'],
])('"%s" without a number, as Deno throws it, is %s', ([message, code]) => {
  expect(resultCodeOf(Object.assign(new Error(message), { code: 'ERR_SQLITE_ERROR' }))).toBe(code);
});

test.each([
  [15, 'SQLITE_PROTOCOL'],
  [26, 'SQLITE_NOTADB'],
  [778, 'SQLITE_IOERR_WRITE'],
  [1544, 'SQLITE_READONLY_DIRECTORY'],
  [4874, 'SQLITE_IOERR_SHMSIZE'],
  [8458, 'SQLITE_IOERR'],
  [99, 'SQLITE_99'],
])('the result code %i is named %s', (errcode, name) => {
  expect(resultCodeOf(Object.assign(new Error(), { code: 'ERR_SQLITE_ERROR', errcode }))).toBe(name);
});
