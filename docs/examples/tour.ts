import { fileURLToPath } from 'node:url';
import { logon } from 'esy-views';
import { Accounting, ActiveJobs } from 'esy-views/views';

await using client = await logon({
  datasets: { 'SMF.SAMPLE': fileURLToPath(new URL('synthetic.smf', import.meta.url)) },
});

const jobs = await client.find(ActiveJobs, {}, { select: ['jobName', 'jobId', 'cpuUsed'] }).toArray();
console.log('ACTIVE-JOBS: the busiest processes of this host');
for (const { jobName, jobId, cpuUsed } of jobs.sort((a, b) => b.cpuUsed - a.cpuUsed).slice(0, 3)) {
  console.log(`  ${jobName.padEnd(8)} ${jobId.padStart(7)} ${cpuUsed.toFixed(2).padStart(9)} s`);
}

console.log('ACCOUNTING: the last jobs to end, in a synthetic SMF dump');
const ends = {
  fileId: 'SEQ',
  dsname: 'SMF.SAMPLE',
  recordType: 30,
  subType: 5,
  segmentNumber: 1,
  direction: 'B',
} as const;
for await (const { jobName, timx } of client.find(Accounting, ends, { limit: 2 })) {
  console.log(`  ${jobName.padEnd(8)} ${timx}`);
}
