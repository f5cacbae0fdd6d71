// Early versions of node:sqlite store a text whole, but read it only up to its first NUL. On those, each query is rewritten
// to return such a text as bytes. What is stored stays the same for all drivers. The store has no bytes of its own.
import type { Parameter } from './engine.js';
import type { Connection, Driver, Statement } from './sqlite-connection.js';

type Row = Record<string, unknown>;

const RETURNING = /^(.*\bRETURNING\s)(.*)$/s;
const SELECT = /^\s*(?:SELECT|WITH)\b/;
const ALIASED = /^(.*)\sAS\s+("?\w+"?)$/s;

export function cutsTextAtNul(driver: Driver): boolean {
  const connection = driver.open(':memory:');
  const [row] = connection.prepare('SELECT char(0) AS text').all([]) as Row[];
  connection.close();
  return row?.text !== '\0';
}

/** Wraps a connection that cuts texts at NUL, so that it reads them whole. */
export function keepingNul(connection: Connection): Connection {
  return { ...connection, prepare: (text) => prepareKeepingNul(connection, text) };
}

function prepareKeepingNul(connection: Connection, text: string): Statement {
  const original = connection.prepare(text);
  let rewritten: Statement | undefined;
  return {
    run: (parameters) => original.run(parameters),
    all(parameters) {
      rewritten ??= connection.prepare(rewrite(connection, text, parameters));
      const rows = rewritten.all(parameters) as Row[];
      for (const row of rows) decodeBytes(row);
      return rows;
    },
  };
}

function rewrite(connection: Connection, text: string, parameters: Parameter[]): string {
  const [, change, returned] = RETURNING.exec(text) ?? [];
  if (change !== undefined && returned !== undefined) return change + splitList(returned).map(rewriteReturned).join();
  if (!SELECT.test(text)) return text;
  // SQLite keeps the order of a subquery if the outer query neither joins nor sorts.
  const names = columnNames(connection, text, parameters);
  const columns = names.map((name) => `${bytesIfNul(name)} AS ${name}`);
  return `SELECT ${columns.join()} FROM (${text})`;
}

/** Rewrites one item of a RETURNING list. The expression occurs only once in the result, as it may hold a parameter. */
function rewriteReturned(item: string): string {
  const [, expression = item, name = quote(item)] = ALIASED.exec(item) ?? [];
  return `(SELECT ${bytesIfNul('returned')} FROM (SELECT ${expression} AS returned)) AS ${name}`;
}

function bytesIfNul(column: string): string {
  return `iif(instr(${column}, char(0)), CAST(${column} AS BLOB), ${column})`;
}

/** The quoted names of a query's columns. These versions cannot list them, so they are read from one row of nulls. */
function columnNames(connection: Connection, text: string, parameters: Parameter[]): string[] {
  const probe = `SELECT query.* FROM (SELECT 1) LEFT JOIN (SELECT * FROM (${text}) LIMIT 0) AS query`;
  const [nulls = {}] = connection.prepare(probe).all(parameters) as Row[];
  return Object.keys(nulls).map(quote);
}

function quote(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

/** Splits a list at the commas that lie outside parentheses. */
function splitList(list: string): string[] {
  const items: string[] = [];
  let depth = 0;
  let start = 0;
  for (const { 0: mark, index } of list.matchAll(/[(),]/g)) {
    if (mark === '(') depth++;
    else if (mark === ')') depth--;
    else if (depth === 0) {
      items.push(list.slice(start, index).trim());
      start = index + 1;
    }
  }
  return [...items, list.slice(start).trim()];
}

function decodeBytes(row: Row): void {
  for (const name in row) {
    const value = row[name];
    if (ArrayBuffer.isView(value)) row[name] = Buffer.from(value as Uint8Array).toString();
  }
}
