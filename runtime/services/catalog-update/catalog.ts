import type { Session } from '../../core/session.js';
import type { Query, Reader, Transaction, TransactionOptions } from '../../store/engine.js';
import { changeHomeRows, readHomeRows } from '../../store/home-rows.js';
import { parentOf } from './dsname.js';
import type { CatalogEntry } from './entry.js';

const OF_VOLUME = 'FROM esy_catalog WHERE home = ? AND volume = ?';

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
    const [entry] = await entriesOf(this.sql.rows(...this.#query('name = ?', name)));
    return entry;
  }

  /** The entries one level below a name; for `''`, the top-level ones. */
  children(name: string): Promise<CatalogEntry[]> {
    return entriesOf(this.sql.manyRows(...this.#query('parent = ?', name)));
  }

  startingWith(prefix: string): Promise<CatalogEntry[]> {
    return entriesOf(this.sql.manyRows(...this.#query('substr(name, 1, ?) = ?', prefix.length, prefix)));
  }

  async put(this: Catalog<Transaction>, entry: CatalogEntry): Promise<void> {
    const insert =
      'INSERT INTO esy_catalog VALUES (?, ?, ?, ?, ?) ON CONFLICT (home, volume, name) DO UPDATE SET entry = excluded.entry';
    await this.sql.run(insert, this.#home, this.#volume, entry.name, parentOf(entry.name), JSON.stringify(entry));
  }

  async delete(this: Catalog<Transaction>, name: string): Promise<void> {
    await this.sql.run(`DELETE ${OF_VOLUME} AND name = ?`, this.#home, this.#volume, name);
  }

  #query(...[condition, ...parameters]: Query): Query {
    return [`SELECT entry ${OF_VOLUME} AND ${condition}`, this.#home, this.#volume, ...parameters];
  }
}

async function entriesOf(rows: Promise<{ entry: string }[]>): Promise<CatalogEntry[]> {
  return (await rows).map(({ entry }) => JSON.parse(entry) as CatalogEntry);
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
