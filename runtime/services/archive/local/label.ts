// The first member of each tar file says what it holds, so a volume can be restored with no directory and no store.
import * as v from 'valibot';
import { Archive } from '../../../../generated/archive.js';
import { CatalogUpdate } from '../../../../generated/catalog-update.js';
import { DEFAULTS, type Attributes } from '../../catalog-update/attributes.js';
import { parseFullName, type FullName } from '../../catalog-update/file-name.js';
import { bind } from '../../../core/binding.js';
import { isRecord } from '../../../core/criteria.js';
import { wholeNumber } from '../../../core/setting.js';
import { newHash } from '../../../files/snapshot.js';
import { sortable } from '../save-id.js';

export const LABEL_MEMBER = 'ARCHIVE.json';

/** The format that is written. Format 1 lacks the checksum, the digests, the metadata and the mark `torn`. */
export const LABEL_FORMAT = 2;

/** The times in milliseconds that a Date can hold, either side of 1970. */
export const MAX_TIME = 8e15;

const { fields } = bind(CatalogUpdate, 'BS2000/OSD');

/** Checks a label's attributes. A volume may come from anywhere, and must not put into the catalog what no call could. */
function areAttributes(value: unknown): boolean {
  if (!isRecord(value) || !isRecord(value.passwords)) return false;
  if (!Object.values(value.passwords).every((hash) => typeof hash === 'string')) return false;
  if (typeof value.retainedUntil !== 'number' || !(Math.abs(value.retainedUntil) < MAX_TIME)) return false;
  return Object.keys(DEFAULTS).every((property) => {
    const field = fields.get(property);
    return field === undefined || field.normalize(value[property]) !== undefined;
  });
}

const objectSchema = v.object({
  shelf: v.picklist(['pubsets', 'job-variables']),
  name: v.pipe(
    v.string(),
    v.check((name) => parseFullName(name) !== undefined),
  ),
  /**
   * `entry`: only its attributes were saved. `unchanged`: an earlier version holds it (ARCHIVE's CNS). `torn`: it changed
   * or failed while it was being read, so its member is of no use.
   */
  holds: v.picklist(['data', 'entry', 'unchanged', 'torn']),
  /** The digest of its data, for `data` and `unchanged`. */
  digest: v.optional(v.string()),
  /** For `data`. The member's header has the same, but no checksum covers all of that. */
  metadata: v.optional(
    v.object({
      mode: wholeNumber(0, 0o777),
      uid: wholeNumber(0, 2 ** 32 - 1),
      gid: wholeNumber(0, 2 ** 32 - 1),
      mtime: v.number(),
    }),
  ),
  /** Absent: the defaults. */
  attributes: v.optional(v.custom<Attributes>(areAttributes)),
  /** In a directory only: the state in which it was read, for the next incremental save. */
  state: v.optional(v.string()),
});

const saveId = v.pipe(v.string(), v.regex(/^S\.\d{6}\.\d{6}$/));

const labelSchema = v.object({
  format: v.picklist([1, LABEL_FORMAT]),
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
  retainedUntil: v.pipe(v.number(), v.minValue(0), v.maxValue(MAX_TIME)),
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
  /** In a directory only, from format 2 on: the size of the tar file as it was written. */
  size?: number;
}

/** The JSON of a label. Its `checksum` is the digest of the same JSON without that key. */
export function formatLabel(label: Label): string {
  const content = { ...label, objects: label.objects.map((object) => ({ ...object, state: undefined })) };
  return JSON.stringify({ ...content, checksum: checksumOf(content) });
}

/** Gives `undefined` for what is no label, a damaged one, or one of a later format. */
export function parseLabel(text: string): Label | undefined {
  const json = v.safeParse(v.pipe(v.string(), v.parseJson()), text);
  if (!json.success || !isRecord(json.output)) return undefined;
  const { checksum, ...content } = json.output;
  const label = v.safeParse(labelSchema, content);
  if (!label.success) return undefined;
  const hasChecksum = label.output.format !== 1 || checksum !== undefined;
  return !hasChecksum || checksum === checksumOf(content) ? label.output : undefined;
}

function checksumOf(content: object): string {
  return newHash().update(JSON.stringify(content)).digest('hex');
}

export function nameIn({ name }: SavedObject): FullName {
  const file = parseFullName(name);
  if (!file) throw new Error(`A directory holds the invalid name ${name}.`);
  return file;
}

/** An object's path in the tar file, which is also its path in a home. */
export function memberOf(object: SavedObject): string {
  const { catid, user, name } = nameIn(object);
  return `${object.shelf}/${catid}/${user}/${name}`;
}

export function needsEarlierCopy({ holds }: SavedObject): boolean {
  return holds === 'unchanged' || holds === 'torn';
}

export function keyOf({ shelf, name }: Pick<SavedObject, 'shelf' | 'name'>): string {
  return shelf + name;
}

/** The parts of one save version, or all of them if no id is given. */
export function withId(parts: readonly Part[], id: string | undefined): Part[] {
  return parts.filter((part) => id === undefined || part.id === id);
}

export function oldestFirst(parts: readonly Part[]): Part[] {
  return parts.toSorted((a, b) => Number(sortable(a.written)) - Number(sortable(b.written)) || a.part - b.part);
}
