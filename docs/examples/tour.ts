import { logon } from 'esy-views';
import { ActiveJobs } from 'esy-views/views';

await using client = await logon();

const jobs = await client.find(ActiveJobs, {}, { select: ['jobName', 'jobId', 'cpuUsed'] }).toArray();
console.log('ACTIVE-JOBS: the busiest processes of this host');
for (const { jobName, jobId, cpuUsed } of jobs.sort((a, b) => b.cpuUsed - a.cpuUsed).slice(0, 3)) {
  console.log(`  ${jobName.padEnd(8)} ${jobId.padStart(7)} ${cpuUsed.toFixed(2).padStart(9)} s`);
}
