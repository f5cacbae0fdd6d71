// migrate, RECALL and COMPRESS lose neither what other programs write nor the properties of a file.
import {
  appendFileSync,
  chmodSync,
  chownSync,
  readFileSync,
  statSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { lookupCatalog, migrate } from 'esy-views';
import { CatalogUpdate, FileMaintenance } from 'esy-views/views';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { Store } from '../../../../runtime/store/store.js';
import { node as runNode, script } from '../../../support/commands.js';
import {
  accessOf,
  atFirst,
  bytesOnDisk,
  flipBit,
  hasAcls,
  hasPython,
  isRoot,
  mapped,
  setAcl,
} from '../../../support/host.js';
import { newNode, SERVICE_ENGINE } from '../../../support/nodes.js';
import { contents, put, scratch } from '../../../support/scratch.js';
import { library, volume } from './volume.js';

const RECALL = { function: 'RECALL' };
const isCopy = (path) => path.endsWith('.MY.LIB.tmp');

/** Calls `hook` while the next change of the catalog is waiting for the store. */
function whileWaitingForCatalog(hook) {
  const { write } = Store.prototype;
  const spy = vi.spyOn(Store.prototype, 'write').mockImplementation(async function (key, ...rest) {
    if (key.startsWith('catalog')) {
      spy.mockRestore();
      await hook();
    }
    return write.call(this, key, ...rest);
  });
  onTestFinished(() => spy.mockRestore());
}

describe.each([SERVICE_ENGINE])('on %s', (engine) => {
  test('what is appended while migrate waits for the store is kept, and the data set stays where it was', async () => {
    const { client, path, home } = await volume(engine);
    whileWaitingForCatalog(() => appendFileSync(path, ' and more'));
    await expect(migrate(client, 'MY.LIB')).rejects.toThrow(/750 .*changed MY.LIB meanwhile/);
    expect(contents(join(home, 'volumes'))).toEqual({ 'VOL001/MY.LIB': 'some data and more' });
    expect(await lookupCatalog(client, 'MY.LIB')).toMatchObject({ volumes: ['VOL001'] });
  });

  /** On SQLite the client is taken for dead, and on PostgreSQL its connection breaks. */
  const LOSE_LOCKS = {
    SQLite: 'DELETE FROM esy_requests',
    PostgreSQL: `SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()`,
  }[engine];

  test('migrate changes neither the catalog nor the data set once its lock is lost', async () => {
    const { client, path, sql } = await volume(engine);
    whileWaitingForCatalog(() => sql(LOSE_LOCKS));
    await expect(migrate(client, 'MY.LIB')).rejects.toThrow(/799 .*lost its locks/);
    expect(readFileSync(path, 'utf8')).toBe('some data');
    expect(await lookupCatalog(client, 'MY.LIB')).toMatchObject({ volumes: ['VOL001'] });
  });

  test('RECALL leaves a data set migrated once its lock is lost, and works the next time', async () => {
    const { client, call, home, sql } = await volume(engine);
    await migrate(client, 'MY.LIB');
    whileWaitingForCatalog(() => sql(LOSE_LOCKS));
    await expect(call(RECALL)).rejects.toThrow(/799 .*lost its locks/);
    expect(await lookupCatalog(client, 'MY.LIB')).toMatchObject({ volumes: ['MIGRAT'] });
    await call(RECALL);
    expect(contents(join(home, 'volumes'))).toEqual({ 'VOL001/MY.LIB': 'some data' });
  });
});

test('migrate keeps a data set whose copy does not read back', async () => {
  const { client, home } = await volume();
  await atFirst('sync', isCopy, (copy) => flipBit(copy, readFileSync(copy).subarray(12, 15)));
  await expect(migrate(client, 'MY.LIB')).rejects.toThrow(/799 .*did not read back/);
  expect(contents(join(home, 'volumes'))).toEqual({ 'VOL001/MY.LIB': 'some data' });
});

test('migrate keeps a file that is catalogued on its old volume again meanwhile', async () => {
  const { client, path, logon } = await volume();
  const other = await logon();
  let hasCatalogChanged = false;
  whileWaitingForCatalog(() => (hasCatalogChanged = true));
  await atFirst(
    'read',
    (file) => hasCatalogChanged && file === path,
    async () => {
      await other.process(CatalogUpdate, { function: 'UNCATLG', dsname: 'MY.LIB' });
      await other.process(CatalogUpdate, { function: 'CATLG', dsname: 'MY.LIB', volumes: 'VOL001', device: '3390' });
    },
  );
  await expect(migrate(client, 'MY.LIB')).rejects.toThrow(/750 .*recatalogued meanwhile/);
  expect(readFileSync(path, 'utf8')).toBe('some data');
});

test('RECALL does not take an emptied copy for an empty data set', async () => {
  const { client, call, home } = await volume();
  await migrate(client, 'MY.LIB');
  truncateSync(join(home, 'volumes/MIGRAT/MY.LIB'));
  await expect(call(RECALL)).rejects.toThrow(/799 .*is damaged/);
});

test('RECALL does not overwrite a file that appears meanwhile', async () => {
  const { client, call, path } = await volume();
  await migrate(client, 'MY.LIB');
  await atFirst('sync', isCopy, () => writeFileSync(path, 'other data'));
  await expect(call(RECALL)).rejects.toMatchObject({ code: 659 });
  expect(readFileSync(path, 'utf8')).toBe('other data');
});

describe.skipIf(!hasPython)('mmap', () => {
  test('a change through mmap during migrate is kept', async () => {
    const { client, path } = await volume();
    const write = await mapped(path);
    whileWaitingForCatalog(() => write('more'));
    await expect(migrate(client, 'MY.LIB')).rejects.toThrow(/changed MY.LIB meanwhile/);
    expect(readFileSync(path, 'utf8')).toBe('more data');
  });

  test('a change through mmap during COMPRESS is kept', async () => {
    const { call, path } = await volume('SQLite', library());
    const write = await mapped(path);
    await atFirst('sync', isCopy, () => write('THIRD'));
    expect(await call()).toMatchObject({ completionCode: 4 });
    expect(readFileSync(path, 'latin1')).toMatch(/^THIRD/);
  });
});

test('a sparse data set is sparse after a RECALL, and keeps a time before 1970', async () => {
  const { client, call, path } = await volume();
  const time = new Date('1965-03-04T05:06:07.250Z');
  truncateSync(path, 2e7);
  utimesSync(path, time, time);
  await migrate(client, 'MY.LIB');
  await call(RECALL);
  expect(statSync(path)).toMatchObject({ size: 2e7, mtime: time });
  expect(bytesOnDisk(path)).toBeLessThan(1e5);
});

describe.skipIf(!hasAcls()).each([
  ['COMPRESS', ({ call }) => call()],
  ['migrate and RECALL', ({ client, call }) => migrate(client, 'MY.LIB').then(() => call(RECALL))],
])('after %s', (_, rewrite) => {
  test('a data set has the ACL that it had', async () => {
    const node = await volume('SQLite', library());
    setAcl(node.path);
    const before = accessOf(node.path);
    await rewrite(node);
    expect(accessOf(node.path)).toEqual(before);
  });

  test('a data set has not gained the default ACL of its folder', async () => {
    const node = await volume('SQLite', library());
    chmodSync(node.path, 0o640);
    setAcl(dirname(node.path), 'default');
    await rewrite(node);
    expect(accessOf(node.path)).toEqual({ mode: 0o640, acl: '' });
  });
});

test.skipIf(!isRoot)("a user who cannot keep a library's group does not give its rights to their own", async () => {
  const folder = scratch({ 'first/volumes/V/LIB': library(), 'second/volumes/V/LIB': library() });
  const path = join(folder, 'second/volumes/V/LIB');
  chmodSync(folder, 0o755);
  for (const name of ['second', 'second/volumes/V']) chownSync(join(folder, name), 65534, 65534);
  chownSync(path, 65534, 2345);
  chmodSync(path, 0o664);
  // It becomes nobody once a first round has loaded all code.
  const source = `import { logon } from 'esy-views';
    import { FileMaintenance } from 'esy-views/views';
    const compress = async (home) => (await logon({ home })).process(FileMaintenance, { dsname: 'LIB', volser: 'V' });
    await compress(process.argv[1] + '/first');
    process.setgid(65534);
    process.setuid(65534);
    await compress(process.argv[1] + '/second');`;
  expect(await runNode([...script(source), folder])).toMatchObject({ code: 0, stderr: '' });
  expect(statSync(path)).toMatchObject({ gid: 65534, mode: 0o100644 });
});

test('COMPRESS on BS2000 leaves a file alone while another program appends to it', async () => {
  const node = await newNode('SQLite', { os: 'BS2000', user: 'ANNA' });
  put(node.home, { 'pubsets/A/ANNA/LOG': '' });
  const appender = setInterval(() => appendFileSync(join(node.home, 'pubsets/A/ANNA/LOG'), 'x'), 5);
  onTestFinished(() => clearInterval(appender));
  const client = await node.logon();
  await expect(client.process(FileMaintenance, { dsname: 'LOG' })).rejects.toThrow(/750 .*is writing to/);
});
