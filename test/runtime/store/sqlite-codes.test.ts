import { expect, test } from 'vitest';
import { resultCodeOf } from '../../../runtime/store/sqlite-codes.js';
import { explain } from '../../../runtime/store/sqlite-errors.js';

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

test("the cause of a failure of node:sqlite has SQLite's name as its code", () => {
  const failure = (errcode) => Object.assign(new Error(), { code: 'ERR_SQLITE_ERROR', errcode });
  expect(explain(failure(26), 'state.db').cause.code).toBe('SQLITE_NOTADB');
  expect(explain(failure(13), 'state.db').cause).toMatchObject({ code: 'ENOSPC', cause: { code: 'SQLITE_FULL' } });
});
