# The option "pnpm". Its node_modules hides our dependencies, so a declaration can name only what we export.

try_pnpm() {
  pack
  npm install --prefix "$work/pnpm-tool" --ignore-scripts --no-audit --no-fund pnpm@10
  new_project pnpm
  "$work/pnpm-tool/node_modules/.bin/pnpm" add --ignore-scripts --store-dir "$work/pnpm-store" "$tarball" "${tools[@]}"
  cat >jobs.ts <<'END'
import { logon } from 'esy-views';
import { ActiveJobs } from 'esy-views/views';

export const client = await logon();
export const jobs = client.find(ActiveJobs, { jobNumber: process.pid });
export const names = client.find(ActiveJobs, {}, { select: ['jobName'] });
export const all = client.find(ActiveJobs);
export const withErrors = client.find(ActiveJobs, {}, { select: ['jobName'], errors: 'fields' });
export const find = client.find.bind(client);
export const job = await jobs.first();
console.log(job?.jobNumber === process.pid ? 'found' : 'missing');
END
  node_modules/.bin/tsc --strict --declaration --module nodenext --target es2022 --types node --outDir out jobs.ts
  expect found node out/jobs.js
}
