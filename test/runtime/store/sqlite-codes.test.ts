import { expect, test } from 'vitest';
import { withCodeNames } from '../../../runtime/store/sqlite-codes.js';

test.for([
  ['database is locked', 'SQLITE_BUSY'],
  ['unable to open database file: /data/database is locked', 'SQLITE_CANTOPEN'],
  ['file is not a database', 'SQLITE_NOTADB'],
  ['malformed database schema (areas)', 'SQLITE_CORRUPT'],
  ['attempt to write a readonly database', 'SQLITE_READONLY'],
  ['database or disk is full', 'SQLITE_FULL'],
  ['no such table: areas', 'ERR_SQLITE_ERROR'],
])('"%s" without a number, as Deno throws it, is %s', ([message, code]) => {
  const fail = () => {
    throw Object.assign(new Error(message), { code: 'ERR_SQLITE_ERROR' });
  };
  expect(() => withCodeNames(fail)).toThrow(expect.objectContaining({ code }));
});
