// Reads the lists of names in FILE-ARRAY and its kin. Nothing but a valid name gets through to a statement.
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
  renames: boolean;
}

export function parseItems(texts: readonly string[], rules: NameRules): NameItem[] {
  const items: NameItem[] = [];
  for (const text of texts) {
    const [, keyword, name = ''] = /^(?:(THRU|RENAME)=)?(.*)$/s.exec(capitals(text)) ?? [];
    // A restore may rename to another catalog id even without CATID=YES.
    checkName(name, { ...rules, catids: rules.catids || keyword === 'RENAME' });
    const last = items.at(-1);
    if (keyword === undefined) items.push({ name });
    else if (!last || (last.thru ?? last.rename) !== undefined)
      throw new Fault(INVALID_OPERAND, `${keyword}=${name} in ${rules.field} needs a name of its own before it.`);
    else if (keyword === 'THRU') last.thru = name;
    else if (!rules.renames) throw new Fault(INVALID_OPERAND, `${rules.field} takes no RENAME= here. Leave it out.`);
    else if (isPartial(parseFileName(last.name)) === isPartial(parseFileName(name))) last.rename = name;
    else
      throw new Fault(
        INVALID_OPERAND,
        `${last.name} cannot be renamed to ${name}. Either both end in a period, or neither does.`,
      );
  }
  return items;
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
