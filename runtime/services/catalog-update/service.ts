import {
  CatalogUpdate,
  type CatalogUpdateOs390Row,
  type CatalogUpdateTypes,
} from '../../../generated/catalog-update.js';
import { serve } from '../../core/service.js';
import type { Session } from '../../core/session.js';
import type { RequestOf } from '../../core/view-types.js';
import { changeCatalog, type WritableCatalog } from './catalog.js';
import { catalogDataset, checkDevice, recatalogDataset, uncatalogDataset } from './datasets.js';
import type { DatasetEntry } from './entry.js';
import { updateFile } from './files.js';
import { buildAlias, buildGroup, buildIndex, connect, deleteIndex, deleteTopLevel } from './indexes.js';

type Request = RequestOf<CatalogUpdateTypes, 'process', 'OS/390'>;
type Row = Partial<CatalogUpdateOs390Row>;

export const service = serve(CatalogUpdate, {
  rules: {
    dsname: { missing: { 'OS/390': 571, 'BS2000/OSD': 701 }, invalid: 565 },
    volumes: { missing: 604 },
    device: { invalid: 602 },
    index: { missing: 603, invalid: 565 },
    alias: { missing: 603, invalid: 565 },
    cvol: { missing: 604 },
  },
  process: (request, { session }) =>
    'function' in request ? updateCatalog(session, request) : updateFile(session, request),
});

async function updateCatalog(session: Session, request: Request): Promise<Row> {
  switch (request.function) {
    case 'CATLG':
      return rowOf(await catalogDataset(session, request));
    case 'RECATLG':
      return rowOf(await recatalogDataset(session, request));
    case 'UNCATLG':
      return rowOf(await uncatalogDataset(session, request.dsname));
    default:
      if (request.device !== undefined) checkDevice(session, request.device);
      return { dsname: (await changeCatalog(session, (master) => updateIndexes(master, request))) ?? '' };
  }
}

/** Gives the name of the level that was built or deleted, if that is what was done. */
async function updateIndexes(master: WritableCatalog, request: Request): Promise<string | undefined> {
  if (request.function === 'BLDX') return buildIndex(master, request);
  if (request.function === 'BLDG') return buildGroup(master, request);
  if (request.function === 'DLTX') return deleteIndex(master, request);
  if (request.function === 'BLDA') await buildAlias(master, request.index, request.alias);
  if (request.function === 'DLTA') await deleteTopLevel(master, request.alias, 'alias');
  if (request.function === 'CONNECT') await connect(master, request.index, request.cvol);
  if (request.function === 'DISCONN') await deleteTopLevel(master, request.index, 'cvol');
  return undefined;
}

function rowOf({ name, volumes, device, fileSequence }: DatasetEntry): Row {
  return { dsname: name, volumes: volumes.map((volume) => volume.padEnd(6)).join(''), device, fileSequence };
}
