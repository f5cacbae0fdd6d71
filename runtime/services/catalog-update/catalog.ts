import type { Session } from '../../core/session.js';
import type { Query, Reader, Transaction, TransactionOptions } from '../../store/engine.js';
import { changeHomeRows, readHomeRows } from '../../store/home-rows.js';
import { parentOf } from './dsname.js';
import type { CatalogEntry } from './entry.js';

/** The entries of one control volume of one home. The master catalog's volume is `''`. */
export class Catalog<Access extends Reader = Reader> {
  readonly sql: Access;
  readonly #home: string;
  readonly #volume: string;

  constructor(sql: Access, home: string, volume = '') {
    this.sql = sql;
    this.#home = home;
    this.#volume = volume;
  }

  on(volume: string): Catalog<Access> {
    return new Catalog(this.sql, this.#home, volume);
  }

  async get(name: string): Promise<CatalogEntry | undefined> {
    const [row] = await this.sql.rows<EntryRow>(...this.#query('name = ?', name));
    return row && entryOf(row);
  }

  /** The entries one level below a name; for `''`, the top-level ones. */
  async children(name: string): Promise<CatalogEntry[]> {
    const rows = await this.sql.manyRows<EntryRow>(...this.#query('parent = ?', name));
    return rows.map(entryOf);
  }

  async startingWith(prefix: string): Promise<CatalogEntry[]> {
    const rows = await this.sql.manyRows<EntryRow>(...this.#query('substr(name, 1, ?) = ?', prefix.length, prefix));
    return rows.map(entryOf);
  }

  async put(this: Catalog<Transaction>, entry: CatalogEntry): Promise<void> {
    const insert =
      'INSERT INTO esy_catalog VALUES (?, ?, ?, ?, ?) ON CONFLICT (home, volume, name) DO UPDATE SET entry = excluded.entry';
    await this.sql.run(insert, this.#home, this.#volume, entry.name, parentOf(entry.name), JSON.stringify(entry));
  }

  async delete(this: Catalog<Transaction>, name: string): Promise<void> {
    await this.sql.run(
      'DELETE FROM esy_catalog WHERE home = ? AND volume = ? AND name = ?',
      this.#home,
      this.#volume,
      name,
    );
  }

  #query(...[condition, ...parameters]: Query): Query {
    const text = `SELECT entry FROM esy_catalog WHERE home = ? AND volume = ? AND ${condition}`;
    return [text, this.#home, this.#volume, ...parameters];
  }
}

interface EntryRow {
  entry: string;
}

function entryOf({ entry }: EntryRow): CatalogEntry {
  return JSON.parse(entry) as CatalogEntry;
}

export type WritableCatalog = Catalog<Transaction>;

export function readCatalog<T>(session: Session, work: (master: Catalog) => Promise<T>): Promise<T> {
  return readHomeRows(session, (sql, home) => work(new Catalog(sql, home)));
}

export function changeCatalog<T>(
  session: Session,
  work: (master: WritableCatalog) => Promise<T>,
  options?: TransactionOptions,
): Promise<T> {
  return changeHomeRows(session, 'catalog', (sql, home) => work(new Catalog(sql, home)), options);
}
