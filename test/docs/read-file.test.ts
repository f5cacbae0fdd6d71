import { cpSync, readdirSync, readFileSync, readlinkSync, symlinkSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { logon, migrate } from 'esy-views';
import { CatalogUpdate } from 'esy-views/views';
import { expect, onTestFinished, test } from 'vitest';
import { ESYCTL, node, run, TSX } from '../support/commands.js';
import { esygen } from '../support/esygen.js';
import { compile } from '../support/compiler.js';
import { newNode } from '../support/nodes.js';
import { asPlainJs } from '../support/plain-js.js';
import { project, put, ROOT } from '../support/scratch.js';

const LONG = `${'😀'.repeat(250)}   end`;

const FILES = {
  LINES: 'one\n\nthree\n',
  WINDOWS: '\uFEFFone\r\n\r\nthree',
  EMPTY: '',
  LONG: `${LONG}\n`,
  // Its lines have an odd length, so that reads end within a character and between CR and LF.
  BIG: 'äöx\r\n'.repeat(70_000),
  LATIN1: Buffer.from('good\nM\xfcller\n', 'latin1'),
  UTF16: Buffer.from('one\n', 'utf16le'),
  MAC: 'one\rtwo\r',
  ENDLESS: 'x'.repeat(200_000),
  OLD: 'old\n',
  'LIB/PAYROLL': 'member\n',
  UNLISTED: 'not catalogued\n',
};

const REFUSALS = [
  [{}, 571, 'DSNAME'],
  [{ dsname: '../LINES', volser: 'VOL001' }, 565, 'not valid'],
  [{ dsname: 'LINES', volser: '..' }, 565, 'VOLSER'],
  [{ dsname: 'LIB', member: '../LINES' }, 565, 'MEMBER'],
  [{ dsname: 'LIB', member: 'LINK' }, 530, 'symbolic link'],
  [{ dsname: 'LIB' }, 551, 'library'],
  [{ dsname: 'LIB', member: 'NONE' }, 772, 'There is no'],
  [{ dsname: 'TAR', member: 'PAYROLL' }, 772, 'tar file'],
  [{ dsname: 'TAR' }, 881, 'tar file'],
  [{ dsname: 'UNLISTED' }, 658, 'VOLSER'],
  [{ dsname: 'GONE' }, 772, 'There is no'],
  [{ dsname: 'OLD' }, 772, 'migrated'],
  [{ dsname: 'LATIN1' }, 881, 'Line 2'],
  [{ dsname: 'UTF16' }, 881, 'UTF-16'],
  [{ dsname: 'MAC' }, 881, 'CR'],
  [{ dsname: 'ENDLESS' }, 881, '99999 bytes'],
  [{ dsname: 'LINES', segmentLength: 254 }, 750, 'SEGMENT-LENGTH'],
];

async function generatedExample() {
  const cwd = project({ 'node_modules/.bin/.keep': '' });
  cpSync(join(ROOT, 'docs/examples/read-file'), cwd, { recursive: true });
  symlinkSync(TSX, join(cwd, 'node_modules/.bin/tsx'));
  expect(await esygen(['--strict'], { cwd })).toMatchObject({ code: 0, stderr: '' });
  return cwd;
}

/** A home with the files above, catalogued. */
async function filledNode(engine) {
  const target = await newNode(engine);
  const volume = join(target.home, 'volumes/VOL001');
  put(volume, FILES);
  symlinkSync('../LINES', join(volume, 'LIB/LINK'));
  await run('tar', ['-cf', '../TAR', 'PAYROLL'], { cwd: join(volume, 'LIB') });
  const client = await target.logon();
  for (const dsname of [...readdirSync(volume), 'GONE'].filter((name) => name !== 'UNLISTED')) {
    await client.process(CatalogUpdate, { function: 'CATLG', dsname, volumes: 'VOL001', device: '3390' });
  }
  await migrate(client, 'OLD');
  return target;
}

function openFiles(pid) {
  return readdirSync(`/proc/${pid}/fd`).flatMap((descriptor) => {
    try {
      return readlinkSync(`/proc/${pid}/fd/${descriptor}`);
    } catch {
      return []; // It was closed meanwhile.
    }
  });
}

async function expectReading(client, ReadFile, { home, pid }) {
  const read = (request, options) => client.find(ReadFile, request, options).toArray();

  for (const dsname of ['LINES', 'windows']) {
    expect(await read({ dsname })).toMatchObject([
      { recordNumber: 1, record: 'one', recordLength: 3, endOfFile: 'NO', volser: 'VOL001' },
      { recordNumber: 2, record: '', recordLength: 0, endOfFile: 'NO' },
      { recordNumber: 3, record: 'three', recordLength: 5, endOfFile: 'YES' },
    ]);
  }
  expect(await read({ dsname: 'EMPTY' })).toEqual([]);
  expect(await read({ dsname: 'LIB', member: 'payroll' })).toMatchObject([{ record: 'member', member: 'PAYROLL' }]);
  expect(await read({ dsname: 'UNLISTED', volser: 'VOL001' })).toMatchObject([{ record: 'not catalogued' }]);
  expect(await read({ dsname: 'LINES', volser: '', member: '', segmentLength: 0 })).toHaveLength(3);
  expect(await read({ dsname: 'LINES', endOfFile: 'YES' })).toMatchObject([{ record: 'three' }]);
  expect(await read({ dsname: 'BIG', recordNumber: { ge: 69_999 } })).toMatchObject([
    { recordNumber: 69_999, record: 'äöx', endOfFile: 'NO' },
    { recordNumber: 70_000, record: 'äöx', endOfFile: 'YES' },
  ]);

  expect(await read({ dsname: 'LONG' })).toMatchObject([
    { segmentNumber: 1, segmentLength: 253, recordLength: 256, record: '😀'.repeat(250), endOfFile: 'NO' },
    { segmentNumber: 2, segmentLength: 3, recordLength: 256, record: 'end', endOfFile: 'YES' },
  ]);
  const pieces = await read({ dsname: 'LONG', segmentLength: 100 });
  expect(pieces.map(({ segmentLength }) => segmentLength)).toEqual([100, 100, 56]);
  expect(pieces.map(({ record }) => record).join('')).toBe(LONG);

  for (const [request, code, words] of REFUSALS) {
    const message = expect.stringContaining(words);
    await expect(read(request), JSON.stringify(request)).rejects.toMatchObject({ view: 'READ-FILE', code, message });
  }
  expect(await read({ dsname: 'LATIN1' }, { errors: 'fields' })).toMatchObject([
    { record: 'good' },
    { errorCode: 881 },
  ]);

  // A file of 8 GiB, nearly all of it a hole, gives its first row only if it is streamed.
  const big = join(home, 'volumes/VOL001/BIG');
  truncateSync(big, 2 ** 33);
  for await (const row of client.find(ReadFile, { dsname: 'BIG' })) {
    expect(row.record).toBe('äöx');
    expect(openFiles(pid())).toContain(big);
    break;
  }
  await expect.poll(() => openFiles(pid())).not.toContain(big);
}

test('the READ-FILE example compiles, and its program reads on both nodes from any folder', async () => {
  const cwd = await generatedExample();
  expect(compile([join(cwd, 'main.ts')])).toEqual({});
  expect(await node([await asPlainJs(join(cwd, 'main.ts'))], { cwd: join(cwd, 'spec') })).toEqual({
    code: 0,
    stderr: '',
    stdout: '148 2 First note NO\n148 3 Second note YES\n149 2 First note NO\n149 3 Second note YES\n',
  });
});

test("READ-FILE reads or refuses each file, with the home and the store of the caller's node", async () => {
  const cwd = await generatedExample();
  const { ReadFile } = await import(join(cwd, 'generated/index.ts'));
  const { readFile } = await import(join(cwd, 'service.ts'));
  const { home, store } = await filledNode('PostgreSQL');
  // The service must not take its system or its node from here.
  put(home, { 'config.json': JSON.stringify({ os: 'BS2000', nodes: [{ id: 1, home: 'elsewhere' }] }) });
  const client = await logon({ services: [readFile], nodes: [{ id: 7, home, store, os: 'OS/390' }] });
  onTestFinished(() => client.logoff());
  await expectReading(client, ReadFile, { home, pid: () => process.pid });
});

test('READ-FILE does the same on a remote node', async () => {
  const cwd = await generatedExample();
  const { ReadFile } = await import(join(cwd, 'generated/index.ts'));
  const { home, flags } = await filledNode('SQLite');
  const pidFile = join(cwd, 'pid');
  const service = await asPlainJs(join(cwd, 'service.ts'));
  const farSide = [process.execPath, ESYCTL, 'node', '--module', service, ...flags];
  const command = ['sh', '-c', 'echo $$ > "$0" && exec "$@"', pidFile, ...farSide];
  const client = await logon({ nodes: [{ id: 149, command }] });
  onTestFinished(() => client.logoff());
  await expectReading(client, ReadFile, { home, pid: () => Number(readFileSync(pidFile, 'utf8')) });
});
