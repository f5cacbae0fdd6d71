// What the BS2000 catalog records about a file. A file with no row has the defaults.
import { CatalogUpdate, type CatalogUpdateBs2000Row as Row } from '../../../generated/catalog-update.js';
import type { Session } from '../../core/session.js';
import type { Reader, Transaction } from '../../store/engine.js';
import { changeHomeRows, readHomeRows } from '../../store/home-rows.js';
import { fullText, groupOf, type FullName } from './file-name.js';
import type { Password } from './password.js';

const SHOWN = [
  'share',
  'backupType',
  'accessType',
  'auditType',
  'retpd',
  'archiveOption',
  'destroy',
  'fggBase',
  'fggGenerations',
  'fggDisposition',
] as const;

/** The attributes that CATALOG-UPDATE sets and shows. */
export type FileAttributes = Pick<Row, (typeof SHOWN)[number]>;

/** From the weakest to the strongest. */
export const RANKS = ['execution', 'read', 'write'] as const;
export type Rank = (typeof RANKS)[number];

export interface Attributes extends FileAttributes {
  /** When the retention period ends, in milliseconds since 1970. */
  retainedUntil: number;
  /** Salted hashes. */
  passwords: Partial<Record<Rank, string>>;
}

const defaultOf = <P extends keyof Row>(property: P): Row[P] => CatalogUpdate.fields[property]?.default as Row[P];

export const DEFAULTS: Readonly<Attributes> = {
  // The page gives no default for these two.
  share: 'NO',
  accessType: 'WRITE',
  backupType: defaultOf('backupType'),
  auditType: defaultOf('auditType'),
  retpd: Number(CatalogUpdate.fields.retpd?.default),
  archiveOption: defaultOf('archiveOption'),
  destroy: defaultOf('destroy'),
  fggBase: 0,
  fggGenerations: 0,
  fggDisposition: defaultOf('fggDisposition'),
  retainedUntil: 0,
  passwords: {},
};

export const DAY = 86_400_000;

/** The rows of one home. A generation has the attributes of its group. */
export class AttributeTable<Access extends Reader = Reader> {
  readonly #sql: Access;
  readonly #home: string;

  constructor(sql: Access, home: string) {
    this.#sql = sql;
    this.#home = home;
  }

  async find(file: FullName): Promise<Attributes | undefined> {
    const query = 'SELECT attributes FROM esy_files WHERE home = ? AND name = ?';
    const [row] = await this.#sql.rows<{ attributes: string }>(query, ...this.#keyOf(file));
    return row && { ...DEFAULTS, ...(JSON.parse(row.attributes) as Partial<Attributes>) };
  }

  async get(file: FullName): Promise<Attributes> {
    return (await this.find(file)) ?? DEFAULTS;
  }

  async names(prefix: string): Promise<string[]> {
    const query = 'SELECT name FROM esy_files WHERE home = ? AND substr(name, 1, ?) = ?';
    const rows = await this.#sql.manyRows<{ name: string }>(query, this.#home, prefix.length, prefix);
    return rows.map(({ name }) => name);
  }

  async put(this: AttributeTable<Transaction>, file: FullName, attributes: Attributes | undefined): Promise<void> {
    const key = this.#keyOf(file);
    await this.#sql.run('DELETE FROM esy_files WHERE home = ? AND name = ?', ...key);
    if (attributes) await this.#sql.run('INSERT INTO esy_files VALUES (?, ?, ?)', ...key, JSON.stringify(attributes));
  }

  #keyOf(file: FullName): [home: string, name: string] {
    return [this.#home, fullText(groupOf(file))];
  }
}

export function readAttributes<T>(session: Session, work: (table: AttributeTable) => Promise<T>): Promise<T> {
  return readHomeRows(session, (sql, home) => work(new AttributeTable(sql, home)));
}

export function changeAttributes<T>(
  session: Session,
  work: (table: AttributeTable<Transaction>) => Promise<T>,
): Promise<T> {
  return changeHomeRows(session, 'files', (sql, home) => work(new AttributeTable(sql, home)));
}

/** Whether the given passwords allow an access. It needs the strongest that is set at or below its rank, or a stronger one. */
export function passwordsOpen({ passwords }: Attributes, access: Rank, given: readonly Password[]): boolean {
  const ranksUpToAccess = RANKS.slice(0, RANKS.indexOf(access) + 1);
  const needed = ranksUpToAccess.findLastIndex((rank) => passwords[rank] !== undefined);
  if (needed < 0) return true;
  const isGiven = (rank: Rank): boolean => given.some((password) => password.matches(passwords[rank] ?? ''));
  return RANKS.slice(needed).some(isGiven);
}

/** What, apart from passwords, keeps a file from being overwritten or erased. */
export function protectionOf({ accessType, retainedUntil }: Attributes): string | undefined {
  if (retainedUntil > Date.now()) return `it is retained until ${new Date(retainedUntil).toISOString().slice(0, 10)}`;
  return accessType === 'READ' ? 'it is read-only' : undefined;
}

export function withoutSecrets(attributes: Attributes): FileAttributes {
  return Object.fromEntries(SHOWN.map((property) => [property, attributes[property]])) as FileAttributes;
}
