import { FileMaintenance, type FileMaintenanceTypes } from '../../../generated/file-maintenance.js';
import { serve, type ServedRow } from '../../core/service.js';
import type { Session } from '../../core/session.js';
import type { RequestOf } from '../../core/view-types.js';
import { compressDataset, recallDataset } from './dataset.js';
import { releaseSpace } from './file.js';

export const service = serve(FileMaintenance, {
  rules: { dsname: { missing: 701, invalid: 565 } },
  find: (request, { session }) => perform(session, request),
  // The last line of a listing says how it ended; after a failure, the one before says why.
  async process(request, { session }) {
    const rows = await perform(session, request);
    const last = rows.at(-1) ?? {};
    return 'completionCode' in last && last.completionCode !== 0 ? (rows.at(-2) ?? last) : last;
  },
});

/** Gives a row for each line of the listing. */
async function perform(
  session: Session,
  request: RequestOf<FileMaintenanceTypes, 'find' | 'process'>,
): Promise<ServedRow<FileMaintenanceTypes>[]> {
  if (session.node.os === 'BS2000/OSD')
    return [{ function: 'COMPRESS', dsname: await releaseSpace(session, request.dsname, request.password) }];
  const work = request.function === 'RECALL' ? recallDataset : compressDataset;
  const { lines, ...outcome } = await work(session, request);
  return lines.map((line) => ({ function: request.function ?? 'COMPRESS', ...outcome, line }));
}
