// The entry `esy-views/reports`.
import * as v from 'valibot';
import { isUrl } from '../../core/built-ins.js';
import { CODE_PAGES } from '../../core/ebcdic.js';
import { checkOptionsOf, closedObject } from '../../core/schema.js';
import { listed, printable, quoted } from '../../core/wording.js';
import { FRAMINGS } from '../cursor.js';
import { Dump } from '../dump.js';
import type { SmfOptions } from '../read.js';
import type { DatasetRow } from './datasets.js';
import type { ProgramRow } from './programs.js';
import { REPORTS, runReport } from './run.js';
import type { JobRow, StepRow } from './steps.js';

export type { DatasetRow, JobRow, ProgramRow, StepRow };

/** The row of each report, by the report's name. */
export interface ReportRows {
  steps: StepRow;
  jobs: JobRow;
  programs: ProgramRow;
  datasets: DatasetRow;
}

/** What `smfReport` takes. */
export interface ReportOptions extends Pick<SmfOptions, 'framing' | 'codePage'> {
  /** Go on after damage at the next good record, and say in `notes` what was skipped. Default: throw. */
  skipDamage?: boolean | undefined;
}

const filesSchema = v.pipe(v.array(v.union([v.string(), v.custom<URL>(isUrl)])), v.nonEmpty());

const optionsSchema = closedObject({
  framing: v.optional(v.picklist(FRAMINGS)),
  codePage: v.optional(v.picklist(CODE_PAGES)),
  skipDamage: v.optional(v.boolean()),
});

/**
 * The rows of a report over some dumps, and the notes that `esyctl smf --report` would print on standard error.
 *
 * @throws {SmfError} if a file cannot be read to its end.
 */
export async function smfReport<Name extends keyof ReportRows>(
  name: Name,
  files: readonly (string | URL)[],
  options: ReportOptions = {},
): Promise<{ rows: ReportRows[Name][]; notes: string[] }> {
  const names = Object.keys(REPORTS);
  if (!names.includes(name))
    throw new TypeError(`smfReport: There is no report ${quoted(name)}. The reports are ${listed(names)}.`);
  if (!v.is(filesSchema, files))
    throw new TypeError("smfReport: Give a list of one or more paths, such as ['daily.smf'].");
  checkOptionsOf('smfReport', optionsSchema, options);
  const { codePage = '037', framing, skipDamage } = options;
  const damage: string[] = [];
  const onDamage = (note: string): void => void damage.push(note);
  const dumps = files.map((file) => new Dump(String(file), file, { framing, skipDamage, onDamage }));
  const { columns, rows, notes } = await runReport(name, dumps, { codePage });
  const toObject = (row: unknown): unknown => Object.fromEntries(columns.map((it) => [it.name, it.read(row) ?? null]));
  return { rows: rows.map(toObject) as ReportRows[Name][], notes: [...damage, ...notes].map(printable) };
}
