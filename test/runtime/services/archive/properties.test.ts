// One object does not spoil a run, and each comes back with its properties.
import { execFileSync } from 'node:child_process';
import { chmodSync, chownSync, linkSync, readFileSync, rmSync, statSync, truncateSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { accessOf, atFirst, bytesOnDisk, hasAcls, isRoot, setAcl } from '../../../support/host.js';
import { put } from '../../../support/scratch.js';
import { restore, save, site } from './site.js';

describe('a file that is deleted during a save', () => {
  async function siteThatLosesB() {
    const node = await site({ 'P.A': 'a', 'P.B': 'b', 'P.C': 'c' });
    await atFirst(
      'read',
      (path) => path.endsWith('P.A'),
      () => rmSync(join(node.folder, 'P.B')),
    );
    return node;
  }

  test('a deleted file is skipped and reported if a prefix selected it', async () => {
    const { run, folder, files } = await siteThatLosesB();
    await expect(run(['P.'], save())).rejects.toThrow(/734 .*P.B was not saved: it has been deleted.*wrote 2 objects/);
    rmSync(folder, { recursive: true });
    await run(restore());
    expect(files()).toEqual({ 'P.A': 'a', 'P.C': 'c' });
  });

  test('a deleted file fails the save if it was named', async () => {
    const { run } = await siteThatLosesB();
    await expect(run(['P.A', 'P.B'], save())).rejects.toThrow(/881 .*P.B cannot be opened.*Nothing was changed/);
  });
});

test('a file dated before 1970 with a fraction keeps that time, also under GNU tar', async () => {
  const { run, home, folder } = await site({ A: 'a' });
  const time = new Date('1965-03-04T05:06:07.250Z');
  utimesSync(join(folder, 'A'), time, time);
  const id = await run(save({ erase: 'YES' }));
  await run(restore());
  expect(statSync(join(folder, 'A')).mtime).toEqual(time);
  const listing = execFileSync('tar', ['--utc', '-tvf', join(home, `tapes/T1/${id}.tar`)], { encoding: 'utf8' });
  expect(listing).toContain('1965-03-04 05:06');
});

test.each(['NO', 'YES'])(
  'a sparse file stays sparse on a volume with COMPRESS=%s, and when restored',
  async (compress) => {
    const { run, home, folder, protect } = await site({ A: Buffer.concat([Buffer.alloc(9000), Buffer.from('data')]) });
    const path = join(folder, 'A');
    truncateSync(path, 2e7);
    const before = readFileSync(path);
    await protect('A', { destroy: 'YES' });
    const id = await run(save({ compress, erase: 'YES' }));
    await run(restore());
    expect(readFileSync(path).equals(before)).toBe(true);
    expect(bytesOnDisk(path)).toBeLessThan(1e5);
    expect(bytesOnDisk(join(home, `tapes/T1/${id}.tar${compress === 'YES' ? '.gz' : ''}`))).toBeLessThan(1e5);
  },
);

test('ERASE removes both names of a file with two hard links', async () => {
  const { run, folder, files } = await site({ A: 'a' });
  linkSync(join(folder, 'A'), join(folder, 'B'));
  await run(save({ erase: 'YES' }));
  expect(files()).toEqual({});
  await run(restore());
  expect(files()).toEqual({ A: 'a', B: 'a' });
});

describe.skipIf(!isRoot)('a restore by root', () => {
  test('root gives a restored file back to its owner and group', async () => {
    const { run, folder } = await site({ A: 'a' });
    chownSync(join(folder, 'A'), 1234, 2345);
    await run(save({ erase: 'YES' }));
    await run(restore());
    expect(statSync(join(folder, 'A'))).toMatchObject({ uid: 1234, gid: 2345 });
  });

  test('root gives a folder that it makes to the owner of the one above', async () => {
    const { run, home, folder } = await site({ A: 'a' });
    await run(save());
    rmSync(folder, { recursive: true });
    chownSync(join(home, 'pubsets/A'), 1234, 2345);
    await run(restore());
    expect(statSync(folder)).toMatchObject({ uid: 1234, gid: 2345 });
  });

  test('root gives a folder that it makes in one of its own to the owner of the file', async () => {
    const { run, folder } = await site({ A: 'a' });
    chownSync(join(folder, 'A'), 1234, 2345);
    await run(save());
    rmSync(folder, { recursive: true });
    await run(restore());
    expect(statSync(folder)).toMatchObject({ uid: 1234, gid: 2345 });
  });

  test("root gives a file that goes to another user to the owner of that user's folder, whose group gains nothing", async () => {
    const { run, runAs, home, folder } = await site({ A: 'a' });
    chmodSync(join(folder, 'A'), 0o640);
    put(home, { 'pubsets/A/BERT/.keep': '' });
    chownSync(join(home, 'pubsets/A/BERT'), 1234, 2345);
    await run(save());
    const runAsTsos = await runAs('TSOS');
    await runAsTsos(['$ANNA.A', 'RENAME=$BERT.A'], restore());
    expect(statSync(join(home, 'pubsets/A/BERT/A'))).toMatchObject({ uid: 1234, gid: 2345, mode: 0o100600 });
  });
});

test.skipIf(!isRoot)("root's save of a user's files in that user's home is that user's", async () => {
  const { run, home, folder } = await site({ A: 'a' });
  for (const path of [home, join(folder, 'A')]) chownSync(path, 1234, 2345);
  const id = await run(save());
  expect(statSync(join(home, `tapes/T1/${id}.tar`))).toMatchObject({ uid: 1234 });
});

test.skipIf(!hasAcls())('a restored file is not opened to the users in the default ACL of its folder', async () => {
  const { run, folder } = await site({ A: 'a' });
  chmodSync(join(folder, 'A'), 0o640);
  await run(save({ erase: 'YES' }));
  setAcl(folder, 'default');
  await run(restore());
  expect(accessOf(join(folder, 'A')).mode).toBe(0o600);
});

describe.skipIf(!hasAcls())('a file with an ACL', () => {
  test("a file that had an ACL comes back for its owner alone, not with the ACL's mask as its group's rights", async () => {
    const { run, folder, log } = await site({ A: 'a' });
    setAcl(join(folder, 'A'));
    await run(save({ erase: 'YES' }));
    await run(restore());
    expect(accessOf(join(folder, 'A'))).toEqual({ mode: 0o600, acl: '' });
    expect(log.join()).toContain('has an ACL, which is not saved');
  });

  test('a file keeps its ACL when a restore replaces its data', async () => {
    const { run, folder, files } = await site({ A: 'a' });
    await run(save());
    put(folder, { A: 'newer' });
    setAcl(join(folder, 'A'));
    const before = accessOf(join(folder, 'A'));
    await run(restore({ replace: 'YES' }));
    expect(files()).toEqual({ A: 'a' });
    expect(accessOf(join(folder, 'A'))).toEqual(before);
  });
});
