// The report `datasets`.
import { Smf14, Smf15 } from '../../../generated/records/smf14.js';
import { Smf17 } from '../../../generated/records/smf17.js';
import { Smf18 } from '../../../generated/records/smf18.js';
import { Smf62 } from '../../../generated/records/smf62.js';
import { Smf64 } from '../../../generated/records/smf64.js';
import { Smf65 } from '../../../generated/records/smf65.js';
import { getOrInsert } from '../../core/maps.js';
import type { RecordLayout } from '../../core/records/layout.js';
import { timestampOf } from '../header.js';
import { VTOC_LABEL, VTOC_NAME } from '../query/column.js';
import type { RecordCursor, Visitor } from '../query/cursor.js';
import { fieldsOf } from '../query/tables.js';
import { Periods } from './periods.js';
import type { ColumnOf, Report } from './report.js';
import { Scratches } from './scratches.js';

type Use = 'reads' | 'writes' | 'deletes' | 'renames' | 'vsamOpens' | 'vsamCloses';

/** A data set, with the number of each kind of use. */
export interface DatasetRow extends Record<Use, number> {
  dsname: string;
  uses: number;
  jobs: string[];
  lastUse: string;
}

/** Each kind of use: its column, the records that tell of it, and their fields with a data set's name. */
const USES: { column: Use; layout: RecordLayout; nameFields: string[] }[] = [
  { column: 'reads', layout: Smf14, nameFields: ['JFCBDSNM'] },
  { column: 'writes', layout: Smf15, nameFields: ['JFCBDSNM'] },
  { column: 'deletes', layout: Smf17, nameFields: ['SMF17DSN'] },
  { column: 'renames', layout: Smf18, nameFields: ['SMF18ODS', 'SMF18NDS'] },
  { column: 'vsamOpens', layout: Smf62, nameFields: ['SMF62DNM'] },
  { column: 'vsamCloses', layout: Smf64, nameFields: ['SMF64DNM'] },
];

const DELETES = USES.findIndex(({ column }) => column === 'deletes');

export interface Dataset {
  dsname: string;
  /** How many others were met before it. */
  index: number;
  /** In the order of `USES`. */
  counts: number[];
  jobs: Set<string>;
  /** The job that was last added, which is most often the next one too. */
  lastJob: string;
  lastUse: number;
}

const COLUMNS: ColumnOf<DatasetRow, Dataset>[] = [
  {
    name: 'dsname',
    type: 'text',
    read: (dataset) => dataset.dsname,
    parse: (text) => (text === VTOC_LABEL ? VTOC_NAME : text),
  },
  ...USES.map(({ column }, kind) => ({
    name: column,
    type: 'int64' as const,
    read: (dataset: Dataset) => dataset.counts[kind] ?? 0,
  })),
  { name: 'uses', type: 'int64', read: usesOf },
  { name: 'jobs', type: 'names', read: (dataset) => [...dataset.jobs].sort() },
  { name: 'lastUse', type: 'timestamp', read: (dataset) => timestampOf(dataset.lastUse) },
];

export function datasetsReport(): Report<Dataset> {
  const byName = new Map<string, Dataset>();
  const periods = new Periods();
  const jobNumbers = new Map<string, number>();
  const jobNumberOf = (job: string): number => getOrInsert(jobNumbers, job, () => jobNumbers.size);
  const onVolume = new Scratches();
  const inCatalog = new Scratches();

  function newDataset(dsname: string): Dataset {
    const counts = USES.map(() => 0);
    return { dsname, index: byName.size, counts, jobs: new Set(), lastJob: '', lastUse: -Infinity };
  }

  function count(dsname: string, kind: number, cursor: RecordCursor): void {
    const dataset = getOrInsert(byName, dsname, newDataset);
    dataset.counts[kind] = (dataset.counts[kind] ?? 0) + 1;
    const job = cursor.jobName();
    if (job !== dataset.lastJob && job !== '') dataset.jobs.add(job);
    dataset.lastJob = job;
    const time = cursor.milliseconds();
    if (time > dataset.lastUse) dataset.lastUse = time;
    periods.add(cursor, time);
    if (kind !== DELETES) return;
    const scratches = cursor.type === Smf65.type ? inCatalog : onVolume;
    scratches.add(dataset.index, jobNumberOf(job), time, cursor);
  }

  const visitors = USES.map(({ layout, nameFields }, kind): Visitor => {
    const { text } = fieldsOf(layout);
    return {
      layout,
      visit(cursor) {
        for (const field of nameFields) {
          const dsname = text(cursor, field);
          if (dsname) count(dsname, kind, cursor);
        }
      },
    };
  });

  function visitCatalog(cursor: RecordCursor): void {
    const { SMF65SUB: action, SMF65FNC: fate, SMF65ENM: dsname } = Smf65.read(cursor.record);
    // A deletion also updates other catalog records, and may leave the data set on its volume.
    if (dsname && action === 'DE' && fate === 'S') count(dsname, DELETES, cursor);
  }

  return {
    visitors: [...visitors, { layout: Smf65, visit: visitCatalog }],
    needs: 'type 14, 15, 17, 18, 62 or 64, or a scratch in type 65',
    columns: COLUMNS,
    chart: {
      noun: 'data set',
      rankedBy: 'uses',
      columnNames: ['dsname', 'reads', 'writes', 'deletes', 'uses', 'jobs', 'lastUse'],
      optionalNames: ['lastUse', 'jobs'],
      size: usesOf,
    },
    finish() {
      const datasets = [...byName.values()];
      for (const index of inCatalog.sharedWith(onVolume)) {
        const counts = datasets[index]?.counts ?? [];
        counts[DELETES] = (counts[DELETES] ?? 0) - 1;
      }
      const rows = datasets.sort((a, b) => usesOf(b) - usesOf(a) || (a.dsname < b.dsname ? -1 : 1));
      return { rows, notes: periods.describeOverlaps() };
    },
  };
}

function usesOf({ counts }: Dataset): number {
  return counts.reduce((sum, count) => sum + count);
}
