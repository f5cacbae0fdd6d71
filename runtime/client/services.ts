import type { Continuity } from '../core/continuity.js';
import { Fault, INTERNAL_ERROR } from '../core/error.js';
import type { Service } from '../core/service.js';

/** The built-in services, by view name. Each loads on first use, so a program pays only for those that it calls. */
export const BUILT_IN = new Map<string, () => Promise<{ service: Service }>>([
  ['ACCOUNTING', () => import('../services/accounting/service.js')],
  ['ACTIVE-JOBS', () => import('../services/active-jobs/service.js')],
  ['ARCHIVE', () => import('../services/archive/service.js')],
  ['CATALOG-UPDATE', () => import('../services/catalog-update/service.js')],
  ['COMMON-DATA', () => import('../services/common-data/service.js')],
  ['FILE-MAINTENANCE', () => import('../services/file-maintenance/service.js')],
  ['RESOURCE-CONTROL', () => import('../services/resource-control/service.js')],
]);

/** What the built-in services that keep something between calls declare about that, by view name. */
export async function loadContinuities(): Promise<ReadonlyMap<string, Continuity>> {
  const [archive, resourceControl] = await Promise.all([
    import('../services/archive/remote-run.js'),
    import('../services/resource-control/remote-locks.js'),
  ]);
  return new Map([
    ['ARCHIVE', archive.continuity],
    ['RESOURCE-CONTROL', resourceControl.continuity],
  ]);
}

export async function loadBuiltIn(view: string): Promise<Service> {
  const load = BUILT_IN.get(view);
  const remedy = 'Make one with serve(). Give it to logon in services, or export it and name its file with --module.';
  if (!load) throw new Fault(INTERNAL_ERROR, `The view has no service. ${remedy}`);
  return (await load()).service;
}
