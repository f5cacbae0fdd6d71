// The manual's example for ARCHIVE, with the script runner: the statements go to a file, and nothing is run.
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { logon } from 'esy-views';
import { Archive } from 'esy-views/views';

const folder = await mkdtemp(join(tmpdir(), 'archive-'));
const script = join(folder, 'statements');
await using client = await logon({ os: 'BS2000', archive: { script } });

await client.process(Archive, {
  function: 'FILES',
  parUnload: 'YES',
  fileArray: ['MYFILE.1', 'MYFILE.2', 'MYFILE.SHARE.'],
});
await client.process(Archive, { function: 'FILESC', fileArray: ['BADFILE', 'RENAME=NICEFILE'] });
await client.process(Archive, {
  function: 'EXPORT',
  list: 'BOTH',
  share: 'YES',
  device: 'T-C1',
  volserArray: ['MYTAPE'],
});
await client.process(Archive, { function: 'CLOSE' });

process.stdout.write(await readFile(script));
await rm(folder, { recursive: true });
