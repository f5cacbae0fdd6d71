// The first member of each tar file says what it holds, so a volume can be restored with no directory and no store.
import * as v from 'valibot';
import { Archive } from '../../../generated/archive.js';
import { CatalogUpdate } from '../../../generated/catalog-update.js';
import { DEFAULTS, type Attributes } from '../../catalog/attributes.js';
import { parseFullName, type FullName } from '../../catalog/file-name.js';
import { bind } from '../../core/binding.js';
import { isRecord } from '../../core/criteria.js';
import { sortable } from '../save-id.js';

export const LABEL_MEMBER = 'ARCHIVE.json';

const { fields } = bind(CatalogUpdate, 'BS2000/OSD');

/** A volume may come from anywhere, and what it says must not put into the catalog what no call could. */
function areAttributes(value: unknown): boolean {
  if (
    !isRecord(value) ||
    !isRecord(value.passwords) ||
    !Object.values(value.passwords).every((hash) => typeof hash === 'string')
  )
    return false;
  const isTime = typeof value.retainedUntil === 'number' && Math.abs(value.retainedUntil) < 8e15;
  return (
    isTime &&
    Object.keys(DEFAULTS).every(
      (property) => !fields.has(property) || fields.get(property)?.fit(value[property]) !== undefined,
    )
  );
}

const objectSchema = v.object({
  shelf: v.picklist(['pubsets', 'job-variables']),
  name: v.pipe(
    v.string(),
    v.check((name) => parseFullName(name) !== undefined),
  ),
  /** `entry`: only its attributes were saved. `unchanged`: an earlier version holds it (ARCHIVE's CNS). */
  holds: v.picklist(['data', 'entry', 'unchanged']),
  /** Absent: the defaults. */
  attributes: v.optional(v.custom<Attributes>(areAttributes)),
  /** In a directory only: the state in which it was read, for the next incremental save. */
  state: v.optional(v.string()),
});

const saveId = v.pipe(v.string(), v.regex(/^S\.\d{6}\.\d{6}$/));

export const labelSchema = v.object({
  format: v.literal(1),
  id: saveId,
  /** CONTINUE adds a part to a save version. */
  part: v.pipe(v.number(), v.integer()),
  /** When this part was written, in the form of an id. Other versions may have come between it and the first. */
  written: saveId,
  kind: v.picklist(['SAVE', 'EXPORT']),
  owner: v.string(),
  shared: v.boolean(),
  backupClass: v.picklist(bind(Archive, 'BS2000/OSD').fields.get('backupType')?.values ?? []),
  /** In milliseconds since 1970. */
  retainedUntil: v.pipe(v.number(), v.minValue(0), v.maxValue(8e15)),
  /** A salted hash. */
  password: v.optional(v.string()),
  objects: v.array(objectSchema),
});

export type Label = v.InferOutput<typeof labelSchema>;
export type SavedObject = Label['objects'][number];

/** A tar file on a volume. */
export interface Part extends Label {
  volume: string;
  file: string;
}

export function nameIn({ name }: SavedObject): FullName {
  const file = parseFullName(name);
  if (!file) throw new Error(`A directory holds the invalid name ${name}.`);
  return file;
}

/** Its path in the tar file, which is also its path in a home. */
export function memberOf(object: SavedObject): string {
  const { catid, user, name } = nameIn(object);
  return `${object.shelf}/${catid}/${user}/${name}`;
}

export function keyOf({ shelf, name }: Pick<SavedObject, 'shelf' | 'name'>): string {
  return shelf + name;
}

export function oldestFirst(parts: readonly Part[]): Part[] {
  return parts.toSorted((a, b) => Number(sortable(a.written)) - Number(sortable(b.written)) || a.part - b.part);
}
