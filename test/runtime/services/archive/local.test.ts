import { execFileSync } from 'node:child_process';
import {
  chmodSync,
  cpSync,
  openSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import fs from 'node:fs/promises';
import { join } from 'node:path';
import { listCatalog } from 'esy-views';
import { Archive } from 'esy-views/views';
import { beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { skipSearchForAcls } from '../../../support/faults.js';
import { codeOf, ENGINES, localTest, SERVICE_ENGINE } from '../../../support/nodes.js';
import { contents, keepScratchInMemory, put, scratch } from '../../../support/scratch.js';
import { restore, save, site } from './site.js';

const D = { directory: 'DIR' };
const NEW = { ...D, newDirectory: 'YES' };
const membersOf = (home, id, volume = 'T1') => {
  const file = readdirSync(join(home, 'tapes', volume)).find((name) => name.startsWith(`${id}.`));
  return execFileSync('tar', ['-tf', join(home, 'tapes', volume, file)], { encoding: 'utf8' })
    .trim()
    .split('\n')
    .slice(1)
    .map((path) => path.split('/').at(-1));
};

beforeEach(keepScratchInMemory);

beforeEach(skipSearchForAcls);

describe.each(ENGINES)('on %s', (engine) => {
  test('NOW=NO queues, and STATUS, PROCESS and DELETE work on the queue', async () => {
    const { run, runAs, log, home, files } = await site(undefined, engine);
    const first = await run(['A'], save({ now: 'NO', erase: 'YES' }), ['B'], save({ now: '60' }));
    const second = await run(save({ now: 'NO' }));
    await run({ function: 'STATUS' });
    expect(log.slice(-2)).toEqual([`ARCHIVE: ${first} of ANNA: SAVE, SAVE.`, `ARCHIVE: ${second} of ANNA: SAVE.`]);
    expect(first[0]).toBe('L');
    expect(files(join(home, 'tapes'))).toEqual({});
    expect(await codeOf((await runAs('BERT'))({ function: 'DELETE', saveId: second }))).toBe(530);
    await run({ function: 'DELETE', saveId: second });
    const id = await (await runAs('TSOS'))({ function: 'PROCESS', saveId: first });
    expect(membersOf(home, id)).toEqual(['B']);
    expect(files()).toEqual({ B: 'b' });
    expect(await codeOf(run({ function: 'PROCESS', saveId: first }))).toBe(722);
  });
});

describe.each([SERVICE_ENGINE])('on %s', (engine) => {
  test.each(['NO', 'YES'])(
    'a full and an incremental save with ERASE restore everything, with COMPRESS=%s',
    async (compress) => {
      const { run, home, folder, files, protect, client } = await site(
        { SAME: 'same', CHANGES: 'old', EMPTY: '', LARGE: Buffer.alloc(3e6, 7) },
        engine,
      );
      put(home, { 'job-variables/A/ANNA/JV': 'value' });
      chmodSync(join(folder, 'SAME'), 0o640);
      utimesSync(join(folder, 'SAME'), 1e9, 1e9 + 0.25);
      await protect('SAME', { share: 'YES', backupType: 'B', executionPassword: 'PW', auditType: 'FAIL' });
      const passwordArray = ['PW'];
      const full = await run(save({ ...NEW, compress, passwordArray }));
      writeFileSync(join(folder, 'CHANGES'), 'new');
      const before = {
        files: files(),
        catalog: await listCatalog(client),
        time: statSync(join(folder, 'SAME')).mtimeMs,
      };

      const second = await run(save({ ...D, compress, passwordArray, erase: 'ALLCNS' }));
      expect(membersOf(home, full)).toEqual(['CHANGES', 'EMPTY', 'LARGE', 'SAME', 'JV']);
      expect(membersOf(home, second)).toEqual(['CHANGES']);
      expect(second > full).toBe(true);
      expect(files()).toEqual({});
      expect(files(join(home, 'job-variables'))).toEqual({});
      await run(restore(D));
      expect(files()).toEqual(before.files);
      expect(await listCatalog(client)).toEqual(before.catalog);
      expect(statSync(join(folder, 'SAME'))).toMatchObject({ mtimeMs: before.time, mode: 0o100640 });
      expect(files(join(home, 'job-variables'))).toEqual({ 'A/ANNA/JV': 'value' });
    },
  );

  test('POOL, INQUIRE, LIST and PURGE agree on the volumes and versions of a directory', async () => {
    const { run, log, home } = await site(undefined, engine);
    const pool = (poolOperation, volserArray, more = D) =>
      run({ function: 'POOL', poolOperation, volserArray, ...more });
    await pool('ADD', ['P1', 'P2', 'P3'], NEW);
    const kept = await run({ function: 'SAVE', ...D, tapes: 'POOL', retentionPeriod: 5 });
    const expired = await run({ function: 'SAVE', ...D, changed: 'NO' });
    expect(await codeOf(pool('REMOVE', ['P1']))).toBe(750);
    const report = async (...calls) => (log.splice(0), await run(...calls), log.join('\n'));
    expect(await report({ function: 'INQUIRE', ...D, inquirePoolOption: 'POOL,AVAILABLE' })).toBe(
      'ARCHIVE: Volume P3 is free.',
    );
    expect(await report({ function: 'INQUIRE', ...D, svOption: 'LATEST', fileArray: ['B'] })).toBe(
      `ARCHIVE: SAVE ${expired} by ANNA on volume P2:\nARCHIVE:   :A:$ANNA.B`,
    );
    expect(await report({ function: 'LIST', volserArray: ['P1'] })).toMatch(
      /retained until.*\n.*\$ANNA.A\n.*\$ANNA.B$/,
    );
    expect(await report({ function: 'LIST', volserArray: ['P1'], list: 'NONE' })).toBe('');
    await pool('REMOVE', ['P3']);
    expect(await codeOf(run({ function: 'SAVE', ...D, tapes: 'POOL' }))).toBe(750);

    expect(await codeOf(run({ function: 'PURGE', ...D, svOption: `(${expired},${kept})` }))).toBe(853);
    await run({ function: 'PURGE', ...D, forcePurge: 'YES' });
    expect(Object.keys(contents(join(home, 'tapes')))).toEqual([`P1/${kept}.tar`]);
    await run({ function: 'PURGE', svOption: kept, forcePurge: 'YES' });
    expect(contents(join(home, 'tapes'))).toEqual({});
    expect(await report({ function: 'INQUIRE', ...D })).toBe('ARCHIVE: There is no such save version.');
  });
});

test.each([
  [[['P.']], ['P.1', 'P.2']],
  [[['A', 'THRU=G', 'Z']], ['A', 'B', 'G(*0001)', 'G(*0002)', 'Z']],
  [[['G(-1)']], ['G(*0001)']],
  [[{ function: 'FILES', exceptFileArray: ['B', 'THRU=P.'] }], ['A', 'Z']],
  [[['P.', 'RENAME=Q.R.', 'A', 'RENAME=X']], ['Q.R.1', 'Q.R.2', 'X']],
])('the selection %j saves exactly the members %j', async (calls, members) => {
  const { run, home } = await site(
    Object.fromEntries(['A', 'B', 'G(*0001)', 'G(*0002)', 'P.1', 'P.2', 'Z', 'lower'].map((name) => [name, name])),
  );
  expect(membersOf(home, await run(...calls, save()))).toEqual(members);
});

test('a restore goes by save id, date, state or volume, and can rename', async () => {
  const { run, folder, files } = await site({ A: 'a1', B: 'b1', GONE: 'g1' });
  const first = await run(save(NEW));
  rmSync(join(folder, 'GONE'));
  put(folder, { A: 'a2' });
  const second = await run(save({ ...D, volserArray: ['T2'] }));
  const restored = async (fields, names = { function: 'FILES' }) => {
    rmSync(folder, { recursive: true });
    await run(names, restore(fields));
    return Object.entries(files())
      .map((entry) => entry.join(' '))
      .join();
  };
  expect(await restored(D)).toBe('A a2,B b1,GONE g1');
  expect(await restored({ ...D, fromOption: 'LATEST,STATE' })).toBe('A a2,B b1');
  expect(await restored({ ...D, fromOption: 'SVID', saveId: second })).toBe('A a2');
  expect(await restored({ ...D, fromOption: `SVID,STATE,${first.slice(2)}`, saveId: second })).toBe('A a2,B b1');
  expect(await restored({ ...D, fromOption: first.slice(2) })).toBe('A a1,B b1,GONE g1');
  expect(await restored({ volserArray: ['T2', 'T1'] }, ['A', 'RENAME=X', 'A'])).toBe('A a2,X a2');
});

test('a save never overwrites another, and CONTINUE adds to one', async () => {
  const { run, home, folder, files, sql } = await site();
  const first = await run(['A'], save());
  await sql('DELETE FROM esy_archive');
  expect(await run(['A'], save())).not.toBe(first);
  expect(await run(['B'], { function: 'SAVE', saveId: first, continueVolserArray: ['T1'] })).toBe(first);
  rmSync(folder, { recursive: true });
  await run(restore({ saveId: first }));
  expect(readdirSync(join(home, 'tapes/T1')).length).toBe(3);
  expect(files()).toEqual({ A: 'a', B: 'b' });
});

test("an export becomes the importer's, in another home with no directory", async () => {
  const [here, there] = [await site(), await site({ OWN: '' })];
  await here.protect('B', { backupType: 'E' });
  await here.run({ function: 'EXPORT', share: 'YES' });
  cpSync(join(here.home, 'tapes'), join(there.home, 'tapes'), { recursive: true });
  const run = await there.runAs('BERT');
  await expect(run(restore({ volserArray: ['T00001'] }))).rejects.toThrow(/722 .*IMPORT what EXPORT wrote/);
  await run({ function: 'IMPORT', volserArray: ['T00001'] });
  expect(there.files(join(there.home, 'pubsets/A/BERT'))).toEqual({ A: 'a', B: 'b' });
});

test('backup class, DAYS-UNUSED, a least size and CAT-ONLY narrow a save', async () => {
  const { run, home, folder, protect, client } = await site({ A: 'a', C: 'c'.repeat(5000), E: 'e' });
  await protect('C', { backupType: 'C' });
  await protect('E', { backupType: 'E' });
  utimesSync(join(folder, 'A'), 1e9, 1e9);
  for (const [fields, members] of [
    [{}, ['A', 'C']],
    [{ backupType: 'B' }, ['A']],
    [{ backupType: 'E' }, ['A', 'C', 'E']],
    [{ daysUnused: 3 }, ['A']],
    [{ changed: 'YES,3' }, ['C']],
  ]) {
    expect(membersOf(home, await run(save(fields)))).toEqual(members);
  }
  expect(membersOf(home, await run(['C'], save({ catOnly: 'YES', volserArray: ['T2'] })), 'T2')).toEqual([]);
  await protect('C', { backupType: 'A' });
  await run(restore({ volserArray: ['T2'], replace: 'YES' }));
  expect(await listCatalog(client, 'C')).toMatchObject([{ backupType: 'C', size: 5000 }]);
});

describe.each([
  ['ANNA', 'NO', ['FREE', 'PASSWORD', 'READ-ONLY', 'RETAINED']],
  ['ANNA', 'YES', ['PASSWORD', 'READ-ONLY', 'RETAINED']],
  ['ANNA', 'ALL', ['PASSWORD']],
  ['TSOS', 'ALLP', []],
])('as %s, with the mode %s', (user, mode, spared) => {
  async function protectedSite() {
    const it = await site({ FREE: 'old', PASSWORD: 'old', 'READ-ONLY': 'old', RETAINED: 'old' });
    await it.protect('PASSWORD', { writePassword: 'PW' });
    await it.protect('READ-ONLY', { accessType: 'READ' });
    await it.protect('RETAINED', { retpd: 9 });
    return { ...it, run: await it.runAs(user) };
  }

  test('ERASE spares the files that its mode may not touch', async () => {
    const { run, files } = await protectedSite();
    expect(await codeOf(run(save({ erase: mode })))).toBe(mode !== 'NO' && spared.length > 0 ? 734 : 0);
    expect(Object.keys(files())).toEqual(spared);
  });

  test('REPLACE spares the files that its mode may not touch, restores the rest, and names those skipped', async () => {
    const { run, files, folder } = await protectedSite();
    put(folder, { MISSING: 'old' });
    await run(save());
    rmSync(join(folder, 'MISSING'));
    for (const name of Object.keys(files())) put(folder, { [name]: 'new' });
    const message = await run(restore({ replace: mode })).then(
      () => '',
      (error) => error.message,
    );
    expect(Object.keys(files()).filter((name) => files()[name] === 'new')).toEqual(spared);
    expect(files().MISSING).toBe('old');
    expect([...message.matchAll(/ANNA\.(\S+) was not restored/g)].map(([, name]) => name)).toEqual(spared);
  });
});

test('a refused run has its code, and changes nothing', async () => {
  const { run, runAs, protect, home, client, log, sql } = await site({ A: 'a', SECRET: 's' });
  put(home, { 'pubsets/A/BERT/HIS': 'h' });
  await protect('SECRET', { readPassword: 'HUSH', auditType: 'FAIL' });
  await run(save({ ...NEW, passwordArray: ['HUSH'], savePassword: 'SSSH' }));
  const state = () => ['pubsets', 'tapes'].map((name) => contents(join(home, name)));
  const before = state();
  const cases = [
    [[['A', 'NONE'], save({ erase: 'YES' })], 722],
    [[['NONE.'], save()], 722],
    [[{ function: 'JOBVAR', jobVariableArray: ['NONE'] }, save()], 992],
    [[['$NOBODY.X'], save()], 733],
    [[['$BERT.HIS'], save()], 530],
    [[['A', 'SECRET'], save({ erase: 'YES', passwordArray: ['SHH'] })], 531],
    [[['A', 'RENAME=X', 'SECRET', 'RENAME=X'], save()], 853],
    [[save({ directory: 'NO.DIR' })], 658],
    [[save(NEW)], 853],
    [[restore({ replace: 'ALL' })], 531],
    [[['A', 'RENAME=$BERT.A'], save()], 530],
    [[['A', 'RENAME=$BERT.A'], restore({ savePassword: 'SSSH' })], 530],
    [[restore({ volserArray: ['T9'] })], 722],
    [[{ function: 'RESTORE' }], 750],
    [[['A']], 750],
  ];
  for (const [calls, code] of cases) expect(await codeOf(run(...calls)), JSON.stringify(calls)).toBe(code);
  expect(await codeOf((await runAs('BERT'))(['$ANNA.A', 'RENAME=A'], restore({ savePassword: 'SSSH' })))).toBe(530);
  for (const [fields, message] of [
    [{ erase: 'ALLP' }, /530 .*TSOS alone/],
    [{ saveAcl: 'YES' }, /750 .*cannot honour SAVE-ACL=YES/],
    [{ parWrchk: 'YES' }, /cannot honour PAR-WRCHK=YES/],
    [{ now: 'NO', savePassword: 'SSSH' }, /would have to be stored/],
    [{ catOnly: 'YES', erase: 'YES' }, /not saved/],
  ]) {
    await expect(client.process(Archive, save(fields))).rejects.toThrow(message);
  }
  expect(state()).toEqual(before);
  expect(log).toContain('ARCHIVE audit: ANNA was not allowed to save :A:$ANNA.SECRET.');
  expect(JSON.stringify([log, before, await sql('SELECT * FROM esy_archive')])).not.toMatch(/HUSH|SSSH/);
});

localTest('a file that changes after it was read is not erased, and DESTROY wipes one that is', async () => {
  const { run, folder, files, protect } = await site();
  await protect('B', { destroy: 'YES' });
  const held = openSync(join(folder, 'B'));
  const handle = await fs.open(folder);
  await handle.close();
  const { sync } = Object.getPrototypeOf(handle);
  const spy = vi.spyOn(Object.getPrototypeOf(handle), 'sync').mockImplementationOnce(function () {
    writeFileSync(join(folder, 'A'), 'x');
    return sync.call(this);
  });
  onTestFinished(() => spy.mockRestore());
  await expect(run(save({ erase: 'YES' }))).rejects.toThrow(
    /734 .*A was saved but not erased: it changed .*Done: SAVE S\..*B erased/,
  );
  expect(files()).toEqual({ A: 'x' });
  expect(readFileSync(held, 'latin1')).toBe('\0');
});

test('no link and no member leads out of the home', async () => {
  const { run, home, folder, files } = await site({ A: 'a' });
  const outside = scratch({ SECRET: 'secret' });
  symlinkSync(join(outside, 'SECRET'), join(folder, 'LINK'));
  await expect(run(save())).rejects.toThrow(/734 .*LINK was not saved/);
  const [tar] = readdirSync(join(home, 'tapes/T1')).map((name) => join(home, 'tapes/T1', name));
  expect(readFileSync(tar, 'latin1')).not.toContain('secret');
  expect(await codeOf(run(['A', 'RENAME=LINK'], restore({ replace: 'ALL' })))).toBe(530);
  symlinkSync(outside, join(home, 'tapes/OUT'));
  expect(await codeOf(run(['A'], save({ volserArray: ['OUT'] })))).toBe(530);

  const label = execFileSync('tar', ['-xOf', tar, 'ARCHIVE.json'], { encoding: 'utf8' });
  const forge = (text, ...args) =>
    execFileSync('tar', [
      '-cPf',
      tar,
      '-C',
      scratch({ 'ARCHIVE.json': text, x: 'evil' }),
      'ARCHIVE.json',
      ...args,
      'x',
    ]);
  rmSync(join(folder, 'A'));
  forge(label, `--transform=s,^x,${outside}/SECRET,`);
  await expect(run(restore())).rejects.toThrow(/734 .*lacks it/);
  forge(label.replace('$ANNA.A', '$ANNA.../../x'));
  expect(await codeOf(run(restore()))).toBe(881);
  expect(contents(outside)).toEqual({ SECRET: 'secret' });
  expect(files()).toEqual({});
});

test.each(['NO', 'YES'])('a volume that is cut short, with COMPRESS=%s, leaves each file whole', async (compress) => {
  const { run, home, folder, files } = await site({ A: 'a', B: crypto.getRandomValues(Buffer.alloc(60_000)) });
  await run(save({ compress }));
  put(folder, { A: 'newer', B: 'newer' });
  truncateSync(join(home, 'tapes/T1', readdirSync(join(home, 'tapes/T1'))[0]), 30_000);
  await expect(run(restore({ replace: 'YES' }))).rejects.toThrow(/881 .*Done: :A:\$ANNA.A restored/);
  expect(files()).toEqual({ A: 'a', B: 'newer' });
});
