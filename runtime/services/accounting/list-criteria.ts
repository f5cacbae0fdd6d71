// LIST gives files, so a criterion on a field of a record would leave it no rows.
import { Accounting, type AccountingRow, type AccountingTypes } from '../../../generated/accounting.js';
import { logOnce } from '../../core/log-once.js';
import type { Search } from '../../core/service.js';

type Property = keyof AccountingRow;

const RECORD_FIELDS: readonly Property[] = [
  'date',
  'datx',
  'direction',
  'jobName',
  'rba',
  'record',
  'recordLength',
  'segmentLength',
  'segmentNumber',
  'startRba',
  'subType',
  'systemId',
  'time',
  'timx',
];

const FILE_FIELDS: readonly Property[] = ['active', 'dsname', 'volser'];

/** Takes over the criteria that say nothing about a file. */
export function ignoreRecordCriteria(search: Search<AccountingTypes>): void {
  // The manual requires RECORD-TYPE in every search, so it is not logged.
  search.take('recordType');
  for (const property of RECORD_FIELDS) {
    const given = search.take(property) ?? search.input(property);
    const name = Accounting.fields[property]?.name ?? property;
    if (given) logOnce(search.session, `ACCOUNTING: ${name} is ignored, as FILE-ID=LIST gives files, not records.`);
  }
  // A Natural program passes a blank for a variable that it has not set.
  for (const property of FILE_FIELDS) {
    if (search.only(property) === '') search.input(property);
  }
}
