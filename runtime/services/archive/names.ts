// Reads the lists of names in FILE-ARRAY and the fields like it. Nothing but a valid name gets through to a statement.
import { capitals } from '../catalog-update/dsname.js';
import { isPartial, parseFileName } from '../catalog-update/file-name.js';
import { Fault, INVALID_OPERAND } from '../../core/error.js';
import type { NameItem } from './plan.js';

export interface NameRules {
  field: string;
  /** 565 for files, 756 for job variables. */
  code: number;
  /** PAR-CATID is YES. */
  catids: boolean;
  /** The list may hold RENAME=. */
  renames: boolean;
}

/** The field that holds the names of each kind of selection, and its code for a wrong name. */
export const NAME_FIELDS = {
  FILES: { field: 'FILE-ARRAY', code: 565 },
  JOBVAR: { field: 'JOB-VARIABLE-ARRAY', code: 756 },
};

/** An entry is a name, or `THRU=name` or `RENAME=name`, which belong to the name before them. */
export function parseItems(entries: readonly string[], rules: NameRules): NameItem[] {
  const items: NameItem[] = [];
  for (const entry of entries) {
    const [, keyword, name = ''] = /^(?:(THRU|RENAME)=)?(.*)$/s.exec(capitals(entry)) ?? [];
    // A restore may rename to another catalog id even without CATID=YES.
    checkName(name, { ...rules, catids: rules.catids || keyword === 'RENAME' });
    if (keyword === undefined) {
      items.push({ name });
      continue;
    }
    const last = items.at(-1);
    if (!last || last.thru !== undefined || last.rename !== undefined)
      throw new Fault(INVALID_OPERAND, `${keyword}=${name} in ${rules.field} needs a name of its own before it.`);
    if (keyword === 'THRU') last.thru = name;
    else last.rename = checkedRename(last.name, name, rules);
  }
  return items;
}

function checkedRename(from: string, to: string, { field, renames }: NameRules): string {
  if (!renames) throw new Fault(INVALID_OPERAND, `${field} takes no RENAME= here. Leave it out.`);
  if (isPartial(parseFileName(from)) === isPartial(parseFileName(to))) return to;
  throw new Fault(INVALID_OPERAND, `${from} cannot be renamed to ${to}. Either both end in a period, or neither does.`);
}

export function checkName(name: string, { field, code, catids }: Omit<NameRules, 'renames'>): void {
  const { catid, suffix } = parseFileName(name, code);
  if (catid !== undefined && !catids)
    throw new Fault(
      code,
      `${name} in ${field} has a catalog id. Set PAR-CATID=YES on the first call, or leave it out.`,
    );
  if (suffix !== undefined && code !== 565)
    throw new Fault(code, `${name} in ${field} has a generation, and a job variable has none.`);
}
