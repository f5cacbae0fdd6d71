import type { Session } from '../core/session.js';
import type { Reader, Sql } from '../store/engine.js';
import { homeIdOf } from '../store/home.js';
import { storeOf } from '../store/store.js';
import { parentOf } from './dsname.js';
import type { CatalogEntry } from './entry.js';

/** The entries of one control volume of one home. The master catalog's volume is `''`. */
export class Catalog<Access extends Pick<Reader, 'rows'> = Pick<Reader, 'rows'>> {
  readonly #sql: Access;
  readonly #home: string;
  readonly #volume: string;

  constructor(sql: Access, home: string, volume = '') {
    [this.#sql, this.#home, this.#volume] = [sql, home, volume];
  }

  on(volume: string): Catalog<Access> {
    return new Catalog(this.#sql, this.#home, volume);
  }

  async get(name: string): Promise<CatalogEntry | undefined> {
    return (await this.#select('AND name = ?', name))[0];
  }

  /** The entries one level below a name; for `''`, the top-level ones. */
  children(name: string): Promise<CatalogEntry[]> {
    return this.#select('AND parent = ?', name);
  }

  startingWith(prefix: string): Promise<CatalogEntry[]> {
    return this.#select(`AND substr(name, 1, ?) = ?`, prefix.length, prefix);
  }

  async put(this: Catalog<Sql>, entry: CatalogEntry): Promise<void> {
    const insert =
      'INSERT INTO esy_catalog VALUES (?, ?, ?, ?, ?) ON CONFLICT (home, volume, name) DO UPDATE SET entry = excluded.entry';
    await this.#sql.run(insert, this.#home, this.#volume, entry.name, parentOf(entry.name), JSON.stringify(entry));
  }

  async delete(this: Catalog<Sql>, name: string): Promise<void> {
    await this.#sql.run(
      'DELETE FROM esy_catalog WHERE home = ? AND volume = ? AND name = ?',
      this.#home,
      this.#volume,
      name,
    );
  }

  async #select(condition: string, ...parameters: (string | number)[]): Promise<CatalogEntry[]> {
    const query = `SELECT entry FROM esy_catalog WHERE home = ? AND volume = ? ${condition}`;
    const rows = await this.#sql.rows<{ entry: string }>(query, this.#home, this.#volume, ...parameters);
    return rows.map(({ entry }) => JSON.parse(entry) as CatalogEntry);
  }
}

export type WritableCatalog = Catalog<Sql>;

export function readCatalog<T>(session: Session, work: (master: Catalog) => Promise<T>): Promise<T> {
  const home = homeIdOf(session);
  return storeOf(session).read((sql) => work(new Catalog(sql, home)));
}

export function changeCatalog<T>(session: Session, work: (master: WritableCatalog) => Promise<T>): Promise<T> {
  const home = homeIdOf(session);
  return storeOf(session).write(`catalog ${home}`, (sql) => work(new Catalog<Sql>(sql, home)));
}
