// One measured process: `node save-process.js HOME` saves all of ANNA's files, and prints its peak memory.
import { logon } from 'esy-views';
import { Archive } from 'esy-views/views';

const client = await logon({ home: process.argv[2], store: 'sqlite', os: 'BS2000', user: 'ANNA' });
await client.process(Archive, { function: 'SAVE', volserArray: ['BENCH'], list: 'NONE' });
await client.process(Archive, { function: 'CLOSE' });
await client.logoff();
console.log((process.resourceUsage().maxRSS * 1024) / 1e6);
