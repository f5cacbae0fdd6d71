import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { logon } from 'esy-views';
import { CatalogUpdate } from 'esy-views/views';
import { ReadFile } from './generated/index.js';
import { readFile } from './service.js';

const home = mkdtempSync(join(tmpdir(), 'read-file-'));
mkdirSync(join(home, 'volumes/VOL001'), { recursive: true });
writeFileSync(join(home, 'volumes/VOL001/DEMO.NOTES'), 'A heading\nFirst note\nSecond note\n');

// Node 149 stands for another machine, where the command would begin with ssh.
const esyctl = fileURLToPath(new URL('dist/runtime/cli/main.js', import.meta.resolve('esy-views/package.json')));
const service = fileURLToPath(new URL('service.ts', import.meta.url));
const command = ['npx', 'tsx', esyctl, 'node', '--module', service, '--home', home, '--store', 'sqlite'];
const nodes = [{ id: 148 }, { id: 149, command }];
const client = await logon({ home, store: 'sqlite', services: [readFile], nodes });
try {
  await client.process(CatalogUpdate, { function: 'CATLG', dsname: 'DEMO.NOTES', volumes: 'VOL001', device: '3390' });
  for (const node of [148, 149]) {
    for await (const row of client.find(ReadFile, { node, dsname: 'DEMO.NOTES', recordNumber: { ge: 2 } })) {
      console.log(row.node, row.recordNumber, row.record, row.endOfFile);
    }
  }
} finally {
  await client.logoff();
  rmSync(home, { recursive: true });
}
