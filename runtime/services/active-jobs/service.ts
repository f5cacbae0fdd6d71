import { ActiveJobs } from '../../../generated/active-jobs.js';
import { serve } from '../../core/service.js';
import type { ScanNeeds } from './host-process.js';
import { jobOf } from './job.js';
import { scanProcfs } from './procfs.js';

export const service = serve(ActiveJobs, {
  async *find(_request, search) {
    const byNumber = search.take('jobNumber');
    const byId = search.take('jobId');
    const needed = new Set(search.needed());
    const needs: ScanNeeds = {
      pid: (pid) => (byNumber?.(pid) ?? true) && (byId?.(String(pid)) ?? true),
      status: needed.has('region') || needed.has('user'),
      io: needed.has('sioCount'),
      limits: needed.has('cpuMax'),
    };
    const scan = process.platform === 'linux' ? scanProcfs : (await import('./portable.js')).scanPortably;
    for await (const processes of scan(needs)) yield processes.map((host) => jobOf(host, search.session));
  },
});
