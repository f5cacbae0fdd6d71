// Reads the catalog. The manual's views for that are not among the seven.
import { Fault } from '../../core/error.js';
import type { Session } from '../../core/session.js';
import { statOf } from '../../files/home.js';
import { RANKS, readAttributes, withoutSecrets, type AttributeTable, type FileAttributes } from './attributes.js';
import { readCatalog } from './catalog.js';
import { capitals } from './dsname.js';
import type { CatalogEntry } from './entry.js';
import {
  fullText,
  groupOf,
  isPartial,
  parseFileName,
  parseFullName,
  splitGeneration,
  type FullName,
} from './file-name.js';
import { completed, filesOf, generationsOf, mayList, pathOf, resolveFile } from './pubset.js';
import { resolve } from './resolve.js';

/** An entry of the BS2000 catalog: a file, or a file generation group. */
export interface FileEntry extends FileAttributes {
  kind: 'file' | 'group';
  /** In full: `:A:$USER.NAME`. */
  name: string;
  /** In bytes; 0 for a group. */
  size: number;
  /** When its retention period ends, in ISO form, or `''` if it has none. */
  retainedUntil: string;
  /** Which passwords are set. */
  passwords: ('execution' | 'read' | 'write')[];
  /** For a group: the numbers of its generations, oldest first. */
  generations: number[];
}

export async function lookup(session: Session, name: string): Promise<CatalogEntry | FileEntry | undefined> {
  if (session.node.os !== 'BS2000/OSD')
    return readCatalog(session, async (master) => (await resolve(master, name)).entry);
  const parsed = parseFileName(name);
  if (isPartial(parsed)) return undefined;
  return readAttributes(session, async (table) => fileEntry(session, table, await resolveFile(session, table, parsed)));
}

export async function list(session: Session, prefix: string): Promise<(CatalogEntry | FileEntry)[]> {
  const entries = await (session.node.os === 'BS2000/OSD' ? listFiles : listEntries)(session, capitals(prefix));
  return entries.sort((a, b) => (a.name < b.name ? -1 : 1));
}

function listEntries(session: Session, prefix: string): Promise<CatalogEntry[]> {
  return readCatalog(session, async (master) => {
    const [first = '', ...others] = prefix.split('.');
    const alias = others.length > 0 ? await master.get(first) : undefined;
    const start = alias?.kind === 'alias' ? [alias.index, ...others].join('.') : prefix;
    let entries = await master.startingWith(start);
    for (const top of await master.children('')) {
      if (top.kind !== 'cvol') continue;
      entries = entries.concat(
        (await master.on(top.volume).startingWith(start)).filter(({ name }) => name.startsWith(`${top.name}.`)),
      );
    }
    return entries;
  });
}

function listFiles(session: Session, prefix: string): Promise<FileEntry[]> {
  const [, owner = '', start = ''] = /^((?::[^:]*:)?(?:\$[^.]*\.)?)(.*)$/s.exec(prefix) ?? [];
  const folder = completed(session, parseFileName(`${owner}X`));
  return readAttributes(session, async (table) => {
    // A group has no file of its own. It is known by its generations, or by its row.
    const names = new Set(await table.names(fullText({ ...folder, name: '' })));
    for (const file of filesOf(session, folder)) {
      names.add(fullText(file));
      names.add(fullText(groupOf(file)));
    }

    const entries: FileEntry[] = [];
    for (const name of names) {
      const file = parseFullName(name);
      if (!file?.name.startsWith(start)) continue;
      const entry = await fileEntry(session, table, file).catch(ignoreSymbolicLink);
      if (entry) entries.push(entry);
    }
    return entries;
  });
}

/** A link is refused when it is named, and has no place in a listing. */
function ignoreSymbolicLink(error: unknown): undefined {
  if (!(error instanceof Fault) || error.code !== 530) throw error;
}

/** The entry of a file or group, if the caller may see it. */
async function fileEntry(session: Session, table: AttributeTable, file: FullName): Promise<FileEntry | undefined> {
  const attributes = await table.get(file);
  const stats = statOf(pathOf(session, file));
  const mayBeGroup = splitGeneration(file.name).number === undefined && (attributes.fggGenerations > 0 || !stats);
  const generations = mayBeGroup ? generationsOf(session, file) : [];
  const isGroup = mayBeGroup && (attributes.fggGenerations > 0 || generations.length > 0);
  const exists = isGroup || stats?.isFile() === true;
  if (!exists || !mayList(session, file, attributes)) return undefined;
  return {
    kind: isGroup ? 'group' : 'file',
    name: fullText(file),
    size: Number(stats?.size ?? 0),
    ...withoutSecrets(attributes),
    retainedUntil: attributes.retainedUntil > 0 ? new Date(attributes.retainedUntil).toISOString() : '',
    passwords: RANKS.filter((rank) => attributes.passwords[rank] !== undefined),
    generations,
  };
}
