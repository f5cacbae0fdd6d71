import { Accounting, type AccountingRow, type AccountingTypes } from '../../../generated/accounting.js';
import { Fault, STORE_BUSY } from '../../core/error.js';
import { serve, type Search } from '../../core/service.js';
import { logOnce, type Session } from '../../core/session.js';
import { codeOf, listed, quoted } from '../../core/wording.js';
import { SmfError } from '../../core/records/error.js';
import { Input } from '../../smf/input.js';
import { HEADER_FIELDS, planRows } from './rows.js';
import { scan } from '../../smf/scan.js';

type Rows = AsyncGenerator<Partial<AccountingRow>[]>;

/** SMF's own data sets have control intervals of this size. */
const BLOCK_SIZE = 4096;

const RECORD_FIELDS = [...HEADER_FIELDS, 'direction', 'record', 'segmentLength', 'segmentNumber', 'startRba'] as const;
const FILE_FIELDS: readonly (keyof AccountingRow)[] = ['active', 'dsname', 'volser'];

export const service = serve(Accounting, {
  rules: { fileId: { invalid: 644 }, dsname: { invalid: 641 }, startRba: { invalid: 645 } },

  async *find({ fileId }, search) {
    const { smf } = search.session.node;
    if (fileId !== 'SEQ' && smf.length === 0)
      throw new Fault(643, 'Name the data sets that SMF records into in the setting smf.');
    try {
      yield* fileId === 'LIST' ? list(search) : read(search, fileId);
    } catch (error) {
      throw error instanceof SmfError ? faultOf(error) : error;
    }
  },
});

async function* read(search: Search<AccountingTypes>, fileId: 'MANX' | 'SEQ'): Rows {
  const { session } = search;
  const { smf } = session.node;
  const dsname = search.input('dsname')?.toUpperCase() ?? '';
  if (fileId === 'MANX' && !smf.includes(dsname)) {
    throw new Fault(641, `MANX reads ${listed(smf, 'or')}, not ${quoted(dsname)}. Read a dump with FILE-ID=SEQ.`, {
      insert: 'ENOENT',
    });
  }
  const { path, volser } = await locate(session, dsname);
  const isActive = fileId === 'MANX' && dsname === smf.at(-1);
  const active = fileId === 'SEQ' ? '' : yesOrNo(isActive);
  const direction = search.input('direction') ?? (Accounting.fields.direction?.default as AccountingRow['direction']);
  const start = search.input('startRba');
  const rowsOf = planRows(search, { fileId, dsname, direction, startRba: start ?? 0, volser, active });
  const input = new Input(path);
  try {
    for await (const batch of scan(input, direction === 'B', { start })) yield* rowsOf(batch);
  } catch (error) {
    // SMF may be in the middle of writing the last record.
    const isCut = error instanceof SmfError && error.reason === 'cut';
    const isBeingWritten = isActive && !input.gzipped;
    if (!isCut || !isBeingWritten) throw error;
  }
}

async function* list(search: Search<AccountingTypes>): Rows {
  const { session } = search;
  ignoreRecordCriteria(search);
  const byName = search.take('dsname');
  for (const dsname of session.node.smf.filter((name) => byName?.(name) ?? true)) {
    const { path, volser } = await locate(session, dsname);
    const input = new Input(path);
    let used = 0;
    for await (const { bookmark } of scan(input, false, { onSkip: () => undefined })) {
      used = bookmark.to;
      if (!search.needed().includes('usedBlocks')) break;
    }
    const size = Math.max(used, input.file?.size ?? 0);
    const totalBlocks = Math.ceil(size / BLOCK_SIZE);
    const usedBlocks = Math.ceil(used / BLOCK_SIZE);
    const active = yesOrNo(dsname === session.node.smf.at(-1));
    yield [{ dsname, volser, active, totalBlocks, usedBlocks }];
  }
}

/** Takes over the criteria that say nothing about a file. LIST gives files, so they would leave it no rows. */
function ignoreRecordCriteria(search: Search<AccountingTypes>): void {
  // The manual requires RECORD-TYPE in every search, so it is not logged.
  search.take('recordType');
  for (const property of RECORD_FIELDS.toSorted()) {
    const given = search.take(property) ?? search.input(property);
    const name = Accounting.fields[property]?.name ?? property;
    if (given) logOnce(search.session, `ACCOUNTING: ${name} is ignored, as FILE-ID=LIST gives files, not records.`);
  }
  // A Natural program passes a blank for a variable that it has not set.
  for (const property of FILE_FIELDS) {
    if (search.only(property) === '') search.input(property);
  }
}

function yesOrNo(condition: boolean): 'YES' | 'NO' {
  return condition ? 'YES' : 'NO';
}

/** Finds a data set's file. A migrated one is gzipped, which the reader takes as it is, so nothing is recalled. */
async function locate(session: Session, dsname: string): Promise<{ path: string; volser: string }> {
  const path = session.node.datasets.get(dsname);
  if (path !== undefined) return { path, volser: '' };
  const remedy = 'Catalog it, or give its path in the setting datasets or with --dataset DSNAME=PATH.';
  const { findDataset } = await import('../catalog-update/resolve.js');
  const found = await findDataset(session, dsname).catch((error: unknown) => {
    if (!(error instanceof Fault) || error.code === STORE_BUSY) throw error;
    const problem = `DSNAME is not in the setting datasets, and the catalog cannot give it: ${error.message}`;
    throw new Fault(641, `${problem} ${remedy}`, { insert: 'EINVAL' });
  });
  if (found) return found;
  throw new Fault(641, `DSNAME ${quoted(dsname)} is not known. ${remedy}`, { insert: 'ENOENT' });
}

function faultOf({ reason, offset, message, cause }: SmfError): Fault {
  if (reason === 'start') return new Fault(645, message);
  if (reason === 'format') return new Fault(641, message, { insert: 'EFORMAT' });
  if (reason === 'unreadable' && offset === 0)
    return new Fault(641, message, { insert: codeOf(cause) ?? 'EIO', cause });
  return new Fault(642, message, { insert: `at byte ${offset}`, cause });
}
