// What the store assumes of its driver. `.ci/other-nodes` runs this with node:sqlite too.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { resultCodeOf } from '../../../runtime/store/sqlite-codes.js';
import { loadDriver } from '../../../runtime/store/sqlite-driver.js';
import { scratch } from '../../support/scratch.js';

const driver = await loadDriver();

function codeThrownBy(call) {
  try {
    call();
  } catch (error) {
    return resultCodeOf(error);
  }
}

function open(path, options) {
  const connection = driver(path, options);
  onTestFinished(() => connection.close());
  return connection;
}

/** A file with the table `notes`, which holds the given texts. */
function notes(...texts) {
  const path = join(scratch(), 'notes.db');
  const connection = open(path);
  connection.exec('CREATE TABLE notes (number INTEGER PRIMARY KEY, text TEXT)');
  for (const text of texts) connection.prepare('INSERT INTO notes (text) VALUES (?)').run(text);
  return { path, connection };
}

test('a text with NUL is stored as plain UTF-8, which every driver reads', () => {
  const { connection } = notes('a\0b');
  expect(connection.prepare('SELECT hex(text) AS bytes FROM notes').all()).toEqual([{ bytes: '610062' }]);
});

test('the largest safe integer is read as a number', () => {
  const { connection } = notes();
  const statement = connection.prepare('INSERT INTO notes (number) VALUES (?) RETURNING number');
  expect(statement.all(Number.MAX_SAFE_INTEGER)).toEqual([{ number: Number.MAX_SAFE_INTEGER }]);
});

test('a word in double quotes is never taken for a text', () => {
  expect(codeThrownBy(() => notes().connection.prepare('SELECT "missing" FROM notes'))).toBe('SQLITE_ERROR');
});

test('SQLite itself does not wait for a lock', () => {
  expect(notes().connection.prepare('PRAGMA busy_timeout').all()).toEqual([{ timeout: 0 }]);
});

test('a locked file gives SQLITE_BUSY', () => {
  const { path, connection } = notes();
  connection.exec('BEGIN IMMEDIATE');
  expect(codeThrownBy(() => open(path).exec('BEGIN IMMEDIATE'))).toBe('SQLITE_BUSY');
});

test('a write from an outdated snapshot gives its extended code', () => {
  const { path, connection } = notes('a');
  connection.exec('PRAGMA journal_mode = WAL; BEGIN; SELECT * FROM notes');
  open(path).exec('DELETE FROM notes');
  expect(codeThrownBy(() => connection.exec('DELETE FROM notes'))).toBe('SQLITE_BUSY_SNAPSHOT');
});

test('a file that cannot grow gives SQLITE_FULL', () => {
  const { connection } = notes();
  connection.exec('PRAGMA max_page_count = 2');
  const statement = connection.prepare('INSERT INTO notes (text) VALUES (?)');
  expect(codeThrownBy(() => statement.run('x'.repeat(99_999)))).toBe('SQLITE_FULL');
});

test('a write to a read-only connection gives SQLITE_READONLY', () => {
  const connection = open(notes().path, { readOnly: true });
  expect(codeThrownBy(() => connection.exec('DELETE FROM notes'))).toBe('SQLITE_READONLY');
});

test('a missing file is not made by opening it read-only', () => {
  const path = join(scratch(), 'missing.db');
  expect(codeThrownBy(() => open(path, { readOnly: true }))).toBe('SQLITE_CANTOPEN');
  expect(existsSync(path)).toBe(false);
});

test('a statement fails once its connection is closed', () => {
  const connection = driver(notes().path);
  const statement = connection.prepare('SELECT * FROM notes');
  connection.close();
  expect(() => statement.all()).toThrow(/not open|finalized/);
});
