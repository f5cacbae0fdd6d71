import { ActiveJobs } from '../../../generated/active-jobs.js';
import { serve } from '../../core/service.js';
import type { Interest } from './host-process.js';
import { jobOf } from './job.js';
import { scanProcfs } from './procfs.js';

export const service = serve(ActiveJobs, {
  async *find(_request, search) {
    const [byNumber, byId] = [search.take('jobNumber'), search.take('jobId')];
    const needed = new Set(search.needed());
    const interest: Interest = {
      pid: (pid) => (byNumber?.(pid) ?? true) && (byId?.(String(pid)) ?? true),
      status: needed.has('region') || needed.has('user'),
      io: needed.has('sioCount'),
      limits: needed.has('cpuMax'),
    };
    const scan = process.platform === 'linux' ? scanProcfs : (await import('./portable.js')).scanPortably;
    for await (const processes of scan(interest)) yield processes.map((host) => jobOf(host, search.session));
  },
});
