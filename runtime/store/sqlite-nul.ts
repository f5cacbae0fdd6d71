// Early versions of node:sqlite store a text whole, but read it only up to its first NUL. So such a text is read as bytes.
import { isBytes } from '../core/built-ins.js';
import type { Database, Statement } from './sqlite-driver.js';

type Row = Record<string, unknown>;

/** Prepares a statement in which `TEXT(column)` gives the whole text, with every driver. */
export function prepareKeepingNul(database: Database, text: string): Statement {
  const rewritten = text.replace(/\bTEXT\((\w+)\)/g, 'iif(instr($1, char(0)), CAST($1 AS BLOB), $1)');
  const statement = database.prepare(rewritten);
  if (rewritten === text) return statement;
  return {
    all: (...parameters) => (statement.all(...parameters) as Row[]).map(withBytesDecoded),
    run: (...parameters) => statement.run(...parameters),
  };
}

function withBytesDecoded(row: Row): Row {
  for (const name in row) {
    const value = row[name];
    if (isBytes(value)) row[name] = Buffer.from(value).toString();
  }
  return row;
}
