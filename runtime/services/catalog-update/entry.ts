/** A catalogued data set. Its data lie in `volumes/<VOLSER>/<DSNAME>` on the first volume. */
export interface DatasetEntry {
  kind: 'dataset';
  name: string;
  /** `['MIGRAT']` while it is migrated. */
  volumes: string[];
  device: string;
  fileSequence: number;
  /** The CVOL that CATLG was given, if any. */
  cvol?: string;
  /** While it is migrated: the volumes that it came from. */
  migratedFrom?: string[];
}

/** A generation group. */
export interface GroupEntry {
  kind: 'group';
  name: string;
  limit: number;
  /** A full group drops all old generations, not just the oldest. */
  empty: boolean;
  /** The data of generations that roll off are deleted. */
  delete: boolean;
}

/** An entry of the OS/390 catalog. */
export type CatalogEntry =
  | DatasetEntry
  | GroupEntry
  | { kind: 'index'; name: string }
  | { kind: 'alias'; name: string; index: string }
  /** A top-level name whose entries lie on another control volume. */
  | { kind: 'cvol'; name: string; volume: string };

export const KIND_NAMES: Record<CatalogEntry['kind'], string> = {
  dataset: 'a data set',
  group: 'a generation group',
  index: 'an index',
  alias: 'an alias',
  cvol: 'a pointer to a control volume',
};
