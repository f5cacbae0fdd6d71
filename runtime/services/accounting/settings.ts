import * as v from 'valibot';
import { CODE_PAGES, type CodePage } from '../../core/ebcdic.js';
import { defineSetting, nameInCapitals, nonEmptyText } from '../../core/setting.js';

const dsname = nameInCapitals(44);

export const ACCOUNTING_SETTINGS = {
  /** For ACCOUNTING: the path of each data set name. */
  datasets: defineSetting<Readonly<Record<string, string>>, ReadonlyMap<string, string>>({
    schema: v.pipe(
      v.record(dsname, nonEmptyText),
      v.transform((paths) => new Map(Object.entries(paths))),
    ),
    default: new Map(),
    withAbsolutePaths: (paths, absolute) => new Map(Array.from(paths, ([name, path]) => [name, absolute(path)])),
    merge: (weaker, stronger) => new Map([...weaker, ...stronger]),
  }),
  /** The names of the data sets that SMF records into; the last is the active one. */
  smf: defineSetting<readonly string[], readonly string[]>({ schema: v.array(dsname), default: [] }),
  /** The EBCDIC code page of SMF records. Default: `'037'`. */
  codePage: defineSetting<CodePage, CodePage>({ schema: v.picklist(CODE_PAGES), default: '037' }),
};
