// What the store assumes of its driver. `.ci/other-nodes` runs this with node:sqlite too.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { codeName } from '../../../runtime/store/sqlite-codes.js';
import { loadDriver } from '../../../runtime/store/sqlite-driver.js';
import { scratch } from '../../support/scratch.js';

const driver = await loadDriver();
const withCode = (code) => expect.objectContaining({ code });

function open(path, options) {
  const connection = driver.open(path, options);
  onTestFinished(() => connection.close());
  return connection;
}

/** A file with the table `notes`, which holds the given texts. */
function notes(...texts) {
  const path = join(scratch(), 'notes.db');
  const connection = open(path);
  connection.exec('CREATE TABLE notes (number INTEGER PRIMARY KEY, text TEXT)');
  for (const text of texts) connection.prepare('INSERT INTO notes (text) VALUES (?)').run([text]);
  return { path, connection };
}

test.each([['a\0b'], ['\0'], ['\ufeff\0😀'], [''], [null]])('SELECT gives the text %j back unchanged', (text) => {
  const { connection } = notes(text);
  expect(connection.prepare('SELECT * FROM notes WHERE number = ?').all([1])).toEqual([{ number: 1, text }]);
});

test('a text with NUL is stored as plain UTF-8, which every driver reads', () => {
  const { connection } = notes('a\0b');
  expect(connection.prepare('SELECT hex(text) AS bytes FROM notes').all([])).toEqual([{ bytes: '610062' }]);
});

test('RETURNING gives texts with NUL whole, under their names', () => {
  const { connection } = notes('a\0b');
  const statement = connection.prepare('DELETE FROM notes RETURNING text, text AS "oldText", max(number, ?) AS most');
  expect(statement.all([7])).toEqual([{ text: 'a\0b', oldText: 'a\0b', most: 7 }]);
});

test('rows come in the order that the query asks for', () => {
  const { connection } = notes('b', 'c\0', 'a');
  const rows = connection.prepare('SELECT text FROM notes ORDER BY text DESC').all([]);
  expect(rows.map(({ text }) => text)).toEqual(['c\0', 'b', 'a']);
});

test('the largest safe integer is read as a number', () => {
  const { connection } = notes();
  const statement = connection.prepare('INSERT INTO notes (number) VALUES (?) RETURNING number');
  expect(statement.all([Number.MAX_SAFE_INTEGER])).toEqual([{ number: Number.MAX_SAFE_INTEGER }]);
});

test('a word in double quotes is never taken for a text', () => {
  expect(() => notes().connection.prepare('SELECT "missing" FROM notes')).toThrow(withCode('SQLITE_ERROR'));
});

test('SQLite itself does not wait for a lock', () => {
  expect(notes().connection.prepare('PRAGMA busy_timeout').all([])).toEqual([{ timeout: 0 }]);
});

test('a locked file gives SQLITE_BUSY', () => {
  const { path, connection } = notes();
  connection.exec('BEGIN IMMEDIATE');
  expect(() => open(path).exec('BEGIN IMMEDIATE')).toThrow(withCode('SQLITE_BUSY'));
});

test('a write from an outdated snapshot gives its extended code', () => {
  const { path, connection } = notes('a');
  connection.exec('PRAGMA journal_mode = WAL; BEGIN; SELECT * FROM notes');
  open(path).exec('DELETE FROM notes');
  expect(() => connection.exec('DELETE FROM notes')).toThrow(withCode('SQLITE_BUSY_SNAPSHOT'));
});

test('a file that cannot grow gives SQLITE_FULL', () => {
  const { connection } = notes();
  connection.exec('PRAGMA max_page_count = 2');
  const statement = connection.prepare('INSERT INTO notes (text) VALUES (?)');
  expect(() => statement.run(['x'.repeat(99_999)])).toThrow(withCode('SQLITE_FULL'));
});

test('a write to a read-only connection gives SQLITE_READONLY', () => {
  const connection = open(notes().path, { readOnly: true });
  expect(() => connection.exec('DELETE FROM notes')).toThrow(withCode('SQLITE_READONLY'));
});

test('a missing file is not made by opening it read-only', () => {
  const path = join(scratch(), 'missing.db');
  expect(() => open(path, { readOnly: true })).toThrow(withCode('SQLITE_CANTOPEN'));
  expect(existsSync(path)).toBe(false);
});

test('a statement fails once its connection is closed', () => {
  const { connection } = notes();
  const statement = connection.prepare('SELECT * FROM notes');
  connection.close();
  expect(() => statement.all([])).toThrow(/not open|finalized/);
});

test('a connection may be closed twice', () => {
  const { connection } = notes();
  connection.close();
  expect(() => connection.close()).not.toThrow();
});

test.each([
  [15, 'SQLITE_PROTOCOL'],
  [26, 'SQLITE_NOTADB'],
  [778, 'SQLITE_IOERR_WRITE'],
  [1544, 'SQLITE_READONLY_DIRECTORY'],
  [4874, 'SQLITE_IOERR_SHMSIZE'],
  [8458, 'SQLITE_IOERR'],
  [99, 'SQLITE_99'],
])('the result code %i is named %s', (code, name) => {
  expect(codeName(code)).toBe(name);
});
